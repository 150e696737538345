"""Where a file starts afresh, under titles that change the rate, a unit or the columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from shockable.errors import ShockableError
from shockable.records.labels import split_label
from shockable.records.text import cells, dialects
from shockable.records.text.header import find_statements, looks_like_header
from shockable.records.units import microvolts_in

_MOST_BLOCKS = 100
_FEWEST_ROWS = 20
_MOST_TITLES = 300
_STARTS_WITH_TEXT = re.compile(r"\n(?![-+.\d\n])[ \t\"',;]*(?:[#%/]|(?!(?i:nan|inf)\b)[^\W\d]).*")
_SURELY_TITLE = re.compile(r"\n(?:[#%/].*|[^\d\n]+$)", re.MULTILINE)


def find_block_starts(path: Path, batches: Iterable[Sequence[str]]) -> list[int]:
    """The index of each block's first line. Titles that only repeat themselves start none."""
    starts: list[int] = [0]
    current: dict[str, object] = {}
    for start, titles in _titles_above_rows(batches):
        stated = _stated(titles)
        if any(current.get(key, value) != value for key, value in stated.items()):
            starts.append(start)
        current |= stated
        if len(starts) > _MOST_BLOCKS:
            raise ShockableError(
                f"{path}: its rate, units or columns change over {_MOST_BLOCKS} times; split it"
            )
    return starts


def _titles_above_rows(batches: Iterable[Sequence[str]]) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Each group of titles that has data under it: where it starts, its lines, and one row."""
    titles: list[str] = []
    start = end = offset = 0
    row, pattern = "", None
    for lines in batches:
        text = "\n" + "\n".join(lines)
        if pattern is None:
            rows_have_text = 2 * len(_STARTS_WITH_TEXT.findall(text)) > len(lines)
            pattern = _SURELY_TITLE if rows_have_text else _STARTS_WITH_TEXT
        index, position = -1, 0
        for match in pattern.finditer(text):
            index += text.count("\n", position, match.start() + 1)
            position = match.start() + 1
            if offset + index - end >= _FEWEST_ROWS:
                yield start, (*titles, row)
                titles, start = [], offset + index
            if len(titles) < _MOST_TITLES:
                titles.append(lines[index])
            end, row = offset + index + 1, "".join(lines[index + 1 : index + 2])
        offset += len(lines)
    if offset - end >= _FEWEST_ROWS:
        yield start, (*titles, row)


@lru_cache(maxsize=64)
def _stated(lines: tuple[str, ...]) -> dict[str, object]:
    titles = dialects.to_plain(list(lines)).head[:-1]
    found = find_statements(titles, surely=True)
    stated: dict[str, object] = {
        "rate": found.fs,
        "unit": microvolts_in(found.unit),
        "gain": found.gain,
    }
    for line in titles:
        row = [cells.bare(cell) for cell in re.split("[,;\t|]", line.lstrip("#% "))]
        if looks_like_header(row) and not any(map(cells.is_number, row)):
            for place, (name, unit) in enumerate(map(split_label, row)):
                if name == unit:  # in a row of units
                    stated[f"unit in {place}"] = unit
                elif name and [cell for cell in row if split_label(cell).name == name][1:] == []:
                    stated[f"place of {name}"] = place if len(row) > 1 else None
                    stated[f"unit of {name}"] = microvolts_in(unit) or unit
    return {key: value for key, value in stated.items() if value not in (None, "")}
