"""Pacing: pacemaker spikes and mains hum out of the raw signal, in microvolts."""

import numpy as np
from numpy.typing import NDArray

from shockable.records.signal import FULL_SCALE_UV, SAMPLE_RATE_HZ
from shockable.reference.arithmetic import Arithmetic, Floats, delayed

SPIKE_LEAST_UV = 300
REACH = 3
WARM_UP = 16  # samples after the first valid one
HUM_ONE = 1024
TONE_CLEARANCE = 2.5  # the most that a tone's crest has, in bulges of its flanks
HUM_MEMORY = 16


def find_spikes(microvolts: Floats) -> NDArray[np.bool_]:
    """Whether the sample two reaches before each is a spike."""
    far_after, after, centre, before, far_before = (
        delayed(microvolts, REACH * steps) for steps in range(5)
    )
    margin = SPIKE_LEAST_UV + np.abs(before - far_before) + np.abs(after - far_after)
    above = centre - np.maximum(before, after)
    below = np.minimum(before, after) - centre
    clearance = np.maximum(above, below)
    inner = delayed(microvolts, 1) + delayed(microvolts, 2)
    bulge = np.abs(inner - microvolts - delayed(microvolts, REACH))
    is_tone = clearance <= TONE_CLEARANCE * np.minimum(bulge, delayed(bulge, 3 * REACH))
    return np.asarray((clearance > margin) & ~is_tone)


def hum_sizes(microvolts: Floats, at: NDArray[np.int64], arithmetic: Arithmetic) -> Floats:
    """32 times the fading mean step: before the first of the samples `at`, and after each."""
    steps = np.abs(microvolts - delayed(microvolts, 1))
    sizes = [0.0]
    for pair in (steps + delayed(steps, 1))[at].tolist():
        sizes.append(arithmetic.cut(sizes[-1] * (1 - 1 / HUM_MEMORY)) + pair)
    return np.array(sizes)


def hum_taps(arithmetic: Arithmetic) -> Floats:
    """Zeros at 50 and 60 Hz, and a gain of 1 at 0 Hz."""
    fifty, sixty = ([1, -2 * np.cos(2 * np.pi * hz / SAMPLE_RATE_HZ), 1] for hz in (50, 60))
    taps = np.convolve(fifty, sixty)
    taps /= taps.sum()
    if arithmetic.rounding:
        taps = np.rint(taps * HUM_ONE) / HUM_ONE
        taps[2] += 1 - taps.sum()
    return np.asarray(taps, np.float64)


def clean(microvolts: Floats, arithmetic: Arithmetic) -> Floats:
    position = np.where(find_spikes(microvolts), 0, np.arange(1, len(microvolts) + 1))
    kept = np.append(0.0, delayed(microvolts, 2 * REACH))[np.maximum.accumulate(position)]
    summed = sum(tap * delayed(kept, age) for age, tap in enumerate(hum_taps(arithmetic)))
    return np.clip(arithmetic.cut_all(np.asarray(summed)), -FULL_SCALE_UV, FULL_SCALE_UV)
