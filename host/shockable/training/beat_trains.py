"""Rhythms that the databases lack, made by repeating one real beat at another rate.

Playing a recording faster narrows its complexes too. These keep their width, so they teach that a
wide complex is shockable only when it is also fast, and a narrow one not even then.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import windows

from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.training.corpus import BEAT_AFTER, BEAT_BEFORE
from shockable.training.recipe import Ectopic
from shockable.training.waveforms import Waves, log_uniform, times_s, uniform

_BEAT_TIME = np.arange(-BEAT_BEFORE, BEAT_AFTER)
_TAPER = windows.tukey(len(_BEAT_TIME), 0.3)
_DRAWN_TIME = np.arange(-90, 270)
_QRS_END = 20  # samples after the beat's mark; only what follows shortens with the rate
_RESTING_INTERVAL = 190
_NARROW_HZ = 9.0
_MOST_BEATS_A_SECOND = 8


def narrow(beats: Waves) -> Waves:
    """The beats whose slopes show a narrow complex."""
    level = beats.var(axis=2).sum(axis=1)
    slope = np.diff(beats, axis=2).var(axis=2).sum(axis=1)
    return np.asarray(beats[slope > level * (2 * np.pi * _NARROW_HZ / SAMPLE_RATE_HZ) ** 2])


def beat_trains(
    beats: Waves, rates_bpm: Waves, widths: Waves, jitters: Waves, length: int, random: Generator
) -> Waves:
    """A row for each rate. `widths` stretch the beat; `jitters` spread the intervals."""
    trains = np.zeros((len(rates_bpm), length + 2 * len(_DRAWN_TIME)), np.float32)
    most_beats = _MOST_BEATS_A_SECOND * length // SAMPLE_RATE_HZ
    for train, rate, width, jitter in zip(trains, rates_bpm, widths, jitters, strict=True):
        interval = 60 * SAMPLE_RATE_HZ / rate[0]
        beat = _shape(beats[random.integers(len(beats))], interval, width[0], random)
        steps = interval * np.maximum(0.6, 1 + jitter[0] * random.standard_normal(most_beats))
        starts = (np.cumsum(steps) - steps[0] * random.uniform(1, 2)).astype(int)
        starts = starts[(starts >= 0) & (starts < length + len(beat))]
        sizes = 1 + (0.05 + jitter[0]) * random.standard_normal(len(starts))
        for start, size in zip(starts, sizes, strict=True):
            train[start : start + len(beat)] += size * beat
    return trains[:, len(_DRAWN_TIME) : -len(_DRAWN_TIME)]


def ectopic_train(beats: Waves, setting: Ectopic, length: int, random: Generator) -> Waves:
    """One beat repeated, with short runs of a second that comes early."""
    spans = (setting.rate_bpm, setting.width, setting.chance, setting.coupling)
    rate_bpm, width, chance, coupling = (random.uniform(*span) for span in spans)
    usual = 60 * SAMPLE_RATE_HZ / rate_bpm
    intervals = (usual, usual * coupling)
    shapes = [_shape(beats[random.integers(len(beats))], each, width, random) for each in intervals]
    shapes[1] *= random.uniform(*setting.size) * shapes[0].std() / (shapes[1].std() + 1e-3)
    train = np.zeros(length + 2 * len(_DRAWN_TIME), np.float32)
    start, run, calm = random.uniform(0, usual), 0, setting.least_between
    while start < length + len(_DRAWN_TIME):
        train[int(start) :][: len(_DRAWN_TIME)] += shapes[run > 0] * random.normal(1, 0.1)
        if run:
            goes_on = run < setting.longest_run and random.random() < setting.chance_again
            run, calm = (run + 1) * goes_on, 0
        else:
            calm += 1
            run = int(calm >= setting.least_between and random.random() < chance)
        start += intervals[run > 0] * random.uniform(0.92, 1.12)
    return train[len(_DRAWN_TIME) : -len(_DRAWN_TIME)]


def agonal_waves(count: int, length: int, random: Generator) -> Waves:
    """The slow, smooth complexes of a dying heart, 20 to 70 a minute, about 1 high."""
    interval = log_uniform(random, 0.85, 3, count)
    rise, fall = log_uniform(random, 0.015, 0.07, count), log_uniform(random, 0.05, 0.18, count)
    rebound, spread = uniform(random, -0.5, 0.3, count), uniform(random, 0, 0.5, count)
    waves = np.zeros((count, length), np.float32)
    time = -interval * uniform(random, 0, 1, count)
    while (time < length / SAMPLE_RATE_HZ).any():
        since = times_s(length) - time
        complexes = _bump(since / np.where(since < 0, rise, fall))
        complexes += rebound * _bump((since - 2.5 * fall) / fall)
        waves += complexes * uniform(random, 0.7, 1.2, count)
        time = time + interval * (1 + spread * uniform(random, -1, 1, count))
    return waves


def _bump(distance: NDArray[np.floating]) -> Waves:
    return np.asarray(np.exp(-0.5 * np.minimum(distance**2, 40)), np.float32)


def _shape(leads: Waves, interval: float, width: float, random: Generator) -> Waves:
    angle = random.uniform(0, np.pi) if leads[1].any() else 0
    beat = leads[0] * np.cos(angle) + leads[1] * np.sin(angle)
    beat = (beat - np.linspace(beat[:12].mean(), beat[-8:].mean(), len(beat))) * _TAPER
    shortening = min(1, np.sqrt(interval / _RESTING_INTERVAL)) / width  # Bazett's rule
    time = _DRAWN_TIME / width
    time = np.where(time > _QRS_END, _QRS_END + (time - _QRS_END) / shortening, time)
    return np.asarray(np.interp(time, _BEAT_TIME, beat, 0, 0), np.float32)
