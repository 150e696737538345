"""Arduino's serial monitor: `10:00:00.032 -> 512,21`. A board prints no decimal commas."""

import re

from shockable.records.text.dialects.plain import Plain, typical_rows, with_rows

_ARROW = re.compile(r"(?<=:\d\d[.,:]\d{3}) ?-> ?")


def to_plain(head: list[str]) -> Plain | None:
    sample = typical_rows(head)
    printed = [parts[1] for line in sample if len(parts := _ARROW.split(line, 1)) == 2]
    if 2 * len(printed) <= len(sample):
        return None
    used = (mark for mark in "\t;|," if 5 * sum(mark in text for text in printed) > len(printed))
    delimiter = next(used, " ")
    return with_rows([], head, lambda line: _ARROW.sub(delimiter, line.replace('"', ""), 1))
