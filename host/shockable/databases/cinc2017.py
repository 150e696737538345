"""Single-lead ECGs from a hand-held recorder, labelled in one table for the whole set."""

from functools import lru_cache
from pathlib import Path

from shockable.databases.short_strips import Label, ShortStrips
from shockable.errors import ShockableError
from shockable.records.wfdb_folder import header_lines

_TABLE = "REFERENCE.csv"
_LABELS = {"N": Label("sinus"), "A": Label("other"), "O": Label("other"), "~": Label("noise")}


def _holds(header: Path) -> bool:
    lines = header_lines(header)
    return len(lines) == 2 and lines[0][1:3] == ["1", "300"] and lines[1][0].endswith(".mat")


def _label(header: Path) -> Label:
    # PhysioNet's unpacked copy has the records one folder below the table.
    tables = [folder / _TABLE for folder in (header.parent, header.absolute().parent.parent)]
    table = next(filter(Path.is_file, tables), None)
    if table is None:
        raise ShockableError(f"{tables[0]}: missing; it holds the labels of cinc2017")
    code = _codes(table.read_bytes()).get(header.stem)
    if code not in _LABELS:
        found = "has no row" if code is None else f"has the label {code!r}"
        raise ShockableError(f"{table}: {found} for {header.stem}; it needs N, A, O or ~")
    return _LABELS[code]._replace(files=(table,))


@lru_cache(maxsize=1)
def _codes(table: bytes) -> dict[str, str]:
    rows = (line.partition(",") for line in table.decode("utf-8-sig", "replace").splitlines())
    return {name.strip().rpartition("/")[2]: code.strip() for name, _, code in rows}


SHORT_STRIPS = ShortStrips(r"A\d{5}\.hea", _holds, _label)
