"""What each format's reader gives: a lead at its own rate, to be read in blocks."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shockable.records import limits
from shockable.records.signal import OwnClock, Period

Values = NDArray[np.float64]
Range = tuple[float, float]
UNBOUNDED: Range = (-math.inf, math.inf)


class Block(NamedTuple):
    microvolts: Values
    """NaN is invalid."""
    converter: Range = UNBOUNDED
    """The lowest and highest value that the header allows in this block."""


class SampleRun(NamedTuple):
    """Samples that follow one another without a gap."""

    slot: int
    """Where the first lies in time, in samples."""
    stored: int
    """How many samples the file holds before it."""
    length: int


class DeviceLog(NamedTuple):
    """What a defibrillator records beside a lead, in seconds on its own clock."""

    first_sample_s: float = 0.0
    compressions: tuple[Period, ...] = ()
    shocks_s: tuple[float, ...] = ()


@dataclass(frozen=True)
class Source:
    index: int
    name: str
    fs: float
    length: int
    read: Callable[[int, int], Iterator[Block]]
    """Gives every sample from a start up to a stop, both within the length."""
    frame_rate_hz: float | None = None
    """WFDB counts time in frames, which may hold several samples of a lead."""
    log: DeviceLog = DeviceLog()  # noqa: RUF009
    own_clock: OwnClock | None = None


def spans(start: int, stop: int, step: int) -> Iterator[tuple[int, int]]:
    step = max(step, 1)
    for first in range(start, stop, step):
        yield first, min(first + step, stop)


def gap(length: int) -> Iterator[Block]:
    for first, stop in spans(0, length, limits.BLOCK_VALUES):
        yield Block(np.full(stop - first, np.nan))


def scaled_range(low: float, high: float, zero: float, scale: float) -> Range:
    """Converter codes to microvolts, by the same arithmetic as samples so that they compare."""
    ends = (low - zero) * scale, (high - zero) * scale
    return min(ends), max(ends)


def place_runs(
    runs: Sequence[SampleRun], read: Callable[[int, int], Iterator[Block]], start: int, stop: int
) -> Iterator[Block]:
    """A span of time, from stored samples that `read` gives, with the gaps between runs invalid."""
    for index in range(max(bisect_right(runs, start, key=_slot) - 1, 0), len(runs)):
        slot, stored, length = runs[index]
        if slot >= stop:
            break
        first, last = max(start, slot), min(stop, slot + length)
        if first < last:
            yield from gap(first - start)
            yield from read(stored + first - slot, stored + last - slot)
            start = last
    yield from gap(stop - start)


def _slot(run: SampleRun) -> int:
    return run.slot
