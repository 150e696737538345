"""Sketches that print `!` or a phrase in place of each sample while an electrode is off.

Among the samples any text is invalid. Before the first it would pass for titles, and shift every
time.
"""

import re
from itertools import groupby

from shockable.records.text import cells
from shockable.records.text.dialects.plain import TITLE_LINES, Plain, with_rows

_FEWEST_REPEATS = 5
_STATE = re.compile(r"(?:\W*(?:lod?[-+]?|leads?[ _-]?off)[\s:=]*[01])+", re.IGNORECASE)


def to_plain(head: list[str]) -> Plain | None:
    for marker, run in groupby(filter(None, map(printed, head[:TITLE_LINES]))):
        is_sample = re.search(r"\d", marker) and not _STATE.fullmatch(marker)
        if is_sample or cells.is_missing(marker) or cells.is_comment(marker):
            continue
        if marker == "!" or len(list(run)) >= _FEWEST_REPEATS:
            break
    else:
        return None
    return with_rows(
        [], head, lambda line: line.replace(marker, "NaN") if printed(line) == marker else line
    )


def printed(line: str) -> str:
    """The line without a serial monitor's time stamp, or a spreadsheet's padding."""
    return line.rpartition("->")[2].strip(' \t,;|"')
