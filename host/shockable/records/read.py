"""Open a recording in any supported format."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from shockable.errors import ShockableError
from shockable.files import StrPath
from shockable.records.convert import to_signal
from shockable.records.formats import open_file
from shockable.records.library import reading
from shockable.records.options import ReadOptions
from shockable.records.packing import Unpacked, is_packed, without_packing_suffixes
from shockable.records.signal import Signal
from shockable.records.source import Block, Source
from shockable.records.wfdb_header import files_of

__all__ = ["ReadOptions", "is_standard_input", "read_signals", "record_files", "record_stem"]

_DEFAULTS = ReadOptions()
_WFDB_SUFFIXES = (".hea", ".dat", ".mat", ".atr")


def read_signals(path: StrPath, options: ReadOptions = _DEFAULTS) -> list[Signal]:
    """The chosen leads of a recording in any format that is read, packed or not; `-` is stdin."""
    if is_standard_input(path):
        name = Path("standard input")
        sources = _open(name, None, options)
        return [replace(to_signal(name, "stdin", one, options), path=Path("-")) for one in sources]
    file = _locate(Path(path))
    sources = _open(file, file, options)
    record = record_stem(file).name
    return [to_signal(file, record, source, options) for source in sources]


def _open(name: Path, file: Path | None, options: ReadOptions) -> list[Source]:
    with reading(name, "a recording"):
        if file and file.is_file() and not is_packed(file):
            return open_file(file, options)
        folder = Unpacked(name)
        copy = file if file and file.is_file() else folder.copy_pipe(file)
        sources = open_file(folder.recording_in(copy), options)
    return [replace(source, read=partial(_read_within, folder, source)) for source in sources]


def _read_within(folder: Unpacked, source: Source, start: int, stop: int) -> Iterator[Block]:
    """Holds on to the folder, since some readers go back to their file."""
    yield from source.read(start, stop)


def record_files(path: StrPath) -> list[Path]:
    """Every file that the recording's samples depend on; annotations are not among them."""
    if is_standard_input(path):
        return []
    file = _locate(Path(path))
    return files_of(file) if file.suffix == ".hea" else [file]


def record_stem(path: StrPath) -> Path:
    """The recording's path without its extension."""
    file = Path(path)
    if not file.is_file() and file.suffix not in _WFDB_SUFFIXES:
        return file
    return without_packing_suffixes(file).with_suffix("")


def is_standard_input(path: StrPath) -> bool:
    return str(path) == "-"


def _locate(path: Path) -> Path:
    """The header of a WFDB record named by any of its files, or else the file itself."""
    with reading(path, "a recording"):
        if not path.is_file() and Path(f"{path}.hea").is_file():
            return Path(f"{path}.hea")
        if path.suffix.lower() in _WFDB_SUFFIXES and path.with_suffix(".hea").is_file():
            return path.with_suffix(".hea")
        if path.suffix in ("", ".HEA", ".DAT") and (path.parent / f"{path.stem}.HEA").is_file():
            raise ShockableError(
                f"{path}: wfdb needs the names as the header spells them; rename the header "
                "to end in .hea, and the signal file to match it"
            )
        if path.is_dir():
            raise ShockableError(f"{path}: is a folder; name a recording in it")
        if path.exists():
            return path
        if Path(f"{path}.dat").is_file():
            raise ShockableError(f"{path}.hea: missing; copy the header beside {path.name}.dat")
    raise ShockableError(f"{path}: no such file or WFDB record; check the path")
