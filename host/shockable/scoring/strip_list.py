"""Reads a CSV list of short recordings, each with one class and a patient."""

import csv
import re
import unicodedata
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from shockable.errors import ShockableError
from shockable.records.formats import TABLE, recognise
from shockable.records.library import reading
from shockable.records.packing import Unpacked, is_packed
from shockable.records.read import ReadOptions, record_stem
from shockable.records.text.cells import to_number
from shockable.records.text.lines import read_lines
from shockable.scoring.classes import StripClass

_REQUIRED_COLUMNS = ("file", "class", "patient")
_MOST_TITLE_LINES = 100
_CLASSES: dict[str, StripClass | None] = {each.label: each for each in StripClass}
_CLASSES["annotated"] = None


@dataclass(frozen=True)
class ListedFile:
    path: Path
    name: str
    """The file as the list spells it, without its extension."""
    strip_class: StripClass | None
    """None for a record that brings its own annotations, and is listed for its patient."""
    patient: str
    options: ReadOptions
    place: str
    """The list and the line, for messages."""


def read_strip_list(path: Path, options: ReadOptions) -> list[ListedFile]:
    """The list's rows. Its optional columns lead, fs, units and gain override `options`."""
    rows = _rows_from_header(path)
    columns = [cell.lower() for cell in rows[0][1]]
    if len(rows) == 1:
        raise ShockableError(f"{path}: lists no file; add a line of file, class and patient")
    listed = []
    for line, cells in rows[1:]:
        place = f"{path}, line {line}"
        if any(cells[len(columns) :]):
            raise ShockableError(f"{place}: more cells than columns; quote any name with a comma")
        row = dict(zip(columns, cells, strict=False))
        listed.append(_listed_file(row, path.parent, options, place))
    return listed


def _rows_from_header(path: Path) -> list[tuple[int, list[str]]]:
    """The header and each filled row after it, with their line numbers. Titles are passed over."""
    with reading(path, "a strip list"):
        if not path.exists():
            raise ShockableError(
                f"{path}: no such file; give a folder of records, a database or a strip list"
            )
        folder = Unpacked(path) if path.is_file() and is_packed(path) else None
        text = folder.recording_in(path) if folder else path
        format = recognise(text) if text.is_file() else TABLE
        if format.reader is None:
            raise ShockableError(f"{path}: it is {format.name}; save the strip list as CSV")
        if format is not TABLE:
            raise ShockableError(f"{path}: has no rhythm to score; give it a class in a strip list")
        with text.open("rb") as file:
            lines = chain.from_iterable(read_lines(path, file))
            for number, line in enumerate(islice(lines, _MOST_TITLE_LINES), 1):
                delimiter = max(",;\t", key=line.count)
                header = [_as_seen(cell) for cell in next(csv.reader([line], delimiter=delimiter))]
                names = [cell.lower() for cell in header]
                if all(names.count(name) == 1 for name in _REQUIRED_COLUMNS):
                    reader = csv.reader((f"{each}\n" for each in lines), delimiter=delimiter)
                    rows = [(number + reader.line_num, list(map(str.strip, r))) for r in reader]
                    return [(number, header), *(row for row in rows if any(row[1]))]
    raise ShockableError(
        f"{path}: not a strip list; its header must name the columns "
        "file, class and patient, once each"
    )


def _listed_file(row: dict[str, str], folder: Path, options: ReadOptions, place: str) -> ListedFile:
    for column in _REQUIRED_COLUMNS:
        if not row.get(column):
            raise ShockableError(f"{place}: no {column}; fill in file, class and patient")
    label = _as_seen(row["class"]).lower().replace("_", "-").replace(" ", "-")
    if label not in _CLASSES:
        raise ShockableError(
            f"{place}: unknown class {row['class']!r}; use one of {', '.join(_CLASSES)}"
        )
    if lead := row.get("lead"):
        options = replace(options, lead=int(lead) if lead.isdecimal() else lead)
    if row.get("fs"):
        options = replace(options, fs=_positive(row, "fs", place))
    if row.get("gain"):
        options = replace(options, gain=_positive(row, "gain", place))
    if row.get("units"):
        options = replace(options, units=row["units"])
    file = Path(row["file"])
    # An absolute path's folders describe this machine, and would end up in reports.
    shown = Path() if file.is_absolute() else file.parent
    name = (shown / record_stem(folder / file).name).as_posix()
    return ListedFile(
        folder / file, name, _CLASSES[label], _as_seen(row["patient"]), options, place
    )


def _as_seen(cell: str) -> str:
    """One spelling for what looks the same: accents, kinds of space and dash, invisible marks."""
    visible = (char for char in cell if unicodedata.category(char) != "Cf")
    text = " ".join(unicodedata.normalize("NFC", "".join(visible)).split())
    return re.sub("[\u2010-\u2013]", "-", text)


def _positive(row: dict[str, str], column: str, place: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", row[column]):
        raise ShockableError(
            f"{place}: the comma in {column} {row[column]!r} may mark thousands or decimals; "
            "leave it out, or write a point"
        )
    value = to_number(row[column], thousands="")
    if value is None or not value > 0:
        raise ShockableError(f"{place}: {column} is {row[column]!r}; give a positive number")
    return value
