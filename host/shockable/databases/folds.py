"""Recognises the records of the training databases, and gives each its patient and fold.

A name alone proves nothing: a hospital's record may be called 100, and a copy of cu01 anything.
A Holter record is known by what its header says of a lead's samples: their number, first value and
checksum. A record of a set of many patients is known by the CRC-32 of its samples' file if the
shipped models saw it, and otherwise by its name and layout together.
"""

import csv
import re
import zlib
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path

from shockable.databases.catalogue import SHORT_STRIP_SETS, reserved_name
from shockable.records.wfdb_folder import header_lines

FOLDS = range(5)
SEEN_TABLE = "seen.csv"
"""The records of the sets of many patients that the shipped models were trained on."""

_LARGEST_SHORT_RECORD = 200_000  # bytes

_Fingerprint = tuple[int, int, int]


@dataclass(frozen=True)
class KnownRecord:
    database: str
    name: str
    patient: str
    """Unique across databases, such as `vfdb/418`."""
    fold: int | None
    """None in a reserved half."""

    @property
    def reserved(self) -> bool:
        return self.fold is None

    @property
    def row(self) -> str:
        """Its database's name in figures, where a reserved half stands apart."""
        return reserved_name(self.database) if self.reserved else self.database


@cache
def known_records() -> tuple[KnownRecord, ...]:
    """Every record that the shipped models saw, in the order of training."""
    holter = (
        KnownRecord(
            row["database"], row["record"], f"{row['database']}/{row['patient']}", int(row["fold"])
        )
        for row in _table("folds.csv")
    )
    return (*holter, *_by_checksum().values())


def was_seen(record: KnownRecord) -> bool:
    """Whether the shipped models were trained on it."""
    return (record.database, record.name) in _by_name()


def identify(path: Path) -> KnownRecord | None:
    """The public record that `path` (a file, or a WFDB record by any of its names) is, if any."""
    file = main_file(path)
    try:
        known = _by_fingerprint()
        found = next((known[each] for each in _fingerprints(file) if each in known), None)
        found = found or _by_checksum().get(samples_checksum(file))
        database = None if found else set_of(file)
    except OSError:
        return None  # the reader will say what is wrong
    return split(database, file.stem) if database else found


def set_of(file: Path) -> str | None:
    """The set of many patients whose names and layout this header or table has."""
    for name, strips in SHORT_STRIP_SETS.items():
        if re.fullmatch(strips.pattern, file.name) and file.is_file() and strips.holds(file):
            return name
    return None


def split(database: str, name: str) -> KnownRecord:
    """The half and the fold of a record of a set of many patients, which its name decides."""
    code = zlib.crc32(name.encode())
    fold = (code >> 1) % len(FOLDS) if code & 1 else None
    return KnownRecord(database, name, f"{database}/{name}", fold)


def main_file(path: Path) -> Path:
    """The header of a WFDB record; any other file itself, whatever header lies beside it."""
    header = path.with_name(path.name + ".hea")
    if path.suffix.lower() in (".hea", ".dat", ".mat", ".atr") and not header.is_file():
        return path.with_suffix(".hea")
    return path if path.is_file() or not header.is_file() else header


def samples_checksum(file: Path) -> str:
    """The CRC-32 of a short record's samples as stored; empty for any other."""
    if file.suffix == ".hea":
        lines = header_lines(file)
        file = file.parent / lines[1][0] if len(lines) > 1 else file
    if not file.is_file() or file.stat().st_size > _LARGEST_SHORT_RECORD:
        return ""
    return f"{zlib.crc32(file.read_bytes()):08x}"


def _table(name: str) -> list[dict[str, str]]:
    text = resources.files("shockable.databases").joinpath(name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def _by_name() -> dict[tuple[str, str], KnownRecord]:
    return {(record.database, record.name): record for record in known_records()}


@cache
def _by_checksum() -> dict[str, KnownRecord]:
    return {row["crc32"]: split(row["database"], row["record"]) for row in _table(SEEN_TABLE)}


@cache
def _by_fingerprint() -> dict[_Fingerprint, KnownRecord]:
    return {
        _fingerprint(row["samples"], row["first_value"], row["checksum"]): _by_name()[
            row["database"], row["record"]
        ]
        for row in _table("fingerprints.csv")
    }


def _fingerprint(samples: str, first_value: str, checksum: str) -> _Fingerprint:
    # Writers disagree on whether the 16-bit checksum is signed.
    return int(samples), int(first_value), int(checksum) % 2**16


def _fingerprints(file: Path) -> list[_Fingerprint]:
    if file.suffix != ".hea":
        return []
    try:
        record, *leads = header_lines(file)
        return [_fingerprint(record[3], lead[5], lead[6]) for lead in leads]
    except (ValueError, IndexError):
        return []  # the Holter databases' headers have every field
