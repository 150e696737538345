"""Named arrays, as NumPy and MATLAB save them, opened as leads."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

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
from shockable.records.exports.time_vectors import Vector, clock_of, leads_and_clocks, only_counts
from shockable.records.labels import split_label
from shockable.records.leads import Channel, is_named_ecg, is_named_other
from shockable.records.options import ReadOptions
from shockable.records.selection import open_leads
from shockable.records.source import Source, spans
from shockable.records.spool import Column
from shockable.records.text.columns import Timing
from shockable.records.text.placement import Placed, Placer, in_blocks
from shockable.records.units import microvolts_per_value, seconds_in

_SHORTEST_LEAD = 50
_MOST_RESAMPLING = 20


def open_variables(
    path: Path, variables: Variables, options: ReadOptions, shortest: int = _SHORTEST_LEAD
) -> list[Source]:
    """Vectors under `shortest` values are taken for settings or annotations."""
    arrays = {key: each.squeeze() for key, each in variables.items() if _is_long(each, shortest)}
    settings = Settings(path, variables, arrays)
    vectors = sorted(_vectors(path, arrays, settings), key=lambda each: -len(each.values))
    leads, clocks = leads_and_clocks(vectors)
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
        placed = _place(path, lead, clocks, settings, options)
        if options.fs is None and placed.clock is None:
            _check_rate_is_its_own(path, lead, leads, settings)
        read = partial(placed.scaled, microvolts_per_value(path, *lead.channel, options))
        name = lead.channel.name
        return Source(index, name, placed.fs, placed.length, read, own_clock=placed.clock)

    channels = [lead.channel for lead in leads]
    return open_leads(path, channels, options, lambda chosen: list(map(open_lead, chosen)))


def _is_long(stored: Array, shortest: int) -> bool:
    array = stored.squeeze()
    is_numbers = array.dtype.kind in "iuf" and array.ndim in (1, 2) and array.size > 0
    return is_numbers and max(array.shape) >= shortest


def _vectors(path: Path, arrays: Variables, settings: Settings) -> Iterator[Vector]:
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
            own = split_label(names[index]) if len(names) == len(rows) > 1 else Channel(name, "")
            unit = units[index] if len(units) == len(rows) else units[0] if len(units) == 1 else ""
            yield Vector(key, Channel(own.name, own.unit or label.unit or unit), values)


def _label(key: str, names: list[str]) -> Channel:
    """A field such as `data` goes by its struct's label or name."""
    struct, _, field = key.rpartition(".")
    name, unit = split_label(field)
    if struct and not is_named_ecg(name) and not is_named_other(name):
        name = f"{names[0] if len(names) == 1 else struct.rpartition('.')[2]}: {name}"
    return Channel(name, unit)


def _place(
    path: Path, lead: Vector, clocks: list[Vector], settings: Settings, options: ReadOptions
) -> Placed:
    rates = sorted(set(settings.of(lead.key, RATE)))
    stated = rates[0] if len(rates) == 1 else None
    fs = stated if options.fs is None else options.fs
    if fs is not None:
        limits.check_rate(path, fs)
    clock = clock_of(path, lead, clocks, has_rate=fs is not None)
    timing = (
        Timing(None, seconds_in(clock.channel.unit), only_counts(clock)) if clock else Timing(None)
    )
    if fs is None and timing.only_counts:
        listed = " and ".join(f"{rate:g}" for rate in rates[:4])
        cause = f"it says {listed} Hz" if rates else "it does not give its rate"
        raise ShockableError(f"{path}: {cause}; give it with --fs HZ")
    if clock is None and fs is not None and not np.isnan(lead.read(0, limits.BLOCK_VALUES)).any():
        return Placed(fs, len(lead.values), partial(in_blocks, lead.read), None)
    placer = Placer(path, _spooled(clock) if clock else None, timing, stated, options.fs)
    return placer.place(lead.channel.name, _spooled(lead), hides_cells=False)


def _check_rate_is_its_own(
    path: Path, lead: Vector, leads: list[Vector], settings: Settings
) -> None:
    """`ecg` and a longer `ecg_raw` are likely one recording at two rates."""
    rates = settings.of(lead.key, RATE)
    if not rates or settings.has_own(lead.key, RATE):
        return
    for other in leads:
        shorter, longer = sorted([len(lead.values), len(other.values)])
        may_be_resampled = 1.1 * shorter < longer <= _MOST_RESAMPLING * shorter
        is_ecg = is_named_ecg(other.channel.name)
        is_beside = struct_of(other.key) == struct_of(lead.key)
        if may_be_resampled and is_ecg and is_beside and settings.of(other.key, RATE) == rates:
            raise ShockableError(
                f"{path}: {lead.channel.name[:40]!r} and {other.channel.name[:40]!r} differ in "
                "length, so its rate may be either's; give --lead and --fs HZ"
            )


def _spooled(vector: Vector) -> Column:
    column = Column()
    for first, last in spans(0, len(vector.values), limits.BLOCK_VALUES):
        column.append(vector.read(first, last))
    return column
