"""WFDB headers, checked against the files that they describe."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.encodings import decode_label
from shockable.records.library import reading
from shockable.records.wfdb_names import PlainHeader, plain_header

FORMAT_BITS = {
    **{"8": 32, "16": 16, "24": 24, "32": 32, "61": 16, "80": 8, "160": 16},
    **{"212": 12, "310": 10, "311": 10, "508": 8, "516": 16, "524": 24},
}
_STORED_BITS = {**FORMAT_BITS, "8": 8, "310": 32 / 3, "311": 32 / 3}
_FLAC = ("508", "516", "524")
_NO_FILE = "~"
_DEFAULT_RATE_HZ = 250
_FIGURE = rb"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_RECORD_LINE = re.compile(
    rb"record(?:/(?P<segments>\d+))? (?P<signals>\d+)(?: (?P<rest>.*))?", re.DOTALL
)
_RATE_AND_LENGTH = re.compile(rb"(?:(%s)(?:/\S+)?(?: (\d+))?)?" % _FIGURE)
_STORAGE = re.compile(rb"(\d+)(?:x(\d+))?(?::(\d+))?(?:\+(\d+))?")
_CALIBRATION = re.compile(rb"([-+]?%s)?(?:\(([-+]?\d+)\))?(?:/(.*))?" % _FIGURE)
_COUNTS_AND_NAME = re.compile(rb"((?:[-+]?\d+(?:\s+|$)){0,5})([^\t]*)")


class SignalLine(NamedTuple):
    file: str
    storage: str
    per_frame: int
    skew: int
    offset: int
    gain: float
    """0 if the signal is not calibrated."""
    baseline: int
    unit: str
    adc_bits: int
    adc_zero: int
    checksum: int
    name: str


@dataclass(frozen=True)
class Header:
    path: Path
    plain: PlainHeader
    fs: float
    frames: int
    """0 if it is not stated."""
    signals: list[SignalLine]
    segments: list[tuple[str, int]]
    """Names and frames. A header has these or signals."""


class Segment(NamedTuple):
    """A single-segment record, or one part of a longer one."""

    header: Header
    start: int
    frames: int


@dataclass(frozen=True)
class WfdbHeader:
    fs: float
    frames: int
    signals: list[SignalLine]
    segments: list[Segment]
    """In order of time. Frames between them are gaps."""
    by_name: bool = False
    """Whether a signal's place changes from segment to segment."""


def read_header(path: Path) -> Header:
    """Parsed here, since wfdb takes longer over it than the detector does over the record."""
    with reading(path, "a WFDB header"):
        size = path.stat().st_size
        if not 0 < size <= limits.LARGEST_HEADER_BYTES:
            cause = "too large for a WFDB header" if size else "empty"
            raise ShockableError(f"{path}: the file is {cause}; copy or export it again")
        lines = [line.strip(b" \t\x1a\0") for line in path.read_bytes().splitlines()]
        lines = [line for line in lines if line.strip(b"\xef\xbb\xbf")[:1] not in (b"", b"#")]
        return _parse(path, plain_header(path, lines))


def _parse(path: Path, plain: PlainHeader) -> Header:
    first, *lines = plain.lines or [b""]
    record = _RECORD_LINE.fullmatch(first)
    if not record:
        raise ShockableError(f"{path}: damaged, or not a WFDB header; copy or export it again")
    limits.check_signal_count(path, int(record["signals"]))
    stated = int(record["segments"] or record["signals"])
    if len(lines) != stated:
        raise ShockableError(
            f"{path}: it announces {stated} signals or segments and describes {len(lines)}; "
            "it is truncated or damaged, so copy it again"
        )
    timing = _RATE_AND_LENGTH.fullmatch(record["rest"] or b"")
    if not timing:
        raise ShockableError(f"{path}: the rate or length on its first line is no number; mend it")
    fs, frames = float(timing[1] or _DEFAULT_RATE_HZ), int(timing[2] or 0)
    if record["segments"]:
        segments = [(plain.true_name(name), int(count)) for name, count in map(bytes.split, lines)]
        return Header(path, plain, fs, frames, [], segments)
    signals = [_signal_line(path, plain, index, line) for index, line in enumerate(lines)]
    return Header(path, plain, fs, frames, signals, [])


def _signal_line(path: Path, plain: PlainHeader, index: int, line: bytes) -> SignalLine:
    file, stored, calibrated, rest = [*line.split(maxsplit=3), b"", b"", b""][:4]
    storage, scale = _STORAGE.fullmatch(stored), _CALIBRATION.fullmatch(calibrated)
    last = _COUNTS_AND_NAME.match(rest)
    if not (storage and last):
        raise ShockableError(f"{path}: the format of signal {index} is no number; mend that line")
    if not scale or not math.isfinite(gain := float(scale[1] or 0)):
        raise ShockableError(f"{path}: the gain of signal {index} is no number; mend that line")
    adc_bits, adc_zero, _, checksum = [*map(int, last[1].split()), 0, 0, 0, 0][:4]
    return SignalLine(
        file=plain.true_name(file),
        storage=storage[1].decode(),
        per_frame=int(storage[2] or 1) or 1,
        skew=int(storage[3] or 0),
        offset=int(storage[4] or 0),
        gain=gain,
        baseline=int(scale[2] or adc_zero),
        unit=decode_label(scale[3] or b"mV"),
        adc_bits=max(adc_bits, 0),
        adc_zero=adc_zero,
        checksum=checksum,
        name=decode_label(last[2]).strip(),
    )


def read_layout(path: Path) -> WfdbHeader:
    header = read_header(path)
    if not 0 < header.fs < math.inf:
        raise ShockableError(f"{path}: its rate is {header.fs:g}; mend its first line")
    if not header.segments:
        frames = _checked_frames(header, header.frames)
        return WfdbHeader(header.fs, frames, header.signals, [Segment(header, 0, frames)])

    segments, start = [], 0
    for name, frames in header.segments:
        if name != _NO_FILE:
            part = read_header(path.with_name(f"{name}.hea"))
            if part.segments or (frames and part.fs != header.fs):
                raise ShockableError(f"{part.path}: not a segment of {path.name}; copy it again")
            if frames:
                _checked_frames(part, frames)
            segments.append(Segment(part, start, frames))
        start += frames
    if not segments:
        raise ShockableError(f"{path}: every segment is a gap; give a record with an ECG lead")
    first, filled = segments[0], [segment for segment in segments if segment.frames]
    return WfdbHeader(header.fs, start, first.header.signals, filled, by_name=not first.frames)


def files_of(path: Path) -> list[Path]:
    """The header, its segments' headers and the signal files."""
    header = read_header(path)
    names = [name for name, _ in header.segments if name != _NO_FILE]
    files = []
    for part in [header, *(read_header(path.with_name(f"{name}.hea")) for name in names)]:
        stored = (path.parent / line.file for line in part.signals if line.file != _NO_FILE)
        files += [part.path, *stored]
    return list(dict.fromkeys(files))


def _checked_frames(header: Header, claimed: int) -> int:
    """The length of a record, once its signal files are known to hold that much."""
    path, held = header.path, []
    for name in dict.fromkeys(line.file for line in header.signals):
        members = [line for line in header.signals if line.file == name]
        storage, offset = members[0].storage, members[0].offset
        if name == _NO_FILE or storage == "0":
            continue
        if storage not in FORMAT_BITS:
            raise ShockableError(f"{path}: signal format {storage} is unknown; convert it to 16")
        if any(line.storage != storage for line in members):
            raise ShockableError(f"{path}: it gives {name} several formats; mend its lines")
        data = path.parent / name
        if not data.is_file():
            raise ShockableError(f"{data}: missing, and {path.name} needs it; copy it there")
        if storage in _FLAC:
            frames = (_flac_length(data) - offset) // members[0].per_frame
        else:
            bits = max(data.stat().st_size - offset, 0) * 8
            values = int(bits / _STORED_BITS[storage] + 1e-3)
            frames = values // sum(line.per_frame for line in members)
        if claimed and frames < claimed:
            raise ShockableError(
                f"{data}: truncated: it holds {frames} samples and {path.name} claims {claimed}; "
                "copy it again, or correct the length in the header"
            )
        held.append(frames)
    return claimed or min(held, default=0)


def _flac_length(path: Path) -> int:
    import soundfile

    with reading(path, "a FLAC file"):
        return int(soundfile.info(str(path)).frames)
