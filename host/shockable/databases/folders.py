"""Where a database lies, and the records in a folder."""

import os
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

from shockable.databases.catalogue import NAMES, SHORT_STRIP_SETS, how_to_get
from shockable.databases.folds import set_of
from shockable.errors import ShockableError, ShockableWarning
from shockable.files import StrPath, cache_dir
from shockable.records.wfdb_folder import record_headers

_DEEPEST = 3  # chapman's records lie in WFDBRecords/01/010


def resolve(name_or_folder: StrPath) -> Path:
    """The folder meant. A database's bare name is sought in SHOCKABLE_DATA, here, then the cache.

    `./cudb` means the folder here.
    """
    if isinstance(name_or_folder, str) and name_or_folder in NAMES:
        return _find_database(name_or_folder)
    folder = Path(name_or_folder)
    if folder.is_dir():
        return folder
    if str(folder) in NAMES:
        return _find_database(str(folder))
    cause = "is not a folder" if folder.exists() else "no such folder"
    raise ShockableError(
        f"{folder}: {cause}; give a folder of records or one of {', '.join(NAMES)}"
    )


def find_folder(name: str) -> Path | None:
    """What PhysioNet does not hold may also lie in `arrests`, beside SHOCKABLE_DATA."""
    data = os.environ.get("SHOCKABLE_DATA")
    first, last = ([Path(data)], [Path(data).absolute().parent / "arrests"]) if data else ([], [])
    places = (parent / name for parent in (*first, Path(), cache_dir(), *last))
    return next(filter(Path.is_dir, places), None)


def _find_database(name: str) -> Path:
    if folder := find_folder(name):
        return folder
    raise ShockableError(
        f"{name}: not on this machine; {how_to_get(name)}, "
        "or set SHOCKABLE_DATA to the folder that holds it"
    )


def list_records(folder: StrPath) -> list[Path]:
    """The WFDB records of a folder, without extension, sorted. Segments are not records.

    A folder without any may hold a set of many patients, in folders of its own or as tables.
    """
    files = _usable(record_headers(Path(folder)) or _files_of_sets(Path(folder)))
    if not files:
        raise ShockableError(
            f"{folder}: holds no WFDB record (*.hea); give the records' own folder"
        )
    return [_as_record(file) for file in files]


def find_recordings(name: StrPath) -> list[Path]:
    """What a FILE argument means: a file, a record such as `cudb/cu01`, or a folder's records."""
    if name == "":  # an unset shell variable, which Path would take for the current folder
        raise ShockableError("a file name is empty; check the command line")
    path = Path(name)
    if not path.is_file() and Path(f"{path}.hea").is_file():
        return [path]
    if path.suffix in (".hea", ".dat", ".atr", ".mat") and path.with_suffix(".hea").is_file():
        record = path.with_suffix("")
        return [path.with_suffix(".hea") if record.is_file() else record]
    if path.is_dir() or (str(path) in NAMES and not path.exists()):
        return list_records(resolve(name))
    if len(path.parts) == 2 and path.parts[0] in NAMES and not path.parent.exists():
        return find_recordings(resolve(path.parts[0]) / path.name)
    if path.parent.name in SHORT_STRIP_SETS and not path.exists():
        named = [file for file in _files_of_sets(path.parent) if file.stem == path.stem]
        return [_as_record(named[0]) if named else path]
    return [path]


def _as_record(file: Path) -> Path:
    return file.with_suffix("") if file.suffix == ".hea" else file


def _set_by_name(file: Path) -> str | None:
    patterns = SHORT_STRIP_SETS.items()
    return next((name for name, each in patterns if re.fullmatch(each.pattern, file.name)), None)


def _files_of_sets(folder: Path) -> list[Path]:
    """Sorted by name, and each name once: PhysioNet repeats some of cinc2017 in `validation`."""
    found: dict[str, Path] = {}
    for file in _files_below(folder, _DEEPEST):
        if _set_by_name(file):
            found.setdefault(file.name, file)
    return [found[name] for name in sorted(found)] if any(map(set_of, found.values())) else []


def _files_below(folder: Path, depth: int) -> Iterator[Path]:
    for path in sorted(folder.glob("[!.]*")):
        if not path.is_dir():
            yield path
        elif depth:
            yield from _files_below(path, depth - 1)


def _usable(files: list[Path]) -> list[Path]:
    """Without a set's repeats, and its malformed records: PhysioNet's chapman has some."""
    sets = {file: set_of(file) for file in files}
    present = set(filter(None, sets.values()))
    malformed = [file for file in files if not sets[file] and _set_by_name(file) in present]
    for file in malformed:
        message = f"{file}: not laid out as a record of {_set_by_name(file)}; left out"
        warnings.warn(message, ShockableWarning, stacklevel=4)
        del sets[file]
    return [
        file
        for file, name in sets.items()
        if name is None or file.stem not in SHORT_STRIP_SETS[name].repeats
    ]
