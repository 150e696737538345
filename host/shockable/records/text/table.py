"""One block of a text file: what its first lines show, and its leads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple

from shockable.errors import ShockableError
from shockable.records.leads import Channel, ecg_leads, is_named_ecg
from shockable.records.library import warn
from shockable.records.options import ReadOptions
from shockable.records.text import cells, dialects, long_format
from shockable.records.text.columns import (
    Field,
    Roles,
    Timing,
    assign_roles,
    starts_with_label,
    timings_of,
    usual_step,
)
from shockable.records.text.dialects.lead_off import printed
from shockable.records.text.header import Statements, find_columns, find_statements
from shockable.records.text.layout import Layout, find_layout
from shockable.records.text.lines import read_lines
from shockable.records.text.placement import Placed, Placer, ticks_of
from shockable.records.text.rows import Body
from shockable.records.text.unit_column import steady_units
from shockable.records.units import microvolts_in, microvolts_per_value

_HEAD_LINES = 3000
_HEAD_CHARACTERS = 1 << 20
_MOST_REPEATS = 400


class _Lead(NamedTuple):
    channel: Channel
    field: Field
    only: tuple[int, str] | None = None
    """In a long table, the column of labels and this lead's label."""


class TextTable:
    """The lines from `start` up to `stop`. What its titles leave unsaid is as in `earlier`."""

    def __init__(
        self,
        path: Path,
        stream: IO[bytes],
        start: int,
        stop: int | None,
        earlier: "TextTable | None",
    ) -> None:
        self.path, self._start = path, start
        self._lines = partial(_lines_between, path, stream, stop=stop)
        self._plain = dialects.to_plain(_head(self._lines(start)))
        self.layout = layout = find_layout(path, self._plain.head)
        above = self._plain.head[: layout.first_row]
        self.columns: list[Channel] = (
            self._plain.columns(layout.delimiter, layout.width)
            if self._plain.columns
            else find_columns(above, layout.delimiter, layout.width, starts_with_label(layout))
        )
        self.stated: Statements = find_statements(above, surely=earlier is not None)
        if earlier:
            self._inherit(earlier)
        self._roles, self._leads = _find_leads(self)
        self.channels = [lead.channel for lead in self._leads]

    def batches(self) -> Iterator[list[str]]:
        return map(self._plain.rows, self._lines(self._start + self.layout.first_row))

    def place(self, chosen: Sequence[int], options: ReadOptions) -> list[Placed]:
        """Parses some leads, in one pass."""
        path, layout, leads = self.path, self.layout, self._leads
        # Leads that have their rows and their times in common are parsed together.
        groups: dict[tuple[Timing, tuple[int, str] | None], list[int]] = {}
        for index in chosen:
            timing = _timing(self, self._roles, leads[index], options)
            groups.setdefault((timing, leads[index].only), []).append(index)
        bodies = [
            Body(path, layout, timing.time, [leads[i].field for i in members], only, self._start)
            for (timing, only), members in groups.items()
        ]
        for lines in self.batches():
            for body in bodies:
                body.add(lines)

        placed = {}
        hides_cells = layout.delimiter == cells.SPACES and not all(map(all, layout.rows))
        for ((timing, _), members), body in zip(groups.items(), bodies, strict=True):
            body.finish()
            times = body.columns[0] if timing.time else None
            placer = Placer(path, times, timing, self.stated.fs, options.fs)
            for index, values in zip(members, body.columns[-len(members) :], strict=True):
                placed[index] = placer.place(leads[index].channel.name, values, hides_cells)
        return [placed[index] for index in chosen]

    def check_rate(self, index: int, options: ReadOptions) -> None:
        timing = _timing(self, self._roles, self._leads[index], options)
        if timing.only_counts and options.fs is None and self.stated.rate_is_guessed:
            warn(
                f"{self.path}: the {self.stated.fs:g} Hz in its titles is taken as its rate; "
                "if that is a filter's, give --fs HZ"
            )

    def scale(self, index: int, options: ReadOptions) -> float:
        """Microvolts in one of a lead's values."""
        name, unit = self.channels[index]
        if self.stated.gain and options.gain is None and options.units is None:
            gain, gain_unit = self.stated.gain
            # Beside a unit, a gain may describe the converter and not these values.
            if microvolts_in(unit) is None and 1e-9 <= gain <= 1e12:
                options = replace(options, gain=gain, units=gain_unit)
        factor = self.stated.factor
        if factor and options.gain is None and _is_whole(self.layout, self._leads[index].field):
            raise ShockableError(
                f"{self.path}: its titles give a scale factor of {factor:g}, and {name[:40]!r} may "
                "be with or without it; give --gain COUNTS_PER_MV"
            )
        return microvolts_per_value(self.path, name, unit, options)

    def _inherit(self, earlier: "TextTable") -> None:
        known = {column.name for column in earlier.columns} - {""}
        has_header = any(column.name in known for column in self.columns)
        if not has_header and len(earlier.columns) == len(self.columns):
            self.columns = [
                Channel(name, own.unit or (microvolts_in(unit) and self.stated.unit) or unit)
                for own, (name, unit) in zip(self.columns, earlier.columns, strict=True)
            ]
        new, old = self.stated, earlier.stated._replace(rate_is_guessed=False)  # said once
        self.stated = Statements._make(own or before for own, before in zip(new, old, strict=True))


def _lines_between(
    path: Path, stream: IO[bytes], start: int, stop: int | None
) -> Iterator[list[str]]:
    seen = 0
    for batch in read_lines(path, stream):
        yield batch[max(start - seen, 0) : None if stop is None else stop - seen]
        seen += len(batch)
        if stop is not None and seen >= stop:
            return


def _head(batches: Iterator[list[str]]) -> list[str]:
    """The lines by which the table is judged. A long run of `!` or `NaN` shows nothing."""
    lines: list[str] = []
    size, repeats, previous = 0, 0, ""
    for line in chain.from_iterable(batches):
        text = printed(line)
        repeats = repeats + 1 if text == previous and text and not text[-1].isdigit() else 0
        previous = text
        if repeats < _MOST_REPEATS:
            size += len(line)
            if len(lines) == _HEAD_LINES or size > _HEAD_CHARACTERS:
                break
            lines.append(line)
    return lines


def _find_leads(table: TextTable) -> tuple[Roles, list[_Lead]]:
    layout, columns = table.layout, table.columns
    roles = assign_roles(layout, columns)
    _refuse_text_as_ecg(table.path, layout, columns, roles)
    key = long_format.find_key(layout, columns, roles)
    rows: list[list[str]] = []
    if key is not None:
        roles = assign_roles(layout, columns, key)
        clocks = [field for _, field in roles.times] + roles.counters
        rows += long_format.first_rows(
            table.path, layout, key, next(iter(clocks), None), table.batches()
        ).values()
    if key is None or len(rows) < 2 or not roles.signals:
        roles = assign_roles(layout, columns)
        channels = _channels(columns, roles, table.stated)
        units = steady_units(table.path, layout, table.batches())
        if len(units) == len(channels):
            channels = [Channel(c.name, c.unit or u) for c, u in zip(channels, units, strict=True)]
        return roles, [_Lead(*lead) for lead in zip(channels, roles.signals, strict=True)]
    channels = _channels(columns, roles, table.stated)
    possible = [roles.signals[i] for i in ecg_leads(channels)] or roles.signals
    varying = [field for field in possible if _varies(layout, field)] or possible[-1:]
    leads = []
    for row in rows:
        filled = [field for field in varying if row[field.place]] or varying
        for field in filled:
            column = channels[roles.signals.index(field)]
            name, unit = long_format.channel_of(row, key, columns[key].name, column.unit)
            name = f"{name}: {column.name}" if len(filled) > 1 else name
            leads.append(_Lead(Channel(name, unit), field, (key, row[key])))
    return roles, leads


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


def _is_whole(layout: Layout, field: Field) -> bool:
    numbers = (cells.to_number(row[field.place], field.thousands) for row in layout.rows)
    return not any(number % 1 > 0 for number in numbers if number)


def _timing(table: TextTable, roles: Roles, lead: _Lead, options: ReadOptions) -> Timing:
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
        return min(abs(step * tick * fs - 1) for tick in ticks_of(timing))

    return min(timings, key=misfit)
