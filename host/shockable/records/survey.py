"""A first pass over a lead, for what its header cannot be trusted to say."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shockable.records.source import Block, Range, Values

_STRETCH_S = 30
_PROBES_PER_S = 25
_DWELL_S = 0.02
_NARROW_RANGE_UV = 9_000
_LARGEST_DRIFT_UV = 25_000
_CENTRED_UV = 16_000.0


@dataclass(frozen=True)
class Survey:
    rails: dict[Range, Range]
    """For each range that the header states, the one that counts as the converter's."""
    knots: Values
    """Input positions of `levels`."""
    levels: Values
    """The offset to take off so that the lead fits 16 bits; one value if it is steady."""
    amplitude_uv: float
    """Peak to peak in a lively stretch; NaN if no sample is valid."""
    jumpy: dict[Range, float]
    """The stated ranges in which the samples may wrap, and the width at which they would."""


@dataclass
class _RangeUse:
    """How the samples sit in a stated range."""

    stated: Range
    dwell: int
    lowest: float = math.inf
    highest: float = -math.inf
    clipped: bool = False
    has_invalid: bool = False
    largest_step: float = 0.0

    def add(self, values: Values, earlier: Values) -> None:
        lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
        self.lowest = float(np.fmin(self.lowest, lowest))
        self.highest = float(np.fmax(self.highest, highest))
        self.has_invalid = self.has_invalid or bool(np.isnan(values).any())
        steps = np.diff(values)
        self.largest_step = np.fmax.reduce(np.abs(steps, out=steps), initial=self.largest_step)
        if not self.clipped and (lowest <= self.stated[0] or highest >= self.stated[1]):
            joined = np.concatenate([earlier, values])
            at = np.flatnonzero((joined <= self.stated[0]) | (joined >= self.stated[1]))
            self.clipped = bool(np.any(at[self.dwell :] - at[: -self.dwell] == self.dwell))

    def wrap_width(self) -> float:
        """Samples that wrap fill their range, which a table does not state."""
        filled, stated = self.highest - self.lowest, self.stated[1] - self.stated[0]
        return stated if 0.8 * stated <= filled <= stated else filled

    def converter(self) -> Range:
        """Samples past a range disprove it. So do peaks that touch it and never stay, in a range
        too narrow for an ECG converter or touched at both ends: the writer fitted it to them."""
        low, high = self.stated
        exceeded = self.lowest < low or self.highest > high
        slack = (high - low) / 200
        touches = (self.lowest <= low + slack) + (self.highest >= high - slack)
        # In WFDB a stay on the lowest code reads as invalid, so it does not show as clipping.
        filled = touches == 2 and not self.has_invalid
        fitted = not self.clipped and (filled or (touches and high - low < _NARROW_RANGE_UV))
        return (-math.inf, math.inf) if exceeded or fitted else self.stated


def survey(blocks: Iterable[Block], fs: float, first: int) -> Survey:
    """`first` is the position in the file of the first block."""
    stride = max(round(fs / _PROBES_PER_S), 1)
    per_stretch = _STRETCH_S * _PROBES_PER_S
    dwell = max(round(_DWELL_S * fs), 2)
    uses: dict[Range, _RangeUse] = {}
    stretches: list[tuple[float, float]] = []
    probes, earlier, seen = np.empty(0), np.empty(0), 0
    for values, stated in blocks:
        uses.setdefault(stated, _RangeUse(stated, dwell)).add(values, earlier)
        earlier = np.concatenate([earlier, values[-dwell:]])[-dwell:]
        picked = values[-seen % stride :: stride]
        on_rail = (picked == stated[0]) | (picked == stated[1])
        probes = np.concatenate([probes, np.where(on_rail, np.nan, picked)])
        seen += len(values)
        while len(probes) >= 2 * per_stretch:
            stretches.append(_level_and_swing(probes[:per_stretch]))
            probes = probes[per_stretch:]
    stretches.append(_level_and_swing(probes))

    levels, swings = np.array(stretches).T
    known = ~np.isnan(levels)
    knots = first + (np.flatnonzero(known) + 0.5) * per_stretch * stride
    amplitude = _upper_quartile(swings[known])
    rails = {stated: use.converter() for stated, use in uses.items()}
    jumpy = {
        stated: use.wrap_width()
        for stated, use in uses.items()
        if 0 < use.wrap_width() < 2 * use.largest_step < math.inf
    }
    return Survey(rails, knots, _offsets(levels[known]), amplitude, jumpy)


def _upper_quartile(values: Values) -> float:
    if len(values) > 1:
        return float(np.percentile(values, 75))
    return float(values[0]) if len(values) else math.nan


def _level_and_swing(probes: Values) -> tuple[float, float]:
    valid = np.sort(probes[np.isfinite(probes)])
    if not len(valid):
        return math.nan, math.nan
    outliers = len(valid) // 200
    return valid[len(valid) // 2], valid[-1 - outliers] - valid[outliers]


def _offsets(levels: Values) -> Values:
    if len(levels) > 2:
        # An excursion of up to a minute is an artefact, which should saturate, and no offset.
        medians = np.median(sliding_window_view(levels, 5 if len(levels) > 4 else 3), axis=1)
        nearby = np.pad(medians, (len(levels) - len(medians)) // 2, "edge")
        levels = np.where(np.abs(levels - nearby) > _LARGEST_DRIFT_UV, nearby, levels)
    if np.all(np.abs(levels) <= _CENTRED_UV):
        return np.zeros(1)
    middle = np.round(np.median(levels), -3)
    return np.array([middle]) if np.all(np.abs(levels - middle) <= _CENTRED_UV) else levels
