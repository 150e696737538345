"""Envelope: the steepest change in each of the first convolution's frames, before the low-pass."""

import numpy as np

from shockable.reference.arithmetic import UNITS_PER_UV, Arithmetic, Floats, delayed
from shockable.reference.trace import Trace

MEMORY = 32
FLOOR = 8 * UNITS_PER_UV
_MEAN_STEPS = 32  # in a unit


def envelope_of(signal: Floats, mean_sizes: Trace, arithmetic: Arithmetic) -> Trace:
    """A frame ends with every second output of the leveller, whose mean sizes are given."""
    at, sizes = mean_sizes.at[1::2], mean_sizes.values[1::2, 0]
    changes = np.abs(signal - delayed(signal, 2))
    peaks = np.array([frame.max() for frame in np.split(changes, at + 1)[:-1]])

    means, mean = [], 0.0
    for peak in peaks.tolist():
        mean += arithmetic.cut((_MEAN_STEPS * peak - mean) / MEMORY)
        means.append(mean)
    scales = arithmetic.cut_all(np.column_stack([2 * np.array(means) / _MEAN_STEPS, sizes]))
    peaks = peaks[:, np.newaxis]
    return Trace(at, arithmetic.cut_all(256 * peaks / (peaks + scales + FLOOR)))
