"""Samples that were taken at uneven times, and are joined by straight lines.

Uneven stamps alone do not show this: most come from rounding, or from the clock of a computer that
received even samples. So the signal is asked too. Where a stamp is late, a sample that was truly
taken late has moved further along the signal's slope, and an evenly taken one has not.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from shockable.records import limits
from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.records.source import Block, Values, spans
from shockable.records.spool import Column
from shockable.records.text.timeline import TimeColumn

_JUDGED_ROWS = 1 << 16
_FEWEST_ROWS = 50
_MANY_GAPS = 0.02
_MANY_LONE_ROWS = 20
_ROWS_IN_A_BURST = 16
# A step is bridged up to this many mean steps, within these bounds. A longer one is a gap.
_BRIDGED_STEPS, _BRIDGED_S = 20, (0.04, 0.25)
_RESTART_S = 1.0


@dataclass(frozen=True)
class UnevenLead:
    seconds: Column
    """From the first sample, and never falling."""
    values: Column
    fs: float
    """Of the even samples that `read` gives: a multiple of 250 Hz that loses no detail."""
    typical_rate_hz: float
    bridged_s: float
    restarts: int

    @property
    def length(self) -> int:
        return int(self._time_of(len(self.seconds) - 1) * self.fs + 1e-6) + 1

    def read(self, start: int, stop: int) -> Iterator[Block]:
        rows = range(len(self.seconds))
        for first, last in spans(start, stop, limits.BLOCK_VALUES // 8):
            wanted = np.arange(first, last) / self.fs
            begin = max(bisect_left(rows, wanted[0], key=self._time_of) - 1, 0)
            end = min(bisect_left(rows, last / self.fs, key=self._time_of) + 1, len(rows))
            seconds = self.seconds.read(begin, end)
            joined = np.interp(wanted, seconds, self.values.read(begin, end))
            before = np.searchsorted(seconds, wanted + 1e-9) - 1
            steps = np.diff(seconds, append=seconds[-1])
            joined[(steps[before] > self.bridged_s) & (wanted > seconds[before] + 1e-9)] = np.nan
            yield Block(joined)

    def _time_of(self, row: int) -> float:
        return float(self.seconds.read(row, row + 1)[0])


def by_own_times(
    times: Column, values: Column, timeline: TimeColumn | None, ticks_s: Sequence[float]
) -> UnevenLead | None:
    """None if the samples are even, or the times cannot place them. One of `ticks_s` must fit."""
    rows = min(len(times), _JUDGED_ROWS)
    stamps = times.read(0, rows)
    stamped = np.abs(stamps) < 1e30
    if rows < _FEWEST_ROWS or np.mean(stamped) < 0.9:
        return None
    steps = np.diff(stamps[stamped])
    if np.mean(steps > 0) < 0.4 or np.mean(steps < 0) > 0.02:
        return None
    forward = np.sort(steps[steps > 0])
    mean_step = float(np.mean(forward[: len(forward) * 99 // 100]))
    short_step = max(float(forward[len(forward) // 4]), mean_step / 4)
    rates = {tick: 1 / (short_step * tick) for tick in ticks_s if short_step > 1e-30}
    fitting = (
        t for t, fs in rates.items() if limits.LOWEST_RATE_HZ <= fs <= limits.HIGHEST_RATE_HZ
    )
    tick = next(fitting, None)
    if tick is None:
        return None
    bridged_s = float(np.clip(_BRIDGED_STEPS * mean_step * tick, *_BRIDGED_S))
    judged = np.where(stamped, stamps, np.nan), values.read(0, rows)
    if not _is_uneven(*judged, timeline, mean_step, bridged_s / tick):
        return None
    typical = 1 / (float(np.median(forward)) * tick)
    fs = SAMPLE_RATE_HZ * max(math.ceil(min(typical, rates[tick]) / SAMPLE_RATE_HZ - 0.2), 1)
    seconds, kept, restarts = _in_order(times, values, tick, bridged_s)
    return UnevenLead(seconds, kept, float(fs), typical, bridged_s, restarts)


def _is_uneven(
    stamps: Values, values: Values, timeline: TimeColumn | None, mean_step: float, bridged: float
) -> bool:
    steps = np.diff(stamps)
    usable = (steps >= 0) & (steps <= bridged)
    riddled = timeline is not None and _is_riddled(timeline, bridged)
    if timeline and not riddled:
        usable[[s.first - 1 for s in timeline.stretches[1:] if s.first < len(stamps)]] = False
    share, doubt = _share_of_lateness(steps, values, usable)
    if share > max(0.5, 4 * doubt):
        return True
    if _has_bursts(steps, mean_step):
        return False
    if timeline is None or riddled:
        return True
    if not usable.any() or np.median(steps[usable]) < timeline.period / 3:
        return False  # packets, with each row stamped as it was printed
    # Stamps that are merely rounded or noisy stay as near to one even rate as to one another.
    return timeline.wander > max(timeline.period / 2, 1.2 * float(np.std(steps[usable])))


def _is_riddled(timeline: TimeColumn, bridged: float) -> bool:
    """Short gaps that are too many to be losses: rows were thinned out, or the rate changes."""
    period, stretches = timeline.period, timeline.stretches
    short = [
        later
        for earlier, later in pairwise(stretches)
        if abs(later.origin(period) - earlier.origin(period)) * period < bridged
    ]
    lone = sum(stretch.last - stretch.first == 1 for stretch in short)
    return len(short) > max(_MANY_GAPS * stretches[-1].last, 5) or lone >= _MANY_LONE_ROWS


def _has_bursts(steps: Values, mean_step: float) -> bool:
    """Rows that were stamped as they arrived, many at once."""
    apart = np.flatnonzero(steps > mean_step / 50)
    longest = np.diff(apart, prepend=-1, append=len(steps)).max()
    return bool(len(apart) < 0.55 * len(steps) or longest >= _ROWS_IN_A_BURST)


def _share_of_lateness(
    steps: Values, values: Values, usable: NDArray[np.bool_]
) -> tuple[float, float]:
    """How much of a stamp's lateness its sample shows, from 0 to 1, and the standard error."""
    values = np.clip(values, -1e15, 1e15)
    across = steps[:-1] + steps[1:]
    found = values[1:-1] - (values[:-2] + values[2:]) / 2
    used = usable[:-1] & usable[1:] & (across > 0) & np.isfinite(found)
    expected = (steps[:-1][used] / across[used] - 0.5) * (values[2:] - values[:-2])[used]
    power = float(expected @ expected)
    if not power > 1e-6 * float(found[used] @ found[used]) or not power > 1e-100:
        return 0.0, math.inf
    share = float(expected @ found[used]) / power
    errors = expected * (found[used] - share * expected)
    # One sample must not decide, however well it fits.
    return share, max(math.sqrt(errors @ errors), float(np.max(expected**2)) / 2) / power


def _in_order(
    times: Column, values: Column, tick_s: float, bridged_s: float
) -> tuple[Column, Column, int]:
    """The rows that have a time, in seconds that never fall, and how often the clock went back."""
    seconds, kept = Column(), Column()
    origin, previous, shift, latest, restarts = math.nan, 0.0, 0.0, 0.0, 0
    for first, last in spans(0, len(times), limits.BLOCK_VALUES):
        stamps = times.read(first, last)
        stamped = np.abs(stamps) < 1e30
        if not stamped.any():
            continue
        origin = stamps[stamped][0] if math.isnan(origin) else origin
        stated = (stamps[stamped] - origin) * tick_s
        steps = np.diff(stated, prepend=previous)
        set_back = steps < -bridged_s
        shifts = shift + np.cumsum(np.where(set_back, _RESTART_S - steps, 0))
        ordered = np.maximum.accumulate(np.maximum(stated + shifts, latest))
        seconds.append(ordered)
        kept.append(np.clip(values.read(first, last)[stamped], -1e15, 1e15))
        previous, shift, latest = stated[-1], shifts[-1], ordered[-1]
        restarts += int(set_back.sum())
    return seconds, kept, restarts
