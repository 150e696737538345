"""Does to clean rhythms what electrodes, patients and recorders do."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import signal

from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.training import artefacts
from shockable.training.artefacts import Artefact
from shockable.training.recipe import Augmentation, ByClass, Effect, Span
from shockable.training.recorded_noise import in_shares
from shockable.training.waveforms import (
    Waves,
    band_rms,
    filter_rows,
    log_uniform,
    uniform,
    with_rms,
)


def augment(
    waves: Waves,
    shockable: NDArray[np.bool_],
    noise: Artefact,
    settings: Augmentation,
    random: Generator,
) -> None:
    """Both classes get every artefact, so none is a clue."""
    rms, length = band_rms(waves), waves.shape[1]

    def some(effect: Effect | ByClass) -> NDArray[np.intp]:
        if isinstance(effect, Effect):
            chances = np.full(len(waves), effect.chance)
        else:
            chances = np.where(shockable, effect.shockable.chance, effect.other.chance)
        return np.flatnonzero(random.random(len(waves)) < chances if chances.any() else chances)

    def spans(effect: ByClass, rows: NDArray[np.intp]) -> list[Waves]:
        both = np.where(shockable[rows, np.newaxis], effect.shockable.size, effect.other.size)
        return np.hsplit(both.astype(np.float32), 2)

    def mix(artefact: Artefact, effect: ByClass) -> None:
        rows = some(effect)
        low, high = spans(effect, rows)
        snr_db = uniform(random, low, high, len(rows))
        waves[rows] += with_rms(
            artefact(len(rows), length, random),
            np.asarray(rms[rows] * 10 ** (-snr_db / 20), np.float32),
        )

    rows = some(settings.tilt)
    level = waves[rows] - waves[rows, :1]
    dulled = _smooth(level, settings.tilt_pole)
    waves[rows] = level + (dulled - level) * uniform(random, *settings.tilt.size, len(rows))

    rows = some(settings.high_pass)
    level = waves[rows] - waves[rows, :1]
    drift = _smooth(level, settings.high_pass_pole)
    waves[rows] = level - drift * uniform(random, *settings.high_pass.size, len(rows))

    mix(in_shares(noise, settings.noise_shares, settings.noise_speed), settings.noise)
    mix(artefacts.hiss, settings.hiss)
    mix(artefacts.slow_pulses, settings.slow_pulses)
    mix(in_shares(noise, (1, 0, 0), settings.noise_speed), settings.wander)
    rows = some(settings.pacing)
    spikes = artefacts.pacing(len(rows), length, random)
    low, high = spans(settings.pacing, rows)
    waves[rows] += spikes * rms[rows] * log_uniform(random, low, high, len(rows))
    rows = some(settings.jolts)
    steps = artefacts.jolts(len(rows), length, random)
    waves[rows] += steps * rms[rows] * log_uniform(random, *settings.jolts.size, len(rows))

    rows = some(settings.clipping)
    rail = np.quantile(waves[rows, ::10], 0.75, axis=1, keepdims=True).astype(np.float32)
    rail += rms[rows] * uniform(random, *settings.clipping.size, len(rows))
    waves[rows] = np.minimum(waves[rows], rail)

    waves -= waves[:, length // 2, np.newaxis]
    waves *= log_uniform(random, *settings.gain, len(waves))

    def band() -> Span:
        return random.uniform(*settings.pass_band_from_hz), random.uniform(*settings.pass_band.size)

    filter_rows(waves, random.permutation(some(settings.pass_band)), "bandpass", band)
    for row in some(settings.digitised):
        waves[row] = _digitised(waves[row], settings, random)


def _smooth(waves: Waves, pole: float) -> Waves:
    """A one-pole low-pass."""
    numerator, denominator = np.array([1 - pole], np.float32), np.array([1, -pole], np.float32)
    return np.asarray(signal.lfilter(numerator, denominator, waves), np.float32)


def _digitised(wave: Waves, settings: Augmentation, random: Generator) -> Waves:
    """The arrests were read from printed reports, and that look must not stand for fibrillation."""
    samples = np.arange(len(wave))
    spacing = SAMPLE_RATE_HZ / random.uniform(*settings.digitised.size)
    places = np.arange(0, len(wave), spacing)
    places += spacing * random.uniform(-0.5, 0.5, len(places))
    step = random.uniform(*settings.digitised_step_uv)
    points = np.rint(np.interp(places, samples, wave) / step) * step
    return np.asarray(np.interp(samples, places, points), np.float32)
