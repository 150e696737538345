"""Made-up rhythms for the demo and the tests: int16 microvolts at 250 Hz, the same for a seed.

`amplitude_uv` is the typical peak-to-peak value in a second. These show that the software runs;
they are no evidence of accuracy on patients.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Samples, Signal, to_samples

Wave = NDArray[np.float64]

# Each deflection is a bell: (seconds from the R wave, width in seconds, height).
_P_WAVE = (-0.17, 0.024, 0.11)
_QRS = ((-0.030, 0.009, -0.10), (0.0, 0.011, 1.0), (0.030, 0.010, -0.24))


def sinus(
    seconds: float, seed: int = 0, *, rate_bpm: float = 72, amplitude_uv: float = 1200
) -> Samples:
    """P, QRS and T, with the rate and the height swaying as the patient breathes."""
    random, time = np.random.default_rng(seed), _times(seconds)
    interval = 60 / rate_bpm
    t_wave = (0.28 * interval**0.5, 0.05 * interval**0.5, random.uniform(0.18, 0.30))
    wave = np.zeros_like(time)
    beat = -random.uniform(0, interval)
    while beat < seconds + 1:
        breath = np.sin(2 * np.pi * 0.25 * beat)
        near = slice(*np.searchsorted(time, (beat - 0.4, beat + 1.0)))
        for offset, width, height in (_P_WAVE, *_QRS, t_wave):
            bell = np.exp(-0.5 * ((time[near] - beat - offset) / width) ** 2)
            wave[near] += height * (1 + 0.05 * breath) * bell
        beat += interval * (1 + 0.03 * breath + random.normal(0, 0.01))
    return _recorded(wave / 1.23 * amplitude_uv, random)


def vt(
    seconds: float, seed: int = 0, *, rate_bpm: float = 230, amplitude_uv: float = 1800
) -> Samples:
    """Monomorphic ventricular tachycardia: wide, regular complexes with no baseline between."""
    random, count = np.random.default_rng(seed), len(_times(seconds))
    phase = _phase(rate_bpm / 60 * (1 + 0.015 * _wander(count, 0.5, random)), random)
    wave = np.sin(phase) + 0.27 * np.sin(2 * phase + 0.7) + 0.06 * np.sin(3 * phase + 2.0)
    wave *= 1 + 0.05 * _wander(count, 1.0, random)
    return _recorded(_scaled(wave, amplitude_uv), random)


def fibrillation(
    seconds: float, seed: int = 0, *, rate_bpm: float = 310, amplitude_uv: float = 900
) -> Samples:
    """Ventricular fibrillation: rival wavefronts that wander in frequency, and wax and wane."""
    random, count = np.random.default_rng(seed), len(_times(seconds))
    wave = 0.14 * _wander(count, 18, random)
    for ratio, weight in ((1.0, 1.0), (1.21, 0.45), (0.74, 0.35)):
        sway = 0.05 * _wander(count, 0.4, random) + 0.13 * _wander(count, 4, random)
        phase = _phase(ratio * rate_bpm / 60 * (1 + sway), random)
        shape = np.sin(phase) + 0.18 * np.sin(2 * phase + 1.5 * _wander(count, 0.7, random))
        wave += weight * np.exp(0.25 * _wander(count, 1.3, random)) * shape
    return _recorded(_scaled(wave, amplitude_uv), random)


def artefact(
    seconds: float, seed: int = 0, *, rate_bpm: float = 90, amplitude_uv: float = 6000
) -> Samples:
    """A loose electrode: sudden jumps that decay, at `rate_bpm` on average, and muscle noise."""
    random, time = np.random.default_rng(seed), _times(seconds)
    muscle = _wander(len(time), 90, random) * np.exp(0.5 * _wander(len(time), 1.5, random))
    wave = 0.12 * _wander(len(time), 2.5, random) + 0.02 * muscle
    jump = random.uniform(0, 0.2)
    while jump < seconds:
        after = slice(*np.searchsorted(time, (jump, jump + 3)))
        height = random.choice((-1, 1)) * random.uniform(0.6, 1.0)
        wave[after] += height * np.exp((jump - time[after]) / random.uniform(0.08, 0.35))
        jump += 60 / rate_bpm * random.uniform(0.4, 1.6)
    return _recorded(_scaled(wave, amplitude_uv), random)


def asystole(seconds: float, seed: int = 0, *, amplitude_uv: float = 30) -> Samples:
    """A nearly flat line."""
    random, count = np.random.default_rng(seed), len(_times(seconds))
    wave = _wander(count, 0.6, random) + 0.3 * _wander(count, 8, random)
    return to_samples(_scaled(wave + random.normal(0, 0.2, count), amplitude_uv))


def _artefact_with_lead_off(seconds: float) -> Samples:
    samples = artefact(seconds, amplitude_uv=3000)
    samples[_wander(len(samples), 6, np.random.default_rng(1)) > 0.1] = INVALID
    return samples


DEMO_RHYTHMS: dict[str, Callable[[float], Samples]] = {
    "sinus": sinus,
    "ventricular tachycardia": vt,
    "fibrillation": fibrillation,
    "artefact, lead coming off": _artefact_with_lead_off,
    "asystole": asystole,
}
DEMO_RHYTHM_S = 30


def demo_signal() -> Signal:
    """Half a minute each of sinus, VT, fibrillation, artefact and asystole. All synthetic."""
    rhythms = [rhythm(DEMO_RHYTHM_S) for rhythm in DEMO_RHYTHMS.values()]
    return Signal.from_microvolts(np.concatenate(rhythms), record="synthetic")


def _times(seconds: float) -> Wave:
    return np.arange(round(seconds * SAMPLE_RATE_HZ), dtype=np.float64) / SAMPLE_RATE_HZ


def _wander(count: int, turns_per_s: float, random: np.random.Generator) -> Wave:
    """A smooth random curve of about unit size, through `turns_per_s` random points a second."""
    position = np.arange(count) * turns_per_s / SAMPLE_RATE_HZ
    before = position.astype(np.intp)
    points = random.normal(size=int(count * turns_per_s / SAMPLE_RATE_HZ) + 2)
    blend = (1 - np.cos(np.pi * (position - before))) / 2
    return np.asarray(points[before] * (1 - blend) + points[before + 1] * blend)


def _phase(frequency_hz: Wave, random: np.random.Generator) -> Wave:
    return 2 * np.pi * (random.uniform() + np.cumsum(frequency_hz) / SAMPLE_RATE_HZ)


def _scaled(wave: Wave, amplitude_uv: float) -> Wave:
    if len(wave) < 2:
        return wave
    seconds = np.array_split(wave, max(1, len(wave) // SAMPLE_RATE_HZ))
    return wave * amplitude_uv / float(np.median([np.ptp(second) for second in seconds]))


def _recorded(microvolts: Wave, random: np.random.Generator) -> Samples:
    """Add the baseline drift and the amplifier noise that every real recording has."""
    count = len(microvolts)
    return to_samples(microvolts + 25 * _wander(count, 0.4, random) + random.normal(0, 4, count))
