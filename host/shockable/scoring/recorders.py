"""A lead as another recorder would have given it: through a narrower band, or at a lower rate."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import signal

from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Samples, to_samples
from shockable.scoring.measures import Floats, hold_last_valid


def _through_band(low_hz: float, high_hz: float, microvolts: Floats) -> Floats:
    """Forwards only, as a device must filter, so the phase is distorted too."""
    sections = signal.butter(2, [low_hz, high_hz], "bandpass", fs=SAMPLE_RATE_HZ, output="sos")
    return np.asarray(signal.sosfilt(sections, microvolts - microvolts[0]))


def _at_rate(rate_hz: int, microvolts: Floats) -> Floats:
    stored = signal.resample_poly(microvolts, rate_hz, SAMPLE_RATE_HZ, padtype="edge")
    restored = signal.resample_poly(stored, SAMPLE_RATE_HZ, rate_hz, padtype="edge")
    return np.asarray(restored[: len(microvolts)])


RECORDERS: dict[str, Callable[[Floats], Floats]] = {
    "pass band 1-30 Hz": partial(_through_band, 1, 30),
    "pass band 0.67-20 Hz": partial(_through_band, 0.67, 20),
    "recorded at 100 Hz": partial(_at_rate, 100),
}


def record(recorder: str, lead: Samples) -> Samples:
    """The whole lead, so that no strip starts with a filter's transient. Invalid stays invalid."""
    return np.where(lead == INVALID, lead, to_samples(RECORDERS[recorder](hold_last_valid(lead))))
