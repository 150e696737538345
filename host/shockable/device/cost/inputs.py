"""The signals that the benchmark pushes: two ordinary ones, and the dearest that are known."""

import numpy as np

from shockable.records import synthetic
from shockable.records.signal import FULL_SCALE_UV, SAMPLE_RATE_HZ, Samples, to_samples

SECONDS = 12
_LENGTH = SECONDS * SAMPLE_RATE_HZ


def square_wave(period: int, height_uv: int = FULL_SCALE_UV, length: int = _LENGTH) -> Samples:
    return np.where(np.arange(length) % period < period / 2, height_uv, -height_uv).astype(np.int16)


def bench_inputs() -> dict[str, Samples]:
    seconds = np.arange(_LENGTH) / SAMPLE_RATE_HZ
    return {
        "sinus": synthetic.sinus(SECONDS),
        "fibrillation": synthetic.fibrillation(SECONDS),
        "full-scale square": square_wave(5),
        "20 Hz sine": to_samples(1000 * np.sin(2 * np.pi * 20 * seconds)),
    }
