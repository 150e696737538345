"""A text table is parsed once, into temporary files that are then read like any other format."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import IO

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.joined import join
from shockable.records.library import warn
from shockable.records.options import ReadOptions
from shockable.records.selection import open_leads
from shockable.records.source import Block, Source, gap
from shockable.records.text.blocks import find_block_starts
from shockable.records.text.lines import read_lines
from shockable.records.text.listed import has_listed_samples, open_listed
from shockable.records.text.placement import Placed
from shockable.records.text.table import TextTable
from shockable.records.units import microvolts_in

_Key = tuple[str, int]
"""A signal's name, and how many of that name come before it."""


def open_text(path: Path, stream: IO[bytes], options: ReadOptions) -> list[Source]:
    if has_listed_samples(path, stream):
        return open_listed(path, stream, options)
    starts = find_block_starts(path, read_lines(path, stream))
    tables: list[TextTable] = []
    for start, stop in zip(starts, [*starts[1:], None], strict=True):
        tables.append(TextTable(path, stream, start, stop, tables[-1] if tables else None))
    channels = {key: t.channels[i] for t in reversed(tables) for key, i in _places(t).items()}
    keys = list(dict.fromkeys(key for table in tables for key in _places(table)))

    def open_chosen(chosen: list[int]) -> list[Source]:
        wanted = {index: keys[index] for index in chosen}
        _refuse_one_flag_for_two_values(path, tables, list(wanted.values()), options)
        blocks = [_open_block(table, wanted, options) for table in tables]
        return [_joined([block[index] for block in blocks]) for index in chosen]

    sources = open_leads(path, [channels[key] for key in keys], options, open_chosen)
    if len(tables) > 1:
        warn(
            f"{path}: its rate, units or columns change, first at line {starts[1] + 1}; "
            f"its {len(tables)} blocks are each read by their own titles, and joined"
        )
    return sources


def _places(table: TextTable) -> dict[_Key, int]:
    seen: Counter[str] = Counter()
    places = {}
    for index, (name, _) in enumerate(table.channels):
        places[name, seen[name]] = index
        seen[name] += 1
    return places


def _open_block(
    table: TextTable, wanted: dict[int, _Key], options: ReadOptions
) -> dict[int, Source]:
    """A lead that the block lacks is invalid."""
    places = _places(table)
    held = [places[key] for key in wanted.values() if key in places]
    if not places:
        raise ShockableError(f"{table.path}: a block of it holds no signal; remove that block")
    for place in held:
        table.check_rate(place, options)
    scales = {place: table.scale(place, options) for place in held}
    placed = dict(zip(held or [0], table.place(held or [0], options), strict=True))
    opened = {}
    for index, key in wanted.items():
        place = places.get(key, -1)
        lead = placed.get(place) or next(iter(placed.values()))
        limits.check_extent(table.path, lead.fs, lead.length)
        read = partial(_scaled, lead, scales.get(place))
        opened[index] = Source(index, key[0], lead.fs, lead.length, read, own_clock=lead.clock)
    return opened


def _scaled(lead: Placed, scale: float | None, start: int, stop: int) -> Iterator[Block]:
    return gap(stop - start) if scale is None else lead.scaled(scale, start, stop)


def _joined(blocks: Sequence[Source]) -> Source:
    """A block follows the one before it, unless its times say that it starts later."""
    parts, end_s = [], None
    for source in blocks:
        start_s = None if source.own_clock is None else source.own_clock.first_s
        late_s = 0.0 if start_s is None or end_s is None else start_s - end_s
        parts.append((late_s if 2 / source.fs < late_s < 1e9 else 0.0, source))
        end_s = None if start_s is None else start_s + source.length / source.fs
    return join(parts) if len(parts) > 1 else parts[0][1]


def _refuse_one_flag_for_two_values(
    path: Path, tables: Sequence[TextTable], keys: Sequence[_Key], options: ReadOptions
) -> None:
    if options.fs is not None and len({table.stated.fs for table in tables} - {None}) > 1:
        raise ShockableError(f"{path}: its blocks state different rates; leave out --fs")
    for key in keys if options.units or options.gain else ():
        units = (t.channels[_places(t)[key]].unit for t in tables if key in _places(t))
        gains = {table.stated.gain for table in tables}
        if len(set(map(microvolts_in, units)) - {None}) > 1 or len(gains - {None}) > 1:
            raise ShockableError(
                f"{path}: its blocks state different units; leave out --units and --gain"
            )
