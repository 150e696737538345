"""Samples that overflowed their integers, and so jump from one end of the range to the other.

A wrapped QRS complex looks like a burst of fibrillation, so it must not reach the detector.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from shockable.records.source import Block, Range, Values

_FEWEST_SIGNS = 3
_STORM_JUMPS, _STORM_S = 4, 0.1
# As a share of the range. A steeper step may hide a whole turn.
_STEEPEST_STEP = 0.35
# The detector bridges a short gap, and a rhythm without its complexes can look like fibrillation.
_DOUBT_S = 1.0


@dataclass
class _Evidence:
    """Steps of over half the range. A steep QRS, a pacing spike or clipping has them too."""

    width: float
    storm: int
    jumps: int = 0
    upward: int = 0
    downward: int = 0
    storms: int = 0
    earlier: Values = field(default_factory=lambda: np.full(1, np.nan))

    def add(self, values: Values) -> None:
        values = np.concatenate([self.earlier, values])
        reach = 2 * self.storm
        self.earlier = values[-2 * reach - 1 :]
        steps = np.diff(values) / self.width
        every = np.flatnonzero(np.abs(steps) > 0.5)
        rank = np.flatnonzero((every >= reach) & (every < len(steps) - reach))
        at = every[rank]
        self.jumps += len(at)

        # The signal runs into one end, and comes out of the other at much the same slope.
        sign, rest = np.sign(steps[at]), 1 - np.abs(steps[at])
        slopes = -sign * np.array([steps[at - 1], steps[at + 1]])
        runs_on = (slopes.min(axis=0) > rest / 4) & (slopes.max(axis=0) < np.minimum(4 * rest, 0.5))
        # Or only a complex's tip is past the end, and the next step comes back.
        tip = (slopes.max(axis=0) > 1 - _STEEPEST_STEP) & (
            slopes.min(axis=0) > np.maximum(rest, 0.05)
        )
        runs_on |= tip & (slopes.min(axis=0) < 0.5)  # or it only alternates between the ends
        runs_on &= rest < _STEEPEST_STEP  # or noise that fills the range would pass
        self.upward += int(np.sum(runs_on & (sign > 0)))
        self.downward += int(np.sum(runs_on & (sign < 0)))

        # A steep complex goes round several times, with calm on either side.
        close = np.searchsorted(every, at + self.storm) - rank
        around = np.searchsorted(every, at + reach) - np.searchsorted(every, at - self.storm)
        self.storms += int(close[(close >= _STORM_JUMPS) & (around == close)].sum())

    @property
    def is_convincing(self) -> bool:
        smooth = 2 * min(self.upward, self.downward)
        enough = smooth >= 2 * _FEWEST_SIGNS or self.storms >= _FEWEST_SIGNS * _STORM_JUMPS
        return enough and smooth + self.storms >= self.jumps / 3


def find_wraps(
    blocks: Iterable[Block], fs: float, widths: Mapping[Range, float]
) -> dict[Range, float]:
    """Those of the suspected `widths`, by stated range, at which the samples do wrap."""
    storm = round(_STORM_S * fs)
    evidence = {stated: _Evidence(width, storm) for stated, width in widths.items()}
    for values, stated in blocks:
        if stated in evidence:
            evidence[stated].add(values)
    return {stated: each.width for stated, each in evidence.items() if each.is_convincing}


def unwrapped(blocks: Iterable[Block], fs: float, widths: Mapping[Range, float]) -> Iterator[Block]:
    """The turns are added back. Where they cannot be counted, the samples are invalid."""
    doubt = round(_DOUBT_S * fs)
    previous, slope, turns, doubted = np.nan, 0.0, 0.0, -doubt
    for values, stated in blocks:
        if stated not in widths:
            previous = np.nan
            yield Block(values, stated)
            continue
        steps = np.diff(values, prepend=previous) / widths[stated]
        wraps, places = np.rint(steps), np.arange(len(values))
        slopes = steps - wraps
        bends = np.diff(slopes, prepend=slope)
        steep = (np.abs(slopes) > _STEEPEST_STEP) | (np.abs(bends) > _STEEPEST_STEP)
        slope = slopes[-1]
        # The count starts afresh wherever it was lost, so that errors do not add up.
        lost = np.maximum.accumulate(np.where(steep | np.isnan(steps), places, -1))
        counts = np.cumsum(np.nan_to_num(wraps))
        counts -= np.where(lost < 0, -turns, counts[lost])
        last_steep = np.maximum.accumulate(np.where(steep, places, doubted))
        previous, turns, doubted = values[-1], counts[-1], last_steep[-1] - len(values)
        yield Block(np.where(places - last_steep < doubt, np.nan, values - counts * widths[stated]))
