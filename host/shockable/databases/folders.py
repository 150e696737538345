"""The PhysioNet databases by name, and the records in a folder."""

import os
from pathlib import Path

from shockable.errors import ShockableError
from shockable.files import StrPath, cache_dir

NAMES = ("cudb", "vfdb", "mitdb", "nstdb")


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


def _find_database(name: str) -> Path:
    data = os.environ.get("SHOCKABLE_DATA")
    for parent in (*([Path(data)] if data else []), Path(), cache_dir()):
        if (parent / name).is_dir():
            return parent / name
    raise ShockableError(
        f"{name}: not on this machine; run `shockable fetch {name}`, "
        "or set SHOCKABLE_DATA to the folder that holds it"
    )


def list_records(folder: StrPath) -> list[Path]:
    """The WFDB records of a folder, without extension, sorted. Segments are not records."""
    # Not the RECORDS file: a record that was added to the folder must not be dropped in silence.
    headers = sorted(p for p in Path(folder).glob("*.hea") if not p.name.startswith("."))
    segments = {name for header in headers for name in _segment_names(header)}
    records = [header.with_suffix("") for header in headers if header.stem not in segments]
    if not records:
        raise ShockableError(
            f"{folder}: holds no WFDB record (*.hea); give the records' own folder"
        )
    return records


def find_recordings(name: StrPath) -> list[Path]:
    """What a FILE argument means: a file, a record such as `cudb/cu01`, or a folder's records."""
    if name == "":  # an unset shell variable, which Path would take for the current folder
        raise ShockableError("a file name is empty; check the command line")
    path = Path(name)
    if not path.is_file() and Path(f"{path}.hea").is_file():
        return [path]
    if path.suffix in (".hea", ".dat", ".atr") and path.with_suffix(".hea").is_file():
        record = path.with_suffix("")
        return [path.with_suffix(".hea") if record.is_file() else record]
    if path.is_dir() or (str(path) in NAMES and not path.exists()):
        return list_records(resolve(name))
    if len(path.parts) == 2 and path.parts[0] in NAMES and not path.parent.exists():
        return find_recordings(resolve(path.parts[0]) / path.name)
    return [path]


def _segment_names(header: Path) -> list[str]:
    lines = [line.split() for line in header.read_text("latin-1").splitlines()]
    names = [words[0] for words in lines if words and not words[0].startswith("#")]
    return names[1:] if names and "/" in names[0] else []
