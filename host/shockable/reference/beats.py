"""Beats: the heart rate that a no-shock advice reports."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.reference.arithmetic import Arithmetic, Floats
from shockable.reference.checks import ASYSTOLE_UV
from shockable.reference.front import Front

SHORTEST = 64
LONGEST = 2500
MOST_AVERAGED = 4
STEPS = 8


@dataclass
class _Beats:
    arithmetic: Arithmetic
    height: float = 0
    seen: int = 0
    last: int = -LONGEST
    """From the start of the next second."""
    interval: float = 0

    def find(self, magnitudes: Floats, is_loud: bool) -> None:
        self.height = max(magnitudes.max(), self.arithmetic.cut(0.75 * self.height))
        tall = (magnitudes > self.height / 2) & is_loud
        for time in np.flatnonzero(tall).tolist():
            if time - self.last >= SHORTEST:
                if count := min(self.seen, MOST_AVERAGED):
                    total = self.interval * (count - 1) + STEPS * (time - self.last)
                    self.interval = min(self.arithmetic.cut(total / count), STEPS * LONGEST)
                self.seen += 1
                self.last = time
        self.last = max(self.last - SAMPLE_RATE_HZ, -LONGEST)

    def rate_bpm(self) -> float:
        if not self.interval:
            return 0
        interval = max(self.interval, -STEPS * self.last)
        return self.arithmetic.cut(60 * SAMPLE_RATE_HZ * STEPS / interval + 0.5)


def heart_rates(
    front: Front, noisy: Sequence[bool], arithmetic: Arithmetic, asystole_uv: int = ASYSTOLE_UV
) -> list[float]:
    """At the end of each second. A noisy second starts the count afresh."""
    beats = _Beats(arithmetic)
    rates = []
    seconds = zip(front.magnitudes, front.seconds.amplitude_uv, noisy, strict=True)
    for magnitudes, amplitude_uv, is_noisy in seconds:
        if is_noisy:
            beats = _Beats(arithmetic)
        else:
            beats.find(magnitudes, amplitude_uv >= asystole_uv)
        rates.append(beats.rate_bpm())
    return rates
