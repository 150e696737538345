"""Times the C core against the same rules in vectorised NumPy and SciPy, on one thread.

    python tools/benchmark_core.py [DIR...]     (default: cudb vfdb)

Both sides take int16 leads from memory and give each epoch's advice, counts, rate and amplitude.
The exit status is 1 if they disagree.
"""

import math
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from running import run
from shockable.databases import folders
from shockable.methods.core import CoreDetector
from shockable.methods.detector import RESULT, Advice, Results
from shockable.records.read import ReadOptions, read_signals
from shockable.records.signal import INVALID, Rails, Samples
from shockable.reference.filters import NOTCH_WIDTH_HZ

Array = NDArray[Any]

REPEATS = 3
LEAST_AGREEMENT = 0.998

_HIGHPASS = signal.butter(1, 1, "highpass", fs=250)
_SECTIONS = np.vstack(
    [
        np.concatenate([np.convolve(each, each) for each in _HIGHPASS]),
        signal.butter(2, 30, fs=250, output="sos"),
        np.concatenate(signal.iirnotch(60, 60 / NOTCH_WIDTH_HZ, fs=250)),
    ]
)


def filtered(samples: Samples, invalid: Array) -> Array:
    if invalid.any():
        position = np.where(invalid, np.argmin(invalid), np.arange(len(samples)))
        samples = samples[np.maximum.accumulate(position)]
    return np.asarray(signal.sosfilt(_SECTIONS, samples - float(samples[0])))


def counts_by_second(level: Array) -> Array:
    size = np.abs(signal.lfilter([1, 0, -1], [16, -28, 14], level)).reshape(-1, 10, 250)
    from_mean = size - size.mean(axis=2, keepdims=True)
    distance = np.abs(from_mean)
    tests = (
        size > size.max(axis=2, keepdims=True) / 2,
        from_mean > 0,
        distance <= distance.mean(axis=2, keepdims=True),
    )
    return np.array([np.count_nonzero(test, axis=2) for test in tests])


def epoch_waves(times: list[int], levels: list[float]) -> tuple[float, float]:
    """The rate of even peaks or 0, and the time of the last half-wave.

    Each peak sets the threshold for the next, so this one loop cannot be vectorised.
    """
    heights: tuple[list[float], list[float]] = ([], [])
    when, last, half_wave = [-math.inf, -math.inf], None, -math.inf
    for now, level in zip(times, levels, strict=True):
        side, height = level < 0, abs(level)
        kept = heights[side]
        if side is last or now - when[side] < 25:
            if height <= kept[-1]:
                continue
            kept[-1] = height
        elif kept and height <= kept[-1] / 4:
            continue
        else:
            kept.append(height)
            half_wave = now if now - when[not side] < 250 else half_wave
        when[side], last = now, side
    taller = max(heights, key=lambda each: sum(each) / (len(each) or 1))
    mean = sum(taller) / (len(taller) or 1)
    even = sum(0.75 * mean <= height <= 1.25 * mean for height in taller) > 0.875 * len(taller)
    return 6 * len(taller) * even, half_wave


def waves(level: Array, slope: Array) -> tuple[Array, Array]:
    """For each epoch: the rate of even peaks or 0, and whether its last 5 s hold no wave."""
    rising = slope > 0
    turns = np.flatnonzero(rising[:-1] != rising[1:])
    turns = turns[np.where(rising[turns], level[turns], -level[turns]) > 150]
    ends = np.arange(2500, len(level) + 1, 2500)
    times, levels = (turns + 1).tolist(), level[turns].tolist()
    stops = np.searchsorted(turns + 1, ends).tolist()
    found = [
        epoch_waves(times[start:stop], levels[start:stop])
        for start, stop in zip([0, *stops], stops, strict=False)
    ]
    rate, half_wave = np.array(found).T
    return rate, ends - half_wave > 1250


def vectorised_rules(samples: Samples, rails_uv: Rails) -> Results:
    samples = samples[: len(samples) // 2500 * 2500]
    level = filtered(samples, samples == INVALID)
    slope = np.diff(level, prepend=0)
    seconds, steepness = level.reshape(-1, 10, 250), np.abs(slope).reshape(-1, 10, 250)
    spans = np.ptp(seconds, axis=2)
    amplitude = np.sort(spans, axis=1)[:, 4]
    count1, count2, count3 = (counts_by_second(level) * (spans >= 150)).sum(axis=2)
    level_sums, slope_sums = np.abs(seconds).sum(axis=2), steepness.sum(axis=2)
    wave_rate, no_waves = waves(level, slope)
    slope_rate = 15000 / (2 * np.pi) * slope_sums.sum(axis=1) / (level_sums.sum(axis=1) + 1e-9)
    rate = np.where(wave_rate > 0, wave_rate, slope_rate)

    saturated = ((samples <= rails_uv[0]) | (samples >= rails_uv[1])).reshape(-1, 2500)
    hum = ((slope_sums > 0.75 * level_sums) & (spans >= 150)).any(axis=1)
    shock = np.where(hum, Advice.NOISE, Advice.SHOCK)
    peaked = count1 * count2 < 210 * count3
    steps: list[tuple[Array, Any]] = [
        (np.count_nonzero(saturated, axis=1) > 125, Advice.NOISE),
        (steepness.max(axis=(1, 2)) > 1600, Advice.NOISE),
        (amplitude < 150, Advice.ASYSTOLE),
        (peaked & np.where(count1 < 250, count2 < 950, (count1 < 400) & (count2 < 600)), 0),
        (((count1 >= 250) & (count2 > 950)) | (count2 >= 1100), shock),
        (no_waves, Advice.ASYSTOLE),
        (rate > 180, shock),
    ]
    results = np.zeros(len(rate), RESULT)
    results["advice"] = np.select([step[0] for step in steps], [step[1] for step in steps])
    results["count1"], results["count2"], results["count3"] = count1, count2, count3
    results["rate_bpm"], results["amplitude_uv"] = rate, amplitude
    return results


def core_rules(samples: Samples, rails_uv: Rails) -> Results:
    return CoreDetector("rules").monitor([samples], rails_uv)


def timed(
    rules: Callable[[Samples, Rails], Results], samples: Samples, rails_uv: Rails
) -> tuple[float, Results]:
    start = time.process_time()
    results = rules(samples, rails_uv)
    return time.process_time() - start, results


def main() -> int:
    names = sys.argv[1:] or ["cudb", "vfdb"]
    paths = [path for name in names for path in folders.find_recordings(name)]
    seconds, length, equal, epochs = np.zeros(2), 0, 0, 0
    for lead in (each for path in paths for each in read_signals(path, ReadOptions(lead="all"))):
        samples = lead.samples()
        # The two take turns, so that a busy machine slows both alike.
        runs = [
            [timed(rules, samples, lead.rails_uv) for rules in (core_rules, vectorised_rules)]
            for _ in range(REPEATS)
        ]
        seconds += np.min([[core[0], numpy[0]] for core, numpy in runs], axis=0)
        ours, theirs = (results["advice"] for _, results in runs[0])
        length += len(samples)
        equal += int(np.sum(ours == theirs))
        epochs += len(ours)

    for name, each in zip(("C core", "NumPy and SciPy"), seconds, strict=True):
        print(f"{name:16} {1e9 * each / length:6.1f} ns a sample")
    speed_up = seconds[1] / seconds[0]
    print(f"The core is {speed_up:.1f} times as fast on {length:,} samples.")
    print(f"The advice is equal on {equal:,} of {epochs:,} epochs.")
    return 0 if equal >= LEAST_AGREEMENT * epochs else 1


if __name__ == "__main__":
    run(main)
