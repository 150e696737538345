"""How much a file may hold. Past a limit it is refused before its samples are read."""

import zipfile
from pathlib import Path

from shockable.errors import ShockableError

LOWEST_RATE_HZ = 50
HIGHEST_RATE_HZ = 50_000
LONGEST_DAYS = 45
MOST_SIGNALS = 1024
LARGEST_HEADER_BYTES = 16 << 20
LARGEST_EDF_RECORD_BYTES = 64 << 20
LARGEST_UNSEEKABLE_VALUES = 1 << 27
LARGEST_TEXT_BYTES = 64 << 30
LONGEST_LINE = 1 << 16
ALWAYS_UNPACKED_BYTES = 256 << 20
LARGEST_PACKING_RATIO = 200
"""Applies past ALWAYS_UNPACKED_BYTES. Tables pack about 5 to 1, and indented JSON about 100."""
DEEPEST_PACKING = 3
MOST_PACKED_FILES = 10_000
DEEPEST_NESTING = 64
LARGEST_JSON_BYTES = 1 << 30
MOST_JSON_NODES = 4_000_000
LARGEST_ITEM_BYTES = 16 << 20
"""One record of JSON, or one tag or comment of XML."""
LARGEST_XML_BYTES = 256 << 20
MOST_XML_NODES = 2_000_000
LARGEST_LOADED_BYTES = 512 << 20
"""For the formats that are loaded whole: DICOM, .npz and .mat."""

# Units of a time that states none. They lie 1000 apart or more, so only one gives an allowed rate.
USUAL_TICKS_S = (1.0, 1e-3, 1e-6, 1e-9, 86400.0)

BLOCK_VALUES = 1 << 19
"""Values decoded at a time, all of a file's signals together. This bounds the memory used."""


def check_rate(path: Path, fs: float, mend: str = "give the true rate with --fs") -> None:
    if not LOWEST_RATE_HZ <= fs <= HIGHEST_RATE_HZ:
        raise ShockableError(
            f"{path}: a rate of {fs:g} Hz is outside {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} Hz; "
            f"{mend}"
        )


def rates_agree(stated_hz: float, timed_hz: float) -> bool:
    return abs(timed_hz - stated_hz) <= 0.01 * stated_hz


def check_rates_agree(path: Path, stated_hz: float, timed_hz: float) -> None:
    if not rates_agree(stated_hz, timed_hz):
        raise ShockableError(
            f"{path}: it says {stated_hz:g} Hz and its times say {timed_hz:g} Hz; "
            "give the true rate with --fs"
        )


def check_duration(path: Path, seconds: float) -> None:
    if not seconds <= LONGEST_DAYS * 86400:
        raise ShockableError(
            f"{path}: it claims to last {seconds / 86400:.4g} days, and the limit is "
            f"{LONGEST_DAYS}; correct its length or times, or split it"
        )


def check_extent(path: Path, fs: float, samples: int) -> None:
    check_rate(path, fs)
    check_duration(path, samples / fs)


def check_signal_count(path: Path, count: int) -> None:
    if count > MOST_SIGNALS:
        raise ShockableError(
            f"{path}: it has {count} signals or columns, and the limit is {MOST_SIGNALS}; "
            "export the ECG alone, one sample a row"
        )


def check_text_size(path: Path, size: int) -> None:
    if size > LARGEST_TEXT_BYTES:
        raise ShockableError(
            f"{path}: more than {LARGEST_TEXT_BYTES >> 30} GiB of text; split it, or export EDF"
        )


def check_unpacked_size(path: Path, size: int, packed_size: int) -> None:
    most = max(ALWAYS_UNPACKED_BYTES, min(LARGEST_PACKING_RATIO * packed_size, LARGEST_TEXT_BYTES))
    if size > most:
        raise ShockableError(
            f"{path}: it unpacks to more than {most >> 20} MiB, the limit for a file of its size; "
            "if it is a recording, unpack it first"
        )


def check_zip_entry(path: Path, entry: zipfile.ZipInfo) -> None:
    if entry.flag_bits & 1:
        raise ShockableError(f"{path}: it has a password; unpack it first")
    # zipfile unpacks the other methods with no bound on memory.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ShockableError(f"{path}: its zip method is not Deflate; unpack it first")


def check_size(path: Path, size: int, most: int, what: str) -> None:
    if size > most:
        raise ShockableError(
            f"{path}: {what} is over the limit of {most >> 20} MiB; export a shorter recording"
        )


def check_count(path: Path, count: int, most: int, what: str) -> None:
    if count > most:
        raise ShockableError(
            f"{path}: it has over {most:,} {what}, which is the limit; export the recording again"
        )
