"""Values that each follow their name, as for Arduino's serial plotter: `ECG:512,Resp:3`."""

import re
from collections import Counter
from functools import partial

from shockable.records.labels import split_label
from shockable.records.leads import Channel, is_named_ecg
from shockable.records.text import cells
from shockable.records.text.dialects.plain import Plain, typical_rows, with_rows

_WORD = r"[^\W\d]\w{0,30}"
_TAG = re.compile(
    rf"(?<![^\s,;|>])({_WORD}(?: {_WORD}){{0,3}}(?: ?[(\[]\w+[)\]])?) ?[:=][ \t]*(?=[-+.\d]|nan)"
)
_FEWEST_TAGGED_LINES = 10


def to_plain(head: list[str]) -> Plain | None:
    sample = typical_rows(head)
    names = [tuple(_TAG.findall(line)) for line in sample]
    kinds = Counter(filter(None, names))
    if kinds.total() < max(0.8 * len(sample), _FEWEST_TAGGED_LINES):
        return None
    for kind, count in kinds.most_common():
        has_ecg = any(is_named_ecg(split_label(name).name) for name in kind)
        if count >= (0.1 if has_ecg else 0.8) * len(sample):
            columns = partial(_columns, sample[names.index(kind)])
            return with_rows([], head, partial(_values, list(kind)))._replace(columns=columns)
    return None


def _columns(example: str, delimiter: str, width: int) -> list[Channel]:
    names = iter(_TAG.findall(example))
    row = cells.split_cells(_TAG.sub("\x01", example), delimiter)
    labels = [next(names, "") if "\x01" in cell else "" for cell in row] + [""] * width
    return [split_label(label) for label in labels[:width]]


def _values(wanted: list[str], line: str) -> str:
    """The values alone. A line with other names, such as `BPM:72`, becomes a comment."""
    names = _TAG.findall(line)
    if names == wanted:
        return _TAG.sub("", line)
    is_cut_short = bool(set(names) & set(wanted))
    return f"# {line}" if names and not is_cut_short else line
