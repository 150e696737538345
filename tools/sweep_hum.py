"""Sweeps tones and mains hum through the core, and fails if any draws a shock.

    python tools/sweep_hum.py [--share 4]

`advisor` and `net` get a model that scores everything as fibrillation, so what passes here passes
with any weights. Each trial has its own frequency on an even grid, and a random size and phase.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from shockable.methods.detector import Advice
from shockable.methods.model import blank_model
from shockable.methods.model_description import FORMAT_1
from shockable.records.signal import INVALID, NO_RAILS, SAMPLE_RATE_HZ, Rails, Samples, to_samples
from shockable_bindings.core import Core

SIZES_UV = (100, 10_000)  # peak
CLIPPING_RAILS = (-1400, 1500)
_SAMPLES = np.arange(11 * SAMPLE_RATE_HZ)
_SETTLING = 17  # samples
_CONCLUSIONS = [seconds * SAMPLE_RATE_HZ for seconds in (4, 6)]

Random = np.random.Generator


def tone(hertz: float, peak_uv: float, phase: float, length: int) -> NDArray[np.float64]:
    return peak_uv * np.sin(2 * np.pi * hertz * np.arange(length) / SAMPLE_RATE_HZ + phase)


def _whole(samples: Samples, _random: Random) -> Samples:
    return samples


def _gaps(longest: int) -> Callable[[Samples, Random], Samples]:
    def with_gaps(samples: Samples, random: Random) -> Samples:
        period = round(np.exp(random.uniform(np.log(4), np.log(600))))
        missing = (_SAMPLES + random.integers(period)) % period < random.integers(longest) + 1
        missing[:_SETTLING] = False  # a known limit: see docs/safety.md
        return np.where(missing, np.int16(INVALID), samples)

    return with_gaps


def _clipped(samples: Samples, _random: Random) -> Samples:
    return samples.clip(*CLIPPING_RAILS)


@dataclass(frozen=True)
class Sweep:
    name: str
    methods: tuple[str, ...]
    hertz: tuple[float, float]
    trials: int
    change: Callable[[Samples, Random], Samples] = _whole
    rails_uv: Rails = NO_RAILS


_NETWORKS, _ALL = ("advisor", "net"), ("advisor", "net", "rules")
SWEEPS = (
    Sweep("tones", _NETWORKS, (12, 32), 10_000),
    Sweep("tones", _ALL, (32, 125), 10_000),
    Sweep("hum with single samples missing", _ALL, (45, 65), 5000, _gaps(1)),
    Sweep("hum with up to 20 in a row missing", _ALL, (45, 65), 2000, _gaps(20)),
    Sweep("clipped hum", _ALL, (45, 65), 1000, _clipped, CLIPPING_RAILS),
)


def _always_shock() -> bytes:
    small = replace(FORMAT_1, taps=(2, 2), channels=(1, 1), hidden=1)
    model = blank_model(small)
    model.biases[-1][0] = 2**20
    return model.core_memory()


def _is_shocked(core: Core, samples: Samples) -> bool:
    core.reset()
    for piece in np.split(samples, _CONCLUSIONS):
        results, conclusion = core.push(piece), core.conclude()
        if Advice.SHOCK in results["advice"] or (
            conclusion is not None and conclusion["advice"] == Advice.SHOCK
        ):
            return True
    return False


def shocks(sweep: Sweep, share: float = 1) -> Iterator[str]:
    """A line for each trial that draws a shock."""
    model, random = _always_shock(), np.random.default_rng(0)
    cores = {
        (method, mains): Core(method, mains, sweep.rails_uv, model)
        for method, mains in product(sweep.methods, (50, 60))
    }
    for hertz in np.linspace(*sweep.hertz, max(2, round(share * sweep.trials))):
        peak_uv, phase = np.exp(random.uniform(*np.log(SIZES_UV))), random.uniform(0, 2 * np.pi)
        samples = sweep.change(to_samples(tone(hertz, peak_uv, phase, len(_SAMPLES))), random)
        for (method, mains), core in cores.items():
            if _is_shocked(core, samples):
                yield f"{method}, mains {mains}: {hertz:.3f} Hz, {peak_uv:.0f} µV, {phase:.2f} rad"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=1, help="times the usual trials")
    share, failed = parser.parse_args().share, False
    for sweep in SWEEPS:
        found = list(shocks(sweep, share))
        low, high = sweep.hertz
        print(f"{sweep.name}, {low} to {high} Hz: {len(found)} shocks in", end=" ")
        print(f"{round(share * sweep.trials):,} signals", *found[:10], sep="\n  ", flush=True)
        failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
