"""A text table is parsed once, into temporary files that are then read like any other format."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from shockable.errors import ShockableError
from shockable.records.leads import Channel, choose_leads, ecg_leads, is_named_ecg, warn_of_guess
from shockable.records.library import warn
from shockable.records.options import ReadOptions
from shockable.records.source import Source
from shockable.records.text import cells, long_format
from shockable.records.text.columns import (
    Field,
    Roles,
    Timing,
    assign_roles,
    starts_with_label,
    timings_of,
    usual_step,
)
from shockable.records.text.dialects import find_tags, with_channel_titles, with_listed_channels
from shockable.records.text.header import Statements, find_columns, find_statements
from shockable.records.text.layout import Layout, find_layout
from shockable.records.text.lines import read_lines
from shockable.records.text.placement import USUAL_TICKS_S, Placer, scaled
from shockable.records.text.rows import Body
from shockable.records.units import microvolts_in, microvolts_per_value

_HEAD_LINES = 3000
_HEAD_CHARACTERS = 1 << 20


class _Lead(NamedTuple):
    channel: Channel
    field: Field
    only: tuple[int, str] | None = None
    """In a long table, the column of labels and this lead's label."""


class _Table:
    """What the first lines show, and the lines of data, which can be gone through again."""

    def __init__(self, path: Path, stream: IO[bytes]) -> None:
        self.path, self._stream = path, stream
        head = with_channel_titles(with_listed_channels(_head(read_lines(path, stream))))
        self._tags = find_tags(head)
        head = self._tags.strip(head) if self._tags else head
        self.layout = layout = find_layout(path, head)
        above = head[: layout.first_row]
        self.columns = (
            self._tags.columns(layout.delimiter, layout.width)
            if self._tags
            else find_columns(above, layout.delimiter, layout.width, starts_with_label(layout))
        )
        self.stated = find_statements(above)

    def batches(self) -> Iterator[list[str]]:
        above = self.layout.first_row
        for batch in read_lines(self.path, self._stream):
            lines, above = batch[above:], max(above - len(batch), 0)
            yield self._tags.strip(lines) if self._tags else lines


def open_text(path: Path, stream: IO[bytes], options: ReadOptions) -> list[Source]:
    table = _Table(path, stream)
    roles, leads = _find_leads(table)
    chosen = _choose(table, leads, options)
    # Leads that have their rows and their times in common are parsed together.
    groups: dict[tuple[Timing, tuple[int, str] | None], list[int]] = {}
    for index in chosen:
        timing = _timing(table, roles, leads[index], options)
        groups.setdefault((timing, leads[index].only), []).append(index)
    scales = {i: _scale(path, leads[i].channel, table.stated, options) for i in chosen}
    bodies = [
        Body(path, table.layout, timing.time, [leads[i].field for i in members], only)
        for (timing, only), members in groups.items()
    ]
    for lines in table.batches():
        for body in bodies:
            body.add(lines)

    sources = {}
    for ((timing, _), members), body in zip(groups.items(), bodies, strict=True):
        body.finish()
        times = body.columns[0] if timing.time else None
        clock = Placer(path, times, timing, table.stated.fs, options.fs)
        hides_cells = table.layout.delimiter == cells.SPACES and not all(
            map(all, table.layout.rows)
        )
        for index, values in zip(members, body.columns[-len(members) :], strict=True):
            name = leads[index].channel.name
            fs, length, read = clock.place(name, values, hides_cells)
            sources[index] = Source(index, name, fs, length, partial(scaled, read, scales[index]))
    return [sources[index] for index in chosen]


def _head(batches: Iterator[list[str]]) -> list[str]:
    """The lines by which the table is judged."""
    lines: list[str] = []
    for batch in batches:
        lines += batch
        if len(lines) > _HEAD_LINES or sum(map(len, lines)) > _HEAD_CHARACTERS:
            break
    sizes = np.cumsum([len(line) for line in lines[:_HEAD_LINES]])
    count = int(np.sum(sizes <= _HEAD_CHARACTERS))
    return lines[:count]


def _find_leads(table: _Table) -> tuple[Roles, list[_Lead]]:
    layout, columns = table.layout, table.columns
    roles = assign_roles(layout, columns)
    _refuse_text_as_ecg(table.path, layout, columns, roles)
    key = long_format.find_key(layout, columns, roles)
    rows: list[list[str]] = []
    if key is not None:
        roles = assign_roles(layout, columns, key)
        clocks = [field for _, field in roles.times] + roles.counters
        rows += long_format.first_rows(
            layout, key, next(iter(clocks), None), table.batches()
        ).values()
    if key is None or len(rows) < 2 or not roles.signals:
        roles = assign_roles(layout, columns)
        channels = _channels(columns, roles, table.stated)
        return roles, [_Lead(*lead) for lead in zip(channels, roles.signals, strict=True)]
    channels = _channels(columns, roles, table.stated)
    possible = [roles.signals[i] for i in ecg_leads(channels)] or roles.signals
    varying = [field for field in possible if _varies(layout, field)] or possible[-1:]
    if len(varying) > 1:
        names = [columns[place].name[:40] for place in (key, varying[0].place, varying[1].place)]
        raise ShockableError(
            f"{table.path}: {names[0]!r} parts its rows into signals, and both {names[1]!r} and "
            f"{names[2]!r} hold values; export one column of values, or one column a lead"
        )
    unit = channels[roles.signals.index(varying[0])].unit
    return roles, [
        _Lead(
            long_format.channel_of(row, key, columns[key].name, unit), varying[0], (key, row[key])
        )
        for row in rows
    ]


def _refuse_text_as_ecg(path: Path, layout: Layout, columns: list[Channel], roles: Roles) -> None:
    if roles.signals:
        return
    for row in layout.rows:
        for place, cell in enumerate(row):
            is_text = not (cells.is_number(cell) or cells.is_missing(cell))
            if is_text and place not in layout.value_columns and is_named_ecg(columns[place].name):
                raise ShockableError(
                    f"{path}: {columns[place].name[:40]!r} holds text such as {cell[:20]!r}; "
                    "export plain numbers, as -0.25"
                )


def _channels(columns: list[Channel], roles: Roles, stated: Statements) -> list[Channel]:
    """A title's unit is every column's, unless the header gives units to some and not others."""
    own = {field.place: columns[field.place] for field in roles.signals}
    shared = "" if any(microvolts_in(column.unit) for column in own.values()) else stated.unit
    return [Channel(c.name or f"column {place + 1}", c.unit or shared) for place, c in own.items()]


def _varies(layout: Layout, field: Field) -> bool:
    """Whether it takes more values than a switch or a flag does."""
    return len({row[field.place] for row in layout.rows}) > 2


def _choose(table: _Table, leads: Sequence[_Lead], options: ReadOptions) -> list[int]:
    channels = [lead.channel for lead in leads]
    chosen = choose_leads(table.path, channels, options.lead)
    first = leads[chosen[0]]
    is_named = is_named_ecg(first.channel.name)
    is_sure = is_named and microvolts_in(table.columns[first.field.place].unit)
    if options.lead is None and not is_sure and not _varies(table.layout, first.field):
        chosen = [i for i in ecg_leads(channels) if _varies(table.layout, leads[i].field)][
            :1
        ] or chosen
        if is_named and leads[chosen[0]] is not first:
            warn(
                f"{table.path}: {first.channel.name[:40]!r} starts flat, so "
                f"{channels[chosen[0]].name[:40]!r} is read; or give --lead"
            )
    warn_of_guess(table.path, channels, chosen, options.lead)
    return chosen


def _timing(table: _Table, roles: Roles, lead: _Lead, options: ReadOptions) -> Timing:
    timings = timings_of(lead.field, table.layout, table.columns, roles)
    fs = table.stated.fs if options.fs is None else options.fs
    if fs is None and timings[0].only_counts:
        rates = " and ".join(f"{rate:g}" for rate in table.stated.rates[:4])
        cause = f"its titles say {rates} Hz" if rates else "no column or title gives its rate"
        raise ShockableError(f"{table.path}: {cause}; give the ECG's rate with --fs HZ")
    if len(timings) == 1:
        return timings[0]
    if fs is None:
        raise ShockableError(
            f"{table.path}: its time columns run at different rates, and none is plainly that of "
            f"{lead.channel.name[:40]!r}; give its rate with --fs HZ"
        )

    def misfit(timing: Timing) -> float:
        step = usual_step(table.layout, timing.time) if timing.time else 0.0
        ticks = [timing.seconds_per_tick] if timing.seconds_per_tick else USUAL_TICKS_S
        return min(abs(step * tick * fs - 1) for tick in ticks)

    return min(timings, key=misfit)


def _scale(path: Path, channel: Channel, stated: Statements, options: ReadOptions) -> float:
    if stated.gain and options.gain is None and options.units is None:
        gain, unit = stated.gain
        # Beside a unit, a gain may describe the converter and not these values.
        if microvolts_in(channel.unit) is None and 1e-9 <= gain <= 1e12:
            options = replace(options, gain=gain, units=unit)
    return microvolts_per_value(path, channel.name, channel.unit, options)
