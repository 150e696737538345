"""How a text table is laid out, judged from its first lines."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.text import cells
from shockable.records.text.cells import ONE_COLUMN, SPACES
from shockable.records.text.clock import is_stamp
from shockable.records.text.header import looks_like_header

_SAMPLED_LINES = 300
_SURELY_DATA = 20
_WHOLE = re.compile(r"[-+]?(?:\d+(?:e[-+]?\d+)?|[1-9]\d{0,2}[.\s]\d{3})|nan", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    delimiter: str
    width: int
    first_row: int
    """Index of the first line of data. Those before it are titles and the header."""
    value_columns: list[int]
    """Columns of numbers or time stamps."""
    rows: list[list[str]]
    """The first rows of data, each of `width` cells."""


def find_layout(path: Path, head: Sequence[str]) -> Layout:
    filled = [line for line in head if line.strip(" \t,;|") and not cells.is_comment(line)]
    numeric = [line for line in filled if re.search(r"\d", line)]
    # The titles are at the top, so the later lines are the ones to go by.
    sample = numeric[len(numeric) // 2 :][-_SAMPLED_LINES:]
    delimiter = _delimiter(sample)
    if delimiter == "\t" and _is_padded_with_tabs(head, sample):
        delimiter = SPACES
    sampled = [cells.split_cells(line, delimiter) for line in sample]
    width = _usual_width(sampled)
    limits.check_signal_count(path, width)
    columns = [i for i in range(width) if _holds_values([r[i] for r in sampled if i < len(r)])]
    rows = [[] if cells.is_comment(line) else cells.split_cells(line, delimiter) for line in head]
    first_row = _first_row(head, rows, columns)
    _refuse_units_in_cells(path, sample)
    if first_row is None:
        raise ShockableError(f"{path}: it has no rows of numbers; export one sample a row")
    data = [(row + [""] * width)[:width] for row in rows[first_row:] if _is_data(row, columns)]
    if delimiter == "," and _has_cut_decimals(data, columns):
        if not any(any(row[2:]) for row in data):
            rows = [[",".join(row).rstrip(",")] for row in data]
            start = _first_row(head, [[cells.bare(line.rstrip(","))] for line in head], [0])
            return Layout(ONE_COLUMN, 1, first_row if start is None else start, [0], rows)
        raise ShockableError(
            f"{path}: commas part both its columns and its decimals; "
            "export it with semicolons or with decimal points"
        )
    return Layout(delimiter, width, first_row, columns, data)


def _refuse_units_in_cells(path: Path, sample: Sequence[str]) -> None:
    found = [re.search(r"\d ?[mu\u00b5\u03bc]?V\b", line) for line in sample]
    if len(found) > _SURELY_DATA and all(found):
        raise ShockableError(
            f"{path}: each value is followed by its unit; put the unit in the header, as ECG (mV)"
        )


def _usual_width(rows: Sequence[Sequence[str]]) -> int:
    """The widest that is not rare: rows may leave out their empty last cells."""
    counts = Counter(map(len, rows))
    return max((width for width, n in counts.items() if 5 * n >= len(rows)), default=1)


def _delimiter(sample: Sequence[str]) -> str:
    def score(delimiter: str) -> float:
        rows = [cells.split_cells(line, delimiter) for line in sample]
        if 2 * sum(len(row) > 1 for row in rows) <= len(rows) and delimiter != ONE_COLUMN:
            return 0
        with_number = sum(any(map(cells.is_number, row)) for row in rows)
        damaged = sum(any(_hides_delimiter(cell) for cell in row) for row in rows)
        return with_number - damaged / 2

    # The first wins a tie: a comma beside a tab or a semicolon is a decimal comma.
    candidates = ["\t", ";", "|", ",", SPACES, ONE_COLUMN]
    return max(candidates, key=score) if sample else ONE_COLUMN


def _is_padded_with_tabs(head: Sequence[str], sample: Sequence[str]) -> bool:
    """Two tabs on end line up the columns, unless the header has a label for the cell between."""
    if not any("\t\t" in line.strip() for line in sample):
        return False
    widest = max(line.rstrip().count("\t") for line in sample)
    headers = (line for line in head[:_SAMPLED_LINES] if looks_like_header(line.split("\t")))
    labelled = any(line.count("\t") >= widest for line in headers)
    return not labelled and len({len(line.split()) for line in sample}) == 1


def _hides_delimiter(cell: str) -> bool:
    """Whether a cell is several numbers, which another delimiter would have parted."""
    if cells.is_number(cell):
        return cell.endswith(",") or " " in cell
    return bool(re.fullmatch(r"[-+.,;|\deE\s]*", cell) and re.search(r"\d[,;|\s]", cell))


def _is_value(cell: str) -> bool:
    return cells.is_number(cell) or is_stamp(cell)


def _holds_values(column: Sequence[str]) -> bool:
    present = [cell for cell in column if not cells.is_missing(cell)]
    return 2 * sum(map(_is_value, present)) >= len(present)


def _is_data(row: Sequence[str], columns: Sequence[int]) -> bool:
    found = [row[i] for i in columns if i < len(row)]
    sound = [_is_value(cell) or cells.is_missing(cell) for cell in found]
    # One damaged cell does not make a title of a row that starts with its time.
    damaged = len(found) > 1 and _is_value(found[0]) and sound.count(False) == 1
    return any(found) and (all(sound) or (damaged and not looks_like_header(row)))


def _first_row(
    head: Sequence[str], rows: Sequence[Sequence[str]], columns: Sequence[int]
) -> int | None:
    """Titles may hold numbers too, so data starts after the header, if there is one."""
    first, run, has_header = None, 0, False
    for index, row in enumerate(rows):
        is_rule = re.fullmatch(r"[-=_\s,;|]*", head[index])
        if _is_data(row, columns) and not is_rule and not _is_numbering(rows, index):
            first = index if first is None else first
            run += 1
            if run == _SURELY_DATA:
                break
        elif looks_like_header(row) and (first is None or not has_header):
            first, run, has_header = None, 0, True
    return first


def _is_numbering(rows: Sequence[Sequence[str]], index: int) -> bool:
    """The header `0,1,2` that pandas gives to columns without names."""
    if index or len(rows) < 2 or len(rows[0]) < 2:
        return False
    names = [cell for cell in rows[0] if cell]
    whole = all(cell.lstrip("-").isdigit() for cell in rows[1])
    return names == [str(i) for i in range(len(names))] and (not whole or not rows[0][0])


def _has_cut_decimals(rows: Sequence[Sequence[str]], columns: Sequence[int]) -> bool:
    """Whether the columns are halves of numbers such as `-0,05`: integers are not written so."""
    table = [[row[i] for row in rows if row[i]] for i in columns]
    if not all(_WHOLE.fullmatch(cell) for column in table for cell in column):
        return False
    for whole, fraction in pairwise(table):
        unsigned = not any(cell.startswith(("-", "+")) for cell in fraction)
        counts = len(set(whole)) == len(whole) > _SURELY_DATA
        padded = any(re.match(r"0\d", cell) for cell in fraction)
        integers = {cell for cell in whole if cell.lstrip("+-").isdigit()}
        grouped = len(integers) >= 10 and any("." in cell for cell in whole)
        if fraction and unsigned and not counts and ("-0" in whole or padded or grouped):
            return True
    return False
