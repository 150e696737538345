"""Lines to cells, and cells to numbers."""

import csv
import math
import re
from collections.abc import Sequence

import numpy as np

from shockable.records.source import Values

SPACES = " "
"""As a delimiter: any run of spaces and tabs."""
ONE_COLUMN = "\n"

_MISSING = re.compile(r"|[-+]?(?:nan|inf(?:inity)?)|n\.?a\.?|#?n/a|<na>|null|none|-+|\?|\.|\\n")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]+[!?])")
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}([., '\u2019\u00a0\u202f])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII
)
_NOT_IN_PLAIN_NUMBERS = re.compile(r"[^-+0-9.eE \n]")
_COMMENT = ("#", "%", "//")
_QUOTES = "\"'"
_LONGEST_CELL = 400


def is_comment(line: str) -> bool:
    text = line.lstrip(' \t"')
    return text.startswith(_COMMENT) and not _SPREADSHEET_ERROR.match(text)


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES and '"' not in line:
        cells = re.split(r"[ \t]+", line.strip())
    elif delimiter == ONE_COLUMN or '"' not in line:
        cells = line.split(delimiter)
    else:
        text = line.replace("\t", " ").strip() if delimiter == SPACES else line
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    return [bare(cell) for cell in cells]


def bare(cell: str) -> str:
    """Without padding, quotes, and the `="` with which spreadsheets keep a number as text."""
    return cell.strip().removeprefix("=").strip(_QUOTES).strip()


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.lower()) or _SPREADSHEET_ERROR.fullmatch(cell))


def is_number(cell: str) -> bool:
    return to_number(cell, "") is not None


def to_number(cell: str, thousands: str) -> float | None:
    """None for text. `thousands` holds the marks that make `1,234` or `1.234` a whole number."""
    if len(cell) > _LONGEST_CELL:
        return None
    grouped = _GROUPED.fullmatch(cell)
    if grouped and (grouped[2] or grouped[3] or grouped[1] in thousands or grouped[1] not in ".,"):
        cell = cell.replace(grouped[1], "")
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", "."))
    return value if math.isfinite(value) else math.nan


def thousands_marks(column: Sequence[str]) -> str:
    """From a column's first cells: a mark is not decimal if the other is, or among integers."""
    numbers = [cell for cell in column if is_number(cell)]
    decimal = ""
    for mark in ".,":
        marked = (_GROUPED.fullmatch(cell) for cell in numbers if mark in cell)
        if any(not grouped or grouped[1] != mark for grouped in marked):
            decimal += mark
    if decimal:
        return {".": ",", ",": "."}.get(decimal, "")
    integers = {cell for cell in numbers if cell.lstrip("+-").isdigit()}
    return ".," if len(integers) >= 10 else ""


def plain_numbers(column: Sequence[str], thousands: str) -> Values | None:
    """What `to_number` gives for each cell, at speed; None if any cell needs a closer look."""
    text = "\n".join(column)
    if any(mark in text for mark in thousands) or max(map(len, column)) > _LONGEST_CELL:
        return None
    if "," in text:
        text = text.replace(",", ".")
        column = text.split("\n")
    if _NOT_IN_PLAIN_NUMBERS.search(text):
        return None
    try:
        values = np.fromiter(map(float, column), np.float64, len(column))
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None
