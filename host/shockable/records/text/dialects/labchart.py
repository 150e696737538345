"""LabChart: names in `ChannelTitle=`, and units in `UnitName=` or `Range=`."""

import re

from shockable.records.text import cells
from shockable.records.text.dialects.plain import TITLE_LINES, Plain

_NAMES = re.compile(r'[\s"]*ChannelTitle=[ "]*([\t,;])')


def to_plain(head: list[str]) -> Plain | None:
    named = next(filter(None, map(_NAMES.match, head[:TITLE_LINES])), None)
    if not named:
        return None
    delimiter = named[1]
    rows = [
        cells.split_cells(line.rstrip(f" {delimiter}"), delimiter) for line in head[:TITLE_LINES]
    ]
    first = next((i for i, row in enumerate(rows) if re.match(r"[-+]?[\d.]", row[0])), 0)
    stated = {row[0]: row[1:] for row in rows[:first]}
    names = stated.get("ChannelTitle=")
    if not names:
        return None
    ranges = [text.rpartition(" ")[2] for text in stated.get("Range=", [])]
    blanks = [""] * len(names)
    units = zip(stated.get("UnitName=", []) + blanks, ranges + blanks, strict=False)
    labels = [
        f"{name} ({own.strip('*') or of_range})".removesuffix(" ()")
        for name, (own, of_range) in zip(names, units, strict=False)
    ]
    # The channels are the last columns, but for a comment after them.
    width = sum(not cell.startswith("#") for cell in rows[first])
    comments = [f"# {' '.join(row)}" for row in rows[:first]]
    del comments[[row[0] for row in rows].index("ChannelTitle=")]
    return Plain([*comments, delimiter.join([""] * (width - len(names)) + labels), *head[first:]])
