"""Leveller: the filtered signal at 96 Hz, squeezed into 8 bits relative to its recent size."""

import numpy as np

from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.reference.arithmetic import UNITS_PER_UV, Arithmetic, Floats, delayed
from shockable.reference.trace import Trace

RATE_HZ = 96
MEMORY = 64
FLOOR = 8 * UNITS_PER_UV
EVERY_FOURTH = slice(1, None, 4)
_MEAN_STEPS = 64  # in a unit


def level_out(level: Floats, arithmetic: Arithmetic) -> tuple[Trace, Trace]:
    """The output, and the mean size that each value was held against."""
    ticks = np.arange((len(level) - 1) * RATE_HZ // SAMPLE_RATE_HZ + 1) * SAMPLE_RATE_HZ
    at = -(-ticks // RATE_HZ)
    lateness = (at * RATE_HZ - ticks) * arithmetic.coefficient(1 / RATE_HZ)
    values = level[at] - arithmetic.cut_all((level - delayed(level, 1))[at] * lateness)
    sizes = np.abs(values)

    means, mean = [], 0.0
    for seen, size in enumerate(sizes.tolist(), 1):
        mean += arithmetic.cut((_MEAN_STEPS * size - mean) / min(seen, MEMORY))
        means.append(mean)
    mean_sizes = np.array(means) / _MEAN_STEPS
    whole = sizes + arithmetic.cut_all(2 * mean_sizes) + FLOOR
    squeezed = arithmetic.nearest_all(127.5 * sizes / whole)
    output = np.sign(values) * squeezed
    return Trace(at, output[:, np.newaxis]), Trace(at, mean_sizes[:, np.newaxis])
