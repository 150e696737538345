"""BIOPAC: `2 channels`, then a name and a unit for each, above a header of `CH1 CH2`."""

import re

from shockable.records.text.dialects.plain import TITLE_LINES, Plain


def to_plain(head: list[str]) -> Plain | None:
    for start, line in enumerate(head[:TITLE_LINES]):
        stated = re.fullmatch(r"(\d{1,3}) channels?[\s,;]*", line)
        end = start + 1 + 2 * int(stated[1]) if stated else len(head)
        if end + 1 >= len(head):
            continue
        listed = [re.sub(r"[\s,;]+", " ", text).strip() for text in head[start + 1 : end]]
        labels = [f"{name} ({unit})" for name, unit in zip(listed[::2], listed[1::2], strict=True)]
        between = re.split(r"\bCH\d+\b", head[end])
        if labels and len(between) == len(labels) + 1:
            header = "".join(a + b for a, b in zip(between, [*labels, ""], strict=True))
            # The row under the header gives each channel's length.
            is_lengths = re.fullmatch(r"[\s,;]*(?:\d+(?: samples)?(?:[\s,;]+|$))+", head[end + 1])
            rest = ["#" if is_lengths else head[end + 1], *head[end + 2 :]]
            return Plain([*head[: start + 1], *["#"] * len(listed), header, *rest])
    return None
