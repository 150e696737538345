"""Tables, CSV and JSON on standard output, with text from a file kept as text."""

import csv
import json
import math
import re
import sys
from collections.abc import Iterable, Sequence
from functools import lru_cache

from tqdm import tqdm

from shockable.errors import printable

Row = Sequence[object]

_FIGURE = re.compile(r"[-+]?[\d.,:]+ ?(%|s)?|-?")


def print_message(text: object) -> None:
    """One line on standard error, clear of any progress bar."""
    tqdm.write(f"shockable: {printable(str(text))}", file=sys.stderr)


def format_table(header: Sequence[str], rows: Iterable[Row]) -> str:
    """Aligned columns, figures to the right. None and NaN show as a dash."""
    body = [["-" if _missing(cell) else printable(str(cell)) for cell in row] for row in rows]
    lines = [[printable(title) for title in header], *body]
    columns = range(len(header))
    widths = [max(len(line[column]) for line in lines) for column in columns]
    aligns = [
        str.rjust if all(_FIGURE.fullmatch(row[column]) for row in body) else str.ljust
        for column in columns
    ]
    return "\n".join(
        "  ".join(aligns[column](line[column], widths[column]) for column in columns).rstrip()
        for line in lines
    )


def print_table(header: Sequence[str], rows: Iterable[Row]) -> None:
    print(format_table(header, rows))


def print_csv(header: Sequence[str], rows: Iterable[Row]) -> None:
    """None and NaN are empty cells. Pass numbers as numbers: only strings are guarded."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_csv_cell, row) for row in rows)


def print_json(document: object) -> None:
    """Strict JSON in ASCII: NaN and infinity become null."""
    print(json.dumps(_finite(document), indent=2, allow_nan=False))


def _missing(cell: object) -> bool:
    return cell is None or (isinstance(cell, float) and not math.isfinite(cell))


def _csv_cell(cell: object) -> object:
    if isinstance(cell, str):
        return _csv_text(cell)
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


@lru_cache(maxsize=256)  # the same few names and labels fill every row
def _csv_text(cell: str) -> str:
    text = printable(cell)
    # A spreadsheet runs a cell that starts like a formula; the apostrophe marks it as text.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if _missing(value) else value
