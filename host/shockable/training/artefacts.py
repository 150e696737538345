"""What else reaches the electrodes. Each function gives `count` rows of `length` samples, at no
particular scale."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import fft, special

from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.training.waveforms import Waves, log_uniform, signs, times_s, uniform

Artefact = Callable[[int, int, Generator], Waves]

_TURN = 2 * np.pi


def hiss(count: int, length: int, random: Generator) -> Waves:
    """White to pink: the floor that a tiny lead sits on."""
    hertz = fft.rfftfreq(length, 1 / SAMPLE_RATE_HZ).astype(np.float32)
    spectrum = random.standard_normal((count, 2 * len(hertz)), np.float32).view(np.complex64)
    colour = (1 + (hertz / 2) ** 2) ** -uniform(random, 0, 0.45, count)
    return np.asarray(fft.irfft(spectrum * colour, length), np.float32)


def flutter(count: int, length: int, random: Generator) -> Waves:
    """Atrial flutter waves, 220 to 390 a minute."""
    phase = _TURN * uniform(random, 3.7, 6.5, count) * times_s(length)
    phase += uniform(random, 0, _TURN, count)
    overtone = np.sin(2 * phase + uniform(random, 0, _TURN, count))
    return np.asarray(np.sin(phase) + uniform(random, 0, 0.5, count) * overtone)


def slow_pulses(count: int, length: int, random: Generator) -> Waves:
    """Smooth pulses 50 to 130 times a minute, as from ventilation or gentle compressions."""
    phase = _TURN * uniform(random, 0.8, 2.2, count) * times_s(length)
    phase += 0.5 * _drift(count, length, random)
    phase += uniform(random, 0, 0.6, count) * np.sin(phase + uniform(random, 0, _TURN, count))
    pulses = np.exp(log_uniform(random, 0.3, 4, count) * (np.cos(phase) - 1))
    return np.asarray(pulses * (1 + 0.2 * _drift(count, length, random)) * signs(random, count))


def pacing(count: int, length: int, random: Generator) -> Waves:
    """Spikes of height 1 as a recorder smears them, often with the slow recharge behind."""
    time = np.arange(100, dtype=np.float32) - 5
    width = uniform(random, 0.5, 1.6, count)
    after = time - 2 * width
    tail = np.exp(-np.maximum(after, 0) / log_uniform(random, 4, 25, count))
    tail *= uniform(random, 0.1, 1.5, count) * special.expit(after / (0.6 * width))
    # A wide spike with no tail would look just like a narrow QRS complex.
    tail *= (width > 1.1) | (uniform(random, 0, 1, count) < 0.5)
    spikes = np.exp(-0.5 * (time / width) ** 2) - tail
    spikes *= signs(random, count) / np.abs(spikes).max(axis=1, keepdims=True)

    waves = np.zeros((count, length + len(time)), np.float32)
    for wave, spike in zip(waves, spikes, strict=True):
        starts = np.arange(random.uniform(0, 200), length, random.uniform(150, 260)).astype(int)
        fired = random.random(len(starts)) < (1 if random.random() < 0.6 else 0.5)
        for start in starts[fired]:
            wave[start : start + len(time)] += spike
    return waves[:, :length]


def jolts(count: int, length: int, random: Generator) -> Waves:
    """One to four steps that may decay, as from a loose electrode or a shock."""
    waves = np.zeros((count, length), np.float32)
    for chance in (1, 0.5, 0.3, 0.3):
        since = times_s(length) - uniform(random, -0.5, length / SAMPLE_RATE_HZ, count)
        size = signs(random, count) * log_uniform(random, 0.3, 1, count)
        size *= uniform(random, 0, 1, count) < chance
        fading = np.maximum(since, 0) / log_uniform(random, 0.02, 10, count)
        waves += size * (since > 0) * np.exp(-np.minimum(fading, 20))
    return waves


def interference(count: int, length: int, random: Generator) -> Waves:
    """Square waves of any rate, and sines too slow or too fast for a heart."""
    kinds = random.integers(4, size=(count, 1))
    slow, fast = log_uniform(random, 0.3, 1.4, count), log_uniform(random, 12, 60, count)
    hertz = np.select([kinds == 0, kinds == 1], [slow, fast], log_uniform(random, 0.3, 30, count))
    sines = np.sin(_TURN * hertz * times_s(length) + uniform(random, 0, _TURN, count))
    edge = uniform(random, -0.9, 0.9, count) * (kinds == 3)
    return np.asarray(np.where(kinds < 2, sines, np.sign(sines - edge)), np.float32)


def square_waves(count: int, length: int, random: Generator) -> Waves:
    """At a heart's rates, as from an ECG simulator or a loose contact."""
    phase = _TURN * log_uniform(random, 1, 10, count) * times_s(length)
    phase += uniform(random, 0, _TURN, count)
    edge = uniform(random, -0.7, 0.7, count) * (uniform(random, 0, 1, count) < 0.3)
    return np.asarray(np.sign(np.sin(phase) - edge), np.float32)


def _drift(count: int, length: int, random: Generator) -> Waves:
    waves = [
        np.sin(
            _TURN * uniform(random, 0.05, 0.6, count) * times_s(length)
            + uniform(random, 0, _TURN, count)
        )
        for _ in range(2)
    ]
    return np.asarray(waves[0] + waves[1])
