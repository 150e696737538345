"""From a time column to one even rate, and the gaps in it.

Stamps may be rounded, even to whole seconds, or jitter, or come in bursts. So a long step is a gap
only if the stamps after it stay late, and the rate is fitted to all the stamps between gaps.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shockable.records.source import SampleRun, Values, spans
from shockable.records.spool import Column

_WINDOW = 1 << 18
_CONTEXT = 1 << 14
_ROWS_TO_CONFIRM = 250
_LARGEST_PACKET = 500
_MOST_GAPS = 500_000
_USUAL_RATES = (250, 500, 1000, 360, 200, 256, 128, 125, 100, 512, 300, 400, 1024, 2000, 4000, 8000)
# A gap of unknown length, where the clock was set back.
_RESTART_ROWS = 250


class _Stretch(NamedTuple):
    """The rows between two jumps, with the sums for a straight line through their times."""

    first: int
    last: int
    stamps: int
    mean_row: float
    mean_time: float
    row_spread: float
    joint_spread: float

    def origin(self, period: float) -> float:
        """Where its line is at row 0, in samples."""
        return self.mean_time / period - self.mean_row


@dataclass(frozen=True)
class TimeColumn:
    period: float
    """In the column's unit."""
    doubt: float
    """How far off the period may be, as a fraction of it."""
    stretches: list[_Stretch]
    wander: float
    """How far the stamps lie from that period's line, beyond what crystals drift."""

    def rounded(self, seconds_per_tick: float) -> tuple[float, "TimeColumn"]:
        """The roundest rate that the stamps allow, and this timeline at that rate."""
        fitted = 1 / (self.period * seconds_per_tick)
        usual = min(_USUAL_RATES, key=lambda rate: abs(rate - fitted))
        candidates = [usual, *(round(fitted, digits) for digits in range(6))]
        rate = next((c for c in candidates if abs(c - fitted) <= self.doubt * fitted), fitted)
        return float(rate), replace(self, period=self.period * fitted / rate)

    def runs(self) -> tuple[list[SampleRun], int]:
        """The rows placed in time, and how often the time went back."""
        runs, restarts, missing = [], 0, 0
        base = self.stretches[0].origin(self.period)
        for stretch in self.stretches:
            # The origins rise from one stretch to the next by the samples missing between them.
            origin = stretch.origin(self.period)
            if origin - base - missing < -_ROWS_TO_CONFIRM / 10:
                restarts += 1
                base = origin - missing - _RESTART_ROWS
            missing = max(missing, round(origin - base))
            runs.append(
                SampleRun(stretch.first + missing, stretch.first, stretch.last - stretch.first)
            )
        return runs, restarts


def fit_timeline(times: Column) -> TimeColumn | None:
    """None if the times do not rise at one rate. A row without a time follows the one before."""
    starts, step = [0], 0.0
    for first, last in spans(0, len(times), _WINDOW):
        rows, values = _stamped(times, max(first - _CONTEXT, 0), min(last + _CONTEXT, len(times)))
        jumps, longest_step = _jumps(rows, values)
        starts += [row for row in jumps if first <= row < last]
        step = max(step, longest_step)
        if len(starts) > _MOST_GAPS:
            return None
    stretches = [_stretch(times, first, last) for first, last in pairwise([*starts, len(times)])]
    spread = sum(stretch.row_spread for stretch in stretches)
    period = sum(stretch.joint_spread for stretch in stretches) / spread if spread else 0.0
    if not 1e-30 < period < 1e30:
        return None

    squares = sum(
        float(np.sum((values - stretch.mean_time - period * (rows - stretch.mean_row)) ** 2))
        for stretch in stretches
        for rows, values in _pieces(times, stretch.first, stretch.last)
    )
    scatter = math.sqrt(squares / sum(stretch.stamps for stretch in stretches))
    duration = period * max(stretch.last - stretch.first for stretch in stretches)
    # Two crystals drift apart by up to a part in ten thousand.
    wander = scatter - 1e-4 * duration
    if not wander <= 5 * period + step:
        return None
    return TimeColumn(period, min(scatter / duration, 0.02) + 1e-8, stretches, wander)


def _stamped(times: Column, first: int, last: int) -> tuple[NDArray[np.intp], Values]:
    values = times.read(first, last)
    rows = np.flatnonzero(np.abs(values) < 1e30)
    return rows + first, values[rows]


def _pieces(times: Column, first: int, last: int) -> Iterator[tuple[NDArray[np.intp], Values]]:
    return (_stamped(times, begin, end) for begin, end in spans(first, last, _WINDOW))


def _jumps(rows: NDArray[np.intp], values: Values) -> tuple[list[int], float]:
    """The rows at which the time jumps, and the longest step that is no jump."""
    apart = np.diff(rows)
    steps = np.diff(values) / apart
    if not np.any(steps > 0):
        return [], 0.0
    period = _rough_period(rows, values, steps)
    longest = max(float(np.quantile(steps[steps > 0], 0.9, method="lower")), 0.9 * period)
    excess = (steps - period) * apart
    suspects = np.flatnonzero((excess > 1.5 * longest - period) | (excess < -1.5 * longest))
    if _is_rounding(suspects, steps[suspects], longest):
        return [], longest
    lateness = values - values[0] - period * (rows - rows[0])
    jumps = []
    for at in suspects.tolist():
        reach = (
            int(min(max(_ROWS_TO_CONFIRM, 4 * abs(excess[at]) / period) / apart[at], _CONTEXT)) + 1
        )
        before, after = lateness[max(at + 1 - reach, 0) : at + 1], lateness[at + 1 : at + 1 + reach]
        if (np.median(after) - np.median(before)) / excess[at] > 0.5:
            jumps.append(int(rows[at + 1]))
    bridged = steps[np.setdiff1d(suspects, np.searchsorted(rows, jumps) - 1)]
    # Steps that recur, as between packets, are the clock's grain; a lone stall is not.
    return jumps, max(longest, float(np.median(bridged))) if len(bridged) >= 8 else longest


def _rough_period(rows: NDArray[np.intp], values: Values, steps: Values) -> float:
    def slope(longest_lag: int) -> float:
        lag = max(min(len(values) // 8, longest_lag), 1)
        return float(np.median((values[lag:] - values[:-lag]) / (rows[lag:] - rows[:-lag])))

    middle = np.median(steps)
    usual = steps[np.abs(steps - middle) < 0.4 * middle]
    # Rows stamped as their packet arrives are evenly spaced too, but far closer than the samples.
    if len(usual) >= 0.9 * len(steps) and slope(_LARGEST_PACKET) < 3 * middle:
        return float(usual.mean())
    overall = slope(_CONTEXT)
    return overall if overall > 0 else float(steps[steps > 0].sum() / len(steps))


def _is_rounding(suspects: NDArray[np.intp], steps: Values, usual: float) -> bool:
    """977 Hz in whole milliseconds has a step of 2 at even intervals, and loses no sample."""
    decimal = abs(math.log10(usual) - round(math.log10(usual))) < 1e-3
    doubled = len(steps) >= 4 and bool(np.all(np.abs(steps / usual - 2) < 0.01))
    return decimal and doubled and int(np.ptp(np.diff(suspects))) <= 1


def _stretch(times: Column, first: int, last: int) -> _Stretch:
    origin, totals = math.nan, np.zeros(5)
    for rows, values in _pieces(times, first, last):
        if len(rows):
            origin = float(values[0]) if math.isnan(origin) else origin
            x, y = (rows - first).astype(np.float64), values - origin
            totals += len(x), x.sum(), y.sum(), (x * x).sum(), (x * y).sum()
    count, x_sum, y_sum, xx, xy = totals.tolist()
    x_mean, y_mean = x_sum / max(count, 1), y_sum / max(count, 1)
    spreads = xx - x_sum * x_mean, xy - x_sum * y_mean
    return _Stretch(first, last, int(count), first + x_mean, origin + y_mean, *spreads)
