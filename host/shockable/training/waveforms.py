"""Batches of waveforms in float32, a row each, and what is done to them everywhere."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import signal

from shockable.records.signal import SAMPLE_RATE_HZ

SECONDS = 5
"""Of an example for the core's network, and the least for any method."""

Waves = NDArray[np.float32]

_ROWS_A_FILTER = 40
_BAND = signal.butter(2, [1, 30], "bandpass", fs=SAMPLE_RATE_HZ, output="sos").astype(np.float32)


def times_s(length: int) -> Waves:
    return np.arange(length, dtype=np.float32) / np.float32(SAMPLE_RATE_HZ)


def uniform(random: Generator, low: float | Waves, high: float | Waves, count: int) -> Waves:
    """A column, to scale or shift each row by."""
    return np.asarray(low + (high - low) * random.random((count, 1), np.float32), np.float32)


def log_uniform(random: Generator, low: float | Waves, high: float | Waves, count: int) -> Waves:
    logs = [np.log(end) if isinstance(end, np.ndarray) else math.log(end) for end in (low, high)]
    return np.exp(uniform(random, logs[0], logs[1], count))


def signs(random: Generator, count: int) -> Waves:
    return random.choice(np.array([-1, 1], np.float32), (count, 1))


def band_rms(waves: Waves) -> Waves:
    """From 1 to 30 Hz, as a column. Never 0."""
    if len(waves) == 0:
        return np.empty((0, 1), np.float32)
    filtered = signal.sosfilt(_BAND, waves - waves[:, :1])
    return np.asarray(filtered.std(axis=1, keepdims=True) + 1e-3, np.float32)


def with_rms(waves: Waves, rms: Waves) -> Waves:
    return waves * (rms / band_rms(waves))


def filter_rows(
    waves: Waves,
    rows: NDArray[np.intp],
    kind: Literal["lowpass", "bandpass"],
    corners_hz: Callable[[], float | tuple[float, float]],
) -> None:
    """Second-order Butterworth filters, in place. Rows share one, as designing it costs most."""
    for start in range(0, len(rows), _ROWS_A_FILTER):
        alike = rows[start : start + _ROWS_A_FILTER]
        sections = signal.butter(2, corners_hz(), kind, fs=SAMPLE_RATE_HZ, output="sos")
        waves[alike] = signal.sosfilt(sections, waves[alike] - waves[alike, :1])


def play(
    leads: Waves, starts: NDArray[np.int64], length: int, speeds: Waves, angles: Waves
) -> Waves:
    """Stretches of a two-lead recording at other speeds, seen from angles between the leads."""
    positions = np.arange(length, dtype=np.float32) * speeds
    whole = positions.astype(np.int32)
    places = np.minimum(whole + starts[:, np.newaxis], leads.shape[1] - 2)
    first, second = np.cos(angles), np.sin(angles)
    before = first * leads[0, places] + second * leads[1, places]
    after = first * leads[0, places + 1] + second * leads[1, places + 1]
    return np.asarray(before + (positions - whole) * (after - before), np.float32)
