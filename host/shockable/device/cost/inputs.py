"""The signals that the benchmark pushes: two ordinary ones, the dearest known, and records."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from shockable.errors import ShockableError
from shockable.records import synthetic
from shockable.records.read import read_signals
from shockable.records.signal import FULL_SCALE_UV, SAMPLE_RATE_HZ, Samples, Signal, to_samples

SPAN_S = 10  # the rules' work repeats with this period
SECONDS = 12
_LENGTH = SECONDS * SAMPLE_RATE_HZ


def square_wave(period: int, height_uv: int = FULL_SCALE_UV, length: int = _LENGTH) -> Samples:
    return np.where(np.arange(length) % period < period / 2, height_uv, -height_uv).astype(np.int16)


def bench_inputs(records: Iterable[Path] = ()) -> dict[str, Signal]:
    seconds = np.arange(_LENGTH) / SAMPLE_RATE_HZ
    made = {
        "sinus": synthetic.sinus(SECONDS),
        "fibrillation": synthetic.fibrillation(SECONDS),
        "full-scale square": square_wave(5),
        "20 Hz sine": to_samples(1000 * np.sin(2 * np.pi * 20 * seconds)),
    }
    inputs = {name: Signal.from_microvolts(samples) for name, samples in made.items()}
    for record in records:
        inputs[str(record)] = signal = read_signals(record)[0]
        if signal.length < SPAN_S * SAMPLE_RATE_HZ:
            raise ShockableError(f"{record}: bench needs {SPAN_S} s of signal or more")
    return inputs
