"""Which column is the time, which merely counts, and which are signals."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shockable.records.labels import words_in
from shockable.records.leads import Channel, is_named_ecg, is_named_other, speaks_of_ecg
from shockable.records.source import Values
from shockable.records.text import cells
from shockable.records.text.clock import is_stamp
from shockable.records.text.header import is_named_counter, is_named_time
from shockable.records.text.layout import Layout
from shockable.records.units import microvolts_in, seconds_in

_EPOCH_MILLISECONDS = 1e11
_LAST_SURE_RANK, _NOT_RISING = 2, 5


@dataclass(frozen=True)
class Field:
    """A column to read."""

    place: int
    thousands: str = ""
    stamps: bool = False


class Timing(NamedTuple):
    """Where a signal's times come from."""

    time: Field | None
    seconds_per_tick: float | None = None
    """None if the time column does not say its unit."""
    only_counts: bool = True
    """The time column numbers the samples, so it shows gaps but gives no rate."""


@dataclass(frozen=True)
class Roles:
    signals: list[Field]
    times: list[tuple[int, Field]]
    """Each with a rank: the lower, the surer and finer a time it is."""
    counters: list[Field]


def starts_with_label(layout: Layout) -> bool:
    """Whether the first column holds dates or row numbers, which a header may pass over."""
    trailing = not any(row[-1] for row in layout.rows)
    return not trailing and (0 not in layout.value_columns or _counts(_numbers(layout, 0)))


def assign_roles(layout: Layout, columns: list[Channel], key: int | None = None) -> Roles:
    """`key` is a column that names each row's signal, and has no other role."""
    times: list[tuple[int, Field]] = []
    counters, signals = [], []
    for place in layout.value_columns:
        column, texts = columns[place], [row[place] for row in layout.rows]
        field = Field(place, cells.thousands_marks(texts))
        values = _numbers(layout, place)
        is_signal = microvolts_in(column.unit) or (
            is_named_ecg(column.name) and not is_named_time(column) and column.name != "i"
        )
        if place == 0 and len(layout.value_columns) > 1 and _rises(values) and _is_even(values):
            is_signal = False  # whatever a title above it may say
        if place == key or (
            not len(values) and not is_signal and all(map(cells.is_missing, texts))
        ):
            continue
        if sum(map(is_stamp, texts)) > len(values):
            # Of two clocks, the finer one.
            times.append((1 if len(set(texts)) > len(texts) / 2 else 3, Field(place, stamps=True)))
        elif is_signal or len(layout.value_columns) == layout.width == 1:
            signals.append(field)
        elif is_named_counter(column) and _counts(values):
            counters.append(field)
        elif is_named_time(column) and seconds_in(column.unit) and _rises(values):
            times.append((0, field))
        elif _counts(values) and values[0] < _EPOCH_MILLISECONDS:
            counters.append(field)
        elif is_named_time(column) and (_rises(values) or not is_named_other(column.name)):
            times.append((2 if _rises(values) else _NOT_RISING, field))
        elif is_named_other(column.name) and not is_named_counter(column):
            signals.append(field)
        elif _rises(values) and (not (signals or times) or _is_even(values)):
            if is_named_counter(column) or column.name.lower().startswith("sample"):
                counters.append(field)
            else:
                times.append((4, field))
        elif not is_named_counter(column):
            signals.append(field)
    return Roles(signals, times, counters)


def timings_of(signal: Field, layout: Layout, columns: list[Channel], roles: Roles) -> list[Timing]:
    """The signal's own times. Several, if columns that disagree have an equal claim."""
    if not roles.times:
        return [Timing(roles.counters[0] if roles.counters else None)]
    own = _times_by_name(signal, columns, roles) or _times_by_place(signal, roles)
    best = min(rank for rank, _ in own)
    first, *others = (field for rank, field in own if rank == best)
    rivals = [field for field in others if _disagree(first, field, layout, columns)]
    return [
        Timing(field, 1.0 if field.stamps else seconds_in(columns[field.place].unit), False)
        for field in (first, *rivals)
    ]


def usual_step(layout: Layout, time: Field) -> float:
    """From one row to the next, in the column's unit; 0 if that cannot be told."""
    values = _numbers(layout, time.place)
    lag = len(values) // 8
    return float(np.median(values[lag:] - values[:-lag])) / lag if lag else 0.0


def _times_by_name(signal: Field, columns: list[Channel], roles: Roles) -> list[tuple[int, Field]]:
    """`ECG time` goes with `ECG`, or with `II`."""

    def words(field: Field) -> set[str]:
        return words_in(columns[field.place].name)

    rising = [(rank, field) for rank, field in roles.times if rank != _NOT_RISING]
    named = [
        (rank, field) for rank, field in rising if words(signal) and words(signal) <= words(field)
    ]
    if not named and is_named_ecg(columns[signal.place].name):
        named = [(rank, f) for rank, f in rising if speaks_of_ecg(columns[f.place].name)]
    return _times_by_place(signal, Roles(roles.signals, named, [])) if named else []


def _times_by_place(signal: Field, roles: Roles) -> list[tuple[int, Field]]:
    """The times just before the signal; or just after it, if the table starts with a signal."""
    last_rank = max(min(rank for rank, _ in roles.times), _LAST_SURE_RANK)
    times = [(rank, field) for rank, field in roles.times if rank <= last_rank]
    places = [field.place for field in roles.signals]
    trailing = places[0] < times[0][1].place and places[-1] < times[-1][1].place
    side = [(rank, field) for rank, field in times if (field.place > signal.place) == trailing]
    if not side:
        return times
    nearest = side[0 if trailing else -1][1].place
    return [
        (rank, field)
        for rank, field in side
        if not any((place < field.place) != (place < nearest) for place in places)
    ]


def _disagree(one: Field, other: Field, layout: Layout, columns: list[Channel]) -> bool:
    first, second = (
        usual_step(layout, field) * (seconds_in(columns[field.place].unit) or 1.0)
        for field in (one, other)
    )
    return steps_disagree(first, second)


def steps_disagree(first: float, second: float) -> bool:
    if not (first > 0 and second > 0):
        return False
    # A column without a unit may give the same times in a unit 1000 times smaller.
    thousands = (np.log10(first) - np.log10(second)) / 3
    return bool(abs(thousands - round(thousands)) > 0.005)


def _numbers(layout: Layout, place: int) -> Values:
    texts = [row[place] for row in layout.rows]
    thousands = cells.thousands_marks(texts)
    numbers = (cells.to_number(text, thousands) for text in texts)
    values = np.array([number for number in numbers if number is not None])
    return np.asarray(values[np.abs(values) < 1e30], np.float64)


def _counts(values: Values) -> bool:
    """Steps of one, but for a dropped row or a counter that wraps."""
    return len(values) > 2 and bool(np.mean(np.diff(values) == 1) >= 0.85 and values[0] % 1 == 0)


def _rises(values: Values) -> bool:
    """Each part lies above the part before, as no ECG's does. Jitter and one restart may pass."""
    if len(values) < 3:
        return False
    lag = max(len(values) // 100, 1)
    steps = values[lag:] - values[:-lag]
    return bool(np.mean(steps < 0) <= 0.02 and np.sum(steps > 0) > np.sum(steps < 0))


def _is_even(values: Values) -> bool:
    steps = np.diff(values)
    return bool(np.mean(np.abs(steps - np.median(steps)) < np.median(steps) / 2) > 0.9)
