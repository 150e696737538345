"""Checks: invalid and saturated samples, and the limits that mark noise and asystole."""

import numpy as np
from numpy.typing import NDArray

from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Rails, Samples
from shockable.reference.arithmetic import UNITS_PER_UV, Floats, delayed

SLEW_UV_PER_MS = 400
SLEW_LIMIT = SLEW_UV_PER_MS * 1000 / SAMPLE_RATE_HZ * UNITS_PER_UV
ASYSTOLE_UV = 150
HUM_SLOPE_OVER_LEVEL = 0.75  # that of a sine wave at 30.6 Hz
HELD_MARGIN = 3


def first_valid(samples: Samples) -> int:
    """The index of the first valid sample, or the length if there is none."""
    return int(np.argmax(np.append(samples != INVALID, True)))


def hold(samples: Samples) -> Floats:
    """Each invalid sample replaced by the last valid one, or by 0 before the first."""
    position = np.where(samples != INVALID, np.arange(1, len(samples) + 1), 0)
    return np.append(0.0, samples)[np.maximum.accumulate(position)]


def lead_is_off(samples: Samples, period: int) -> list[bool]:
    """At the end of each period: whether two invalid samples in a row have come, and no period
    has ended on a valid one since."""
    invalid = samples == INVALID
    gap = np.append(False, invalid[1:] & invalid[:-1])
    answers = [False]
    for stop in range(period, len(samples) + 1, period):
        answers.append(bool(invalid[stop - 1] and (answers[-1] or gap[stop - period : stop].any())))
    return answers[1:]


def saturated(samples: Samples, rails_uv: Rails) -> NDArray[np.bool_]:
    return np.asarray((samples != INVALID) & ((samples <= rails_uv[0]) | (samples >= rails_uv[1])))


def held_errors(
    invalid: Floats, clipped: Floats, hum_size: Floats, most_held: float = np.inf
) -> Floats:
    """For each second, the level sum that its held and clipped samples could make of the hum."""
    held = np.minimum(delayed(invalid, 1) + invalid + clipped, most_held)
    return np.where(held > 0, (held + HELD_MARGIN) * hum_size, 0)
