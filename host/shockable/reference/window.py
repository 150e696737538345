"""Window: each second's features, and what the last four usable seconds have in common."""

import numpy as np

from shockable.reference.arithmetic import Arithmetic, Floats
from shockable.reference.front import Seconds
from shockable.reference.rate import rate_from_slopes

SECONDS = 4
SMALL_UV = 400
PER_HALF_WAVE = 12
SLOPE_RATE = 4  # its place among the measures


def measure(seconds: Seconds, arithmetic: Arithmetic) -> Floats:
    """A row of measures for each second."""
    sums = zip(seconds.level_sum.tolist(), seconds.slope_sum.tolist(), strict=True)
    rates = np.array([rate_from_slopes(level, slope, arithmetic) for level, slope in sums])
    columns = [
        seconds.count1,
        seconds.count2,
        seconds.count3,
        PER_HALF_WAVE * seconds.half_waves,
        rates / 4,
        seconds.level_sum / (4 * (seconds.amplitude_uv + 1)),
        SMALL_UV - seconds.amplitude_uv,
        np.full(len(rates), 255.0),
    ]
    return np.clip(arithmetic.cut_all(np.column_stack(columns)), 0, 255)


def summarise(frames: Floats, seconds: int, frames_a_second: int, arithmetic: Arithmetic) -> Floats:
    """For each second, the mean and then the maximum of each channel."""
    shape = (seconds, frames_a_second, frames.shape[1])
    by_second = frames[: seconds * frames_a_second].reshape(shape)
    return np.hstack([arithmetic.nearest_all(by_second.mean(axis=1)), by_second.max(axis=1)])


def median_amplitude(amplitudes_uv: list[float]) -> float:
    """The higher, of two middle ones."""
    return sorted(amplitudes_uv)[len(amplitudes_uv) // 2]


def counts_over_10_s(measures: Floats, arithmetic: Arithmetic) -> list[float]:
    """From the window's rows of measures: the three counts over 10 s."""
    sums = measures[:, :3].sum(axis=0).tolist()
    return [arithmetic.cut(10 * count / len(measures)) for count in sums]
