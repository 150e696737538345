"""Any rate to 250 Hz, a block at a time.

The kernel is a Kaiser-windowed sinc. Inputs and coefficients are whole numbers held in float64, so
every sum is exact and no sample depends on where the blocks were cut or on the BLAS in use.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from shockable.records import limits
from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.records.source import Values, spans

Flags = NDArray[np.uint8]
MISSING, LOW_RAIL, HIGH_RAIL = 1, 2, 4

_Value = TypeVar("_Value", bound=np.generic)
_ZERO_CROSSINGS = 10
_KAISER_BETA = 5.0
_MOST_PHASES = 256
_STEPS_PER_UV = 64
_UNITY = 1 << 22
_LARGEST_UV = 1 << 22  # 2^22 uV * 2^6 * 2^22 * (sum of |taps| < 4) stays under 2^53


class Resampler:
    """Output k lies at input position k * down / up, counted from the start of the file."""

    def __init__(self, fs: float, input_length: int) -> None:
        ratio = _inputs_per_output(fs)
        self._down, self._up = ratio.numerator, ratio.denominator
        self._input_length = input_length
        self.length = -(-input_length * self._up // self._down)
        self._stretch = max(float(ratio), 1.0)
        self._reach = math.ceil(_ZERO_CROSSINGS * self._stretch)
        # Twice the kernel's reach: a missing input under it takes its nearest valid neighbour.
        self._margin = 0 if ratio == 1 else 2 * self._reach + 2
        self._phases = min(self._up, _MOST_PHASES)

    def inputs_for(self, start: int, stop: int) -> tuple[int, int]:
        """The span of the input that `run` needs for these outputs."""
        first, last = self._padded_inputs(start, stop)
        return max(first, 0), min(last, self._input_length)

    def run(
        self, blocks: Iterable[tuple[Values, Flags]], start: int, stop: int
    ) -> Iterator[tuple[Values, Flags]]:
        """An output carries the flags of the inputs that are nearest to it."""
        if self._down == self._up:
            yield from blocks
            return
        kernel = _kernel(self._reach, self._phases, self._stretch)
        pending = iter(blocks)
        values, flags = np.empty(0), np.empty(0, np.uint8)
        held_from = self.inputs_for(start, stop)[0]
        step = limits.BLOCK_VALUES // 4 * self._up // max(self._down, self._up)
        for begin, end in spans(start, stop, step):
            first, last = self.inputs_for(begin, end)
            values, flags = values[first - held_from :], flags[first - held_from :]
            held_from = first
            while len(values) < last - first:
                more_values, more_flags = next(pending)
                values = np.concatenate([values, more_values])
                flags = np.concatenate([flags, more_flags])
            origin, padded_last = self._padded_inputs(begin, end)
            padding = (first - origin, padded_last - last)
            positions = np.arange(begin, end, dtype=np.int64) * self._down - origin * self._up
            yield (
                self._filter(_padded(values[: last - first], *padding), positions, kernel),
                self._spread(_padded(flags[: last - first], *padding), positions),
            )

    def _padded_inputs(self, start: int, stop: int) -> tuple[int, int]:
        first = start * self._down // self._up - self._margin
        return first, (stop - 1) * self._down // self._up + self._margin + 1

    def _filter(self, values: Values, positions: NDArray[np.int64], kernel: Values) -> Values:
        steps = np.rint(
            np.clip(with_gaps_filled(values), -_LARGEST_UV, _LARGEST_UV) * _STEPS_PER_UV
        )
        windows = sliding_window_view(steps, kernel.shape[1])
        sums = np.empty(len(positions))
        if self._phases == self._up:
            for index, position in enumerate(positions[: self._up].tolist()):
                row, phase = divmod(position, self._up)
                same_phase = sums[index :: self._up]
                rows = windows[row + 1 - self._reach :: self._down][: len(same_phase)]
                same_phase[:] = rows @ kernel[phase]
        else:
            for begin, end in spans(0, len(sums), (1 << 16) // kernel.shape[1]):
                at, remainders = np.divmod(positions[begin:end], self._up)
                taps = kernel[remainders * self._phases // self._up]
                sums[begin:end] = np.einsum("ij,ij->i", windows[at + 1 - self._reach], taps)
        return sums / (_UNITY * _STEPS_PER_UV)

    def _spread(self, flags: Flags, positions: NDArray[np.int64]) -> Flags:
        spread = np.zeros(len(positions), np.uint8)
        if flags.any():
            width = max(self._down, self._up)
            first = -((width - 2 * positions) // (2 * self._up))
            last = (2 * positions + width) // (2 * self._up)
            for flag in (MISSING, LOW_RAIL, HIGH_RAIL):
                seen = np.concatenate([[0], np.cumsum(flags & flag)])
                spread[seen[last + 1] > seen[first]] |= flag
        return spread


@lru_cache(maxsize=8)
def _inputs_per_output(fs: float) -> Fraction:
    return Fraction(fs).limit_denominator(100_000) / SAMPLE_RATE_HZ


@lru_cache(maxsize=8)
def _kernel(reach: int, phases: int, stretch: float) -> Values:
    offsets = (np.arange(1 - reach, reach + 1) - np.arange(phases)[:, None] / phases) / stretch
    inside = np.clip(1 - (offsets / _ZERO_CROSSINGS) ** 2, 0, None)
    shape = np.sinc(offsets) * np.i0(_KAISER_BETA * np.sqrt(inside)) * (inside > 0)
    kernel: Values = np.rint(shape / shape.sum(axis=1, keepdims=True) * _UNITY)
    # Every phase passes DC exactly, or an electrode offset would turn into a ripple.
    kernel[:, reach - 1] += _UNITY - kernel.sum(axis=1)
    return kernel


def _padded(values: NDArray[_Value], before: int, after: int) -> NDArray[_Value]:
    """With copies of its ends. np.pad would take as long as filtering a short lead does."""
    return np.concatenate([values[:1].repeat(before), values, values[-1:].repeat(after)])


def with_gaps_filled(values: Values) -> Values:
    """Give each NaN its nearest valid value, so that a gap does not ring into its neighbours."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    valid, holes = np.flatnonzero(~missing), np.flatnonzero(missing)
    if not len(valid):
        return np.zeros_like(values)
    following = np.searchsorted(valid, holes)
    before, after = valid[np.maximum(following - 1, 0)], valid[following.clip(max=len(valid) - 1)]
    filled = values.copy()
    filled[holes] = values[np.where(holes - before <= after - holes, before, after)]
    return filled
