"""A row for each reading, with all its samples in one cell, as Fitbit and Withings export them."""

import io
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import IO

import numpy as np

from shockable.errors import ShockableError
from shockable.records.labels import split_label
from shockable.records.leads import Channel, is_named_other
from shockable.records.options import ReadOptions
from shockable.records.selection import open_leads
from shockable.records.source import Block, Source
from shockable.records.text import cells
from shockable.records.text.header import find_statements, is_named_time
from shockable.records.text.lines import read_lines, read_start
from shockable.records.units import microvolts_per_value

_LARGEST_BYTES = 64 << 20
_SHORTEST_READING = 200
_VALUE = r"(?:[-+]?+[\d.]++(?:e[-+]?\d++)?+|nan|null)"
_OPENING = rf'(?:"\[?|\[) *+{_VALUE}(?:[ ,;]++{_VALUE}){{7}}'
_LIST = re.compile(rf'{_OPENING}[^"\]\n]*+(?:\]"?|")', re.IGNORECASE)
_PLACEHOLDER = "\x01"
# Withings gives microvolts from the wrist, and another unit from the arm.
_UNIT_BY_CELL = {("wearposition", "0"): "uV", ("wearposition", "1"): "uV"}


def has_listed_samples(path: Path, stream: IO[bytes]) -> bool:
    """Whether a list of numbers is one cell of a row, under a header."""
    lines = read_start(path, stream)[:50]
    return any(
        re.search(rf"[,;\t] ?{_OPENING}|^{_OPENING}[^\"\]]*+[\"\]]+[,;\t]", line, re.IGNORECASE)
        for line in lines[1:]
    )


def open_listed(path: Path, stream: IO[bytes], options: ReadOptions) -> list[Source]:
    if stream.seek(0, io.SEEK_END) > _LARGEST_BYTES:
        raise ShockableError(f"{path}: over {_LARGEST_BYTES >> 20} MiB of readings; split it")
    readings = list(_readings(list(chain(*read_lines(path, stream, _LARGEST_BYTES)))))
    rows = len({row for row, *_ in readings})
    if not rows:
        raise ShockableError(
            f"{path}: its cells hold lists that are short or cut off; export one sample a row"
        )
    if rows > 1 and options.lead is None:
        raise ShockableError(
            f"{path}: it holds {rows} readings; give --lead all, or one of 0 to {len(readings) - 1}"
        )
    channels = [channel for _, channel, _, _ in readings]

    def source(index: int) -> Source:
        _, (name, unit), stated_fs, text = readings[index]
        fs = stated_fs if options.fs is None else options.fs
        if fs is None:
            raise ShockableError(f"{path}: no column gives its rate; give it with --fs HZ")
        scale = microvolts_per_value(path, name, unit, options)
        numbers = (cells.to_number(cell, "") for cell in re.findall(r'[^\s,;"\[\]]+', text))
        values = np.fromiter((np.nan if n is None else n for n in numbers), np.float64)
        values = np.clip(values, -1e15, 1e15) * scale
        return Source(index, name, fs, len(values), lambda a, b: iter([Block(values[a:b].copy())]))

    return open_leads(path, channels, options, lambda chosen: list(map(source, chosen)))


def _readings(lines: list[str]) -> Iterator[tuple[int, Channel, float | None, str]]:
    """Each list's line, name and unit, rate and text."""
    first = next((i for i, line in enumerate(lines) if _LIST.search(line)), 0)
    titles = [line for line in lines[:first] if line.strip(" \t,;")]
    if not titles:
        return
    delimiter = max(",;\t", key=titles[-1].count)
    header = cells.split_cells(titles[-1], delimiter)
    for number, line in enumerate(lines[first:]):
        lists = iter(_LIST.findall(line))
        row = list(
            zip(header, cells.split_cells(_LIST.sub(_PLACEHOLDER, line), delimiter), strict=False)
        )
        texts = [(split_label(label), next(lists, "")) for label, c in row if c == _PLACEHOLDER]
        for (name, unit), text in texts:
            is_short = len(re.split("[ ,;]+", text, maxsplit=_SHORTEST_READING)) < _SHORTEST_READING
            if is_short or is_named_other(name) or is_named_time(Channel(name, unit)):
                continue
            stated = find_statements([*titles[:-1], *(f"{k}: {v} hz" for k, v in row)], surely=True)
            implied = next((_UNIT_BY_CELL[cell] for cell in row if cell in _UNIT_BY_CELL), "")
            yield number, Channel(name, unit or stated.unit or implied), stated.fs, text
