"""Input: a converter's samples without their offset, at 250 Hz."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import i0

from shockable.records.signal import INVALID, SAMPLE_RATE_HZ
from shockable.reference.arithmetic import Arithmetic, Floats

MISSING = -(2**31)
WIDEST_UV = 2**29
FULL_SCALE_UV = 32767
LOBES = 4
KAISER_BETA = 8.2
STEPS_A_LOBE = 64
ONE = 4096
_LOW, _HIGH, _INVALID = 1, 2, 3


def windowed_sinc(lobes: Floats) -> Floats:
    window = i0(KAISER_BETA * np.sqrt(np.maximum(1 - (lobes / LOBES) ** 2, 0))) / i0(KAISER_BETA)
    return np.asarray(np.sinc(lobes) * window)


def convert(
    raw_uv: NDArray[np.int32], rate_hz: int, rails_uv: tuple[int, int], arithmetic: Arithmetic
) -> Floats:
    stretch = max(rate_hz // SAMPLE_RATE_HZ, 1)
    levels, faults = _without_offset(raw_uv, rate_hz, stretch, rails_uv, arithmetic)
    delay, taps = LOBES * stretch - 1, 2 * LOBES * stretch

    times = np.arange((len(raw_uv) - 1) * SAMPLE_RATE_HZ // rate_hz + 1) * rate_hz
    newest = -(-times // SAMPLE_RATE_HZ)
    late = (newest * SAMPLE_RATE_HZ - times)[:, np.newaxis]
    ages = np.arange(taps)
    if arithmetic.rounding:
        past = np.floor(late * 131 / 32768 * STEPS_A_LOBE / stretch + 0.5) / STEPS_A_LOBE
        weights = np.rint(ONE * windowed_sinc((ages - delay) / stretch - past)) / ONE
    else:
        weights = windowed_sinc((ages - delay - late / SAMPLE_RATE_HZ) / stretch)
    windows = np.append(np.zeros(taps), levels)[taps + newest[:, np.newaxis] - ages]
    middle = windows[:, delay]
    change = (weights * (windows - middle[:, np.newaxis])).sum(axis=1) / stretch
    filtered = np.clip(middle + arithmetic.cut_all(change), -FULL_SCALE_UV, FULL_SCALE_UV)

    due = np.append(np.zeros(delay, np.int64), faults)
    is_first = np.diff(newest, prepend=-1) > 0
    worst = np.where(due[newest + 1] > 0, due[newest], 0)
    since_last = np.append(0, newest[is_first][:-1] + 1)
    if len(newest):
        worst[is_first] = np.maximum.reduceat(due[: newest[-1] + 1], since_last)
    return np.asarray(np.choose(worst, [filtered, -FULL_SCALE_UV, FULL_SCALE_UV, INVALID]))


def _without_offset(
    raw_uv: NDArray[np.int32],
    rate_hz: int,
    stretch: int,
    rails_uv: tuple[int, int],
    arithmetic: Arithmetic,
) -> tuple[Floats, NDArray[np.int64]]:
    """Each sample's level, which a faulty one holds from before, and its fault."""
    low, high = max(rails_uv[0], -WIDEST_UV), min(rails_uv[1], WIDEST_UV)
    levels, faults = np.zeros(len(raw_uv)), np.zeros(len(raw_uv), np.int64)
    offset = drift = level = 0.0
    last_good = -rate_hz
    for at, value in enumerate(raw_uv.tolist()):
        if at - last_good - 1 > rate_hz // 8:
            offset = value - level
        if value == MISSING:
            faults[at] = _INVALID
        elif not low < value < high:
            faults[at] = _LOW if value <= low else _HIGH
        elif abs(value - offset) >= FULL_SCALE_UV:
            faults[at] = _LOW if value < offset else _HIGH
        else:
            level, last_good = value - offset, at
            drift += level / (1024 * stretch)
            moved = arithmetic.cut(drift)
            offset, drift = offset + moved, drift - moved
        levels[at] = level
    return levels, faults
