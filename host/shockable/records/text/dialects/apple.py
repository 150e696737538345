"""Apple Watch, in any language: the rate, empty rows, the lead, the unit, then a number a row.

The numbers are spelt as in the wearer's region, and are not quoted even if they hold commas.
"""

import re
from collections import Counter
from itertools import pairwise

from shockable.records.text import cells
from shockable.records.text.dialects.plain import Plain, typical_rows, with_rows
from shockable.records.units import microvolts_in

_LAST_TITLE = 40
_PADDING = ' \t,;"'
_DELIMITER = re.compile('"?[,;\t] *"?')
_RATE = re.compile(r"(\d{3,4}(?:[.,]\d+)?)\s*[^\d\s.,][^\d/]*")
_NUMBER = re.compile(r"[-+]?\d{1,6}(?:[.,\s'\u2019]\d{3})?(?:[.,]\d+)?")


def to_plain(head: list[str]) -> Plain | None:
    lines = [line.strip(_PADDING) for line in head[:_LAST_TITLE]]
    filled = [index for index, line in enumerate(lines) if line]
    for first, second, last in zip(filled, filled[1:], filled[2:], strict=False):
        rate, lead = _RATE.fullmatch(_value(lines[first])), _value(lines[second])
        if rate and lead and second > first + 1 and microvolts_in(_value(lines[last])) == 1:
            break
    else:
        return None
    rows = [_in_one_cell(row) for row in typical_rows(head[last + 1 :])]
    if not _has_one_number_a_row([row for row in rows if row]):
        return None
    marks = Counter(mark for row in rows for mark in re.findall(r"[.,](?=\d+$)", row))
    decimal = marks.most_common(1)[0][0] if marks else "."
    spelling = str.maketrans(dict.fromkeys(",. '\u2019\u00a0\u202f", "") | {decimal: "."})

    def rewrite(line: str) -> str:
        cell = _in_one_cell(line)
        return cell.translate(spelling) if _NUMBER.fullmatch(cell) else cell

    titles = [*["#"] * (last - 1), f"# fs = {rate[1].replace(',', '.')}", f"{lead} (uV)"]
    return with_rows(titles, head[last + 1 :], rewrite)


def _in_one_cell(row: str) -> str:
    """A spreadsheet takes a comma in a number for a delimiter, and may save it as another."""
    return _DELIMITER.sub(",", row.strip(_PADDING))


def _value(title: str) -> str:
    return cells.bare([*re.split("[,;\t]", title, maxsplit=1), ""][1])


def _has_one_number_a_row(rows: list[str]) -> bool:
    """And not a row number or a time, with a value after it."""
    numbers = [row for row in rows if _NUMBER.fullmatch(row)]
    starts = [cells.to_number(row.partition(",")[0], "") or 0 for row in numbers]
    return len(numbers) > 0.8 * len(rows) and not all(a < b for a, b in pairwise(starts))
