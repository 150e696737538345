"""LabChart: names in `ChannelTitle=`, and units in `UnitName=` or `Range=`."""

import re
from itertools import takewhile

from shockable.records.text import cells
from shockable.records.text.dialects.plain import TITLE_LINES, Plain


def to_plain(head: list[str]) -> Plain | None:
    delimiter = re.match(r"\w+=([\t,;])", head[0]) if head else None
    if not delimiter:
        return None
    mark = delimiter[1]
    rows = [cells.split(line.rstrip(f" {mark}"), mark) for line in head[:TITLE_LINES]]
    titles = list(takewhile(lambda row: re.fullmatch(r"\w+=", row[0]), rows))
    stated = {row[0]: row[1:] for row in titles}
    if not stated.get("ChannelTitle=") or len(titles) == len(rows):
        return None
    names = stated["ChannelTitle="]
    ranges = [text.rpartition(" ")[2] for text in stated.get("Range=", [])]
    blanks = [""] * len(names)
    units = zip(stated.get("UnitName=", []) + blanks, ranges + blanks, strict=False)
    labels = [
        f"{name} ({own.strip('*') or of_range})"
        for name, (own, of_range) in zip(names, units, strict=False)
    ]
    header = [""] * (len(rows[len(titles)]) - len(names)) + [x.removesuffix(" ()") for x in labels]
    comments = [f"# {line}" for line in head[: len(titles)] if not line.startswith("ChannelTitle=")]
    return Plain([*comments, mark.join(header), *head[len(titles) :]])
