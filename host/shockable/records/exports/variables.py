"""Named arrays, as NumPy and MATLAB save them: which are leads, and which their times."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.exports.named_settings import (
    GAIN,
    NAMES,
    RATE,
    UNITS,
    Array,
    Settings,
    Variables,
    struct_of,
)
from shockable.records.labels import split_label
from shockable.records.leads import Channel, is_named_ecg, is_named_other
from shockable.records.options import ReadOptions
from shockable.records.selection import open_leads
from shockable.records.source import Block, Source, Values, spans
from shockable.records.spool import Column
from shockable.records.text.columns import Timing
from shockable.records.text.placement import LARGEST_VALUE, Placed, Placer
from shockable.records.units import microvolts_per_value, seconds_in

_SHORTEST_LEAD = 50


class _Vector(NamedTuple):
    key: str
    channel: Channel
    values: Array


def open_variables(
    path: Path, variables: Variables, options: ReadOptions, shortest: int = _SHORTEST_LEAD
) -> list[Source]:
    """Vectors under `shortest` values are taken for settings or annotations."""
    arrays = {key: each.squeeze() for key, each in variables.items() if _is_long(each, shortest)}
    settings = Settings(path, variables, arrays)
    vectors = sorted(_vectors(path, arrays, settings), key=lambda each: -len(each.values))
    leads: list[_Vector] = []
    clocks: list[_Vector] = []
    for each in vectors:
        (clocks if len(vectors) > 1 and _rises(each.values) else leads).append(each)
    if not leads:
        raise ShockableError(
            f"{path}: it holds no lead; save real numbers, as a vector or with a column a lead"
        )

    def open_lead(index: int) -> Source:
        lead = leads[index]
        if options.gain is None and set(settings.of(lead.key, GAIN)) - {1}:
            raise ShockableError(
                f"{path}: it holds a gain or scale, in no known unit; give --gain COUNTS_PER_MV"
            )
        placed = _place(path, lead, _clock_of(lead, clocks), settings, options)
        read = partial(placed.scaled, microvolts_per_value(path, *lead.channel, options))
        stamp_s = placed.start_s or 0.0
        return Source(
            index, lead.channel.name, placed.fs, placed.length, read, first_stamp_s=stamp_s
        )

    channels = [lead.channel for lead in leads]
    return open_leads(path, channels, options, lambda chosen: list(map(open_lead, chosen)))


def _is_long(stored: Array, shortest: int) -> bool:
    array = stored.squeeze()
    is_numbers = array.dtype.kind in "iuf" and array.ndim in (1, 2) and array.size > 0
    return is_numbers and max(array.shape) >= shortest


def _vectors(path: Path, arrays: Variables, settings: Settings) -> Iterator[_Vector]:
    """Time runs along a matrix's longer side."""
    count = 0
    for key, array in arrays.items():
        rows = np.atleast_2d(array.T if len(array) == max(array.shape) else array)
        count += len(rows)
        limits.check_signal_count(path, count)
        units, names = settings.of(key, UNITS), settings.of(key, NAMES)
        label = _label(key, names)
        for index, values in enumerate(rows):
            name = f"{label.name} {index}" if len(rows) > 1 else label.name
            name = names[index] if len(names) == len(rows) > 1 else name
            unit = units[index] if len(units) == len(rows) else units[0] if len(units) == 1 else ""
            yield _Vector(key, Channel(name, label.unit or unit), values)


def _label(key: str, names: list[str]) -> Channel:
    """A field such as `data` goes by its struct's label or name."""
    struct, _, field = key.rpartition(".")
    name, unit = split_label(field)
    if struct and not is_named_ecg(name) and not is_named_other(name):
        name = f"{names[0] if len(names) == 1 else struct.rpartition('.')[2]}: {name}"
    return Channel(name, unit)


def _rises(values: Array) -> bool:
    """As times and sample numbers do, and no ECG."""
    probes = values[:: max(len(values) // 1000, 1)].astype(np.float64)
    with np.errstate(all="ignore"):
        steps = np.diff(probes)
    return bool(np.mean(steps > 0) > 0.3 and np.mean(steps >= 0) > 0.99)


def _clock_of(lead: _Vector, clocks: list[_Vector]) -> _Vector | None:
    fitting = [clock for clock in clocks if len(clock.values) == len(lead.values)]
    return min(
        fitting,
        key=lambda clock: (struct_of(clock.key) != struct_of(lead.key), _only_counts(clock)),
        default=None,
    )


def _only_counts(clock: _Vector) -> bool:
    if seconds_in(clock.channel.unit):
        return False
    with np.errstate(all="ignore"):
        return bool(np.median(np.diff(_slice(clock.values, 0, 10_000))) == 1)


def _place(
    path: Path, lead: _Vector, clock: _Vector | None, settings: Settings, options: ReadOptions
) -> Placed:
    rates = sorted(set(settings.of(lead.key, RATE)))
    stated = rates[0] if len(rates) == 1 else None
    fs = stated if options.fs is None else options.fs
    if fs is not None:
        limits.check_rate(path, fs)
    if clock is not None and (fs is not None or not _only_counts(clock)):
        timing = Timing(None, seconds_in(clock.channel.unit), _only_counts(clock))
        placer = Placer(path, _spooled(clock.values), timing, stated, options.fs)
        return placer.place(lead.channel.name, _spooled(lead.values), hides_cells=False)
    if fs is None:
        listed = " and ".join(f"{rate:g}" for rate in rates[:4])
        cause = f"it says {listed} Hz" if rates else "it does not give its rate"
        raise ShockableError(f"{path}: {cause}; give it with --fs HZ")
    return Placed(fs, len(lead.values), partial(_read, lead.values), None)


def _spooled(values: Array) -> Column:
    column = Column()
    for first, last in spans(0, len(values), limits.BLOCK_VALUES):
        column.append(_slice(values, first, last))
    return column


def _read(values: Array, start: int, stop: int) -> Iterator[Block]:
    for first, last in spans(start, stop, limits.BLOCK_VALUES):
        yield Block(_slice(values, first, last).clip(-LARGEST_VALUE, LARGEST_VALUE))


def _slice(values: Array, start: int, stop: int) -> Values:
    with np.errstate(all="ignore"):
        numbers = np.array(values[start:stop], np.float64)
    return np.where(np.isfinite(numbers), numbers, np.nan)
