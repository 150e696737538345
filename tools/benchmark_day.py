"""Times a day of one lead through `advisor` against one pass of SciPy's `sosfilt` over it.

The day is made of CUDB's and MITDB's leads, and the filter is a fourth-order band-pass. Both start
from samples in memory, and take turns on one thread. Each counts with its least CPU time.
The exit status is 1 if the advisor takes over six times as long.
"""

import time
from collections.abc import Callable
from functools import partial
from itertools import cycle

import numpy as np
from scipy import signal

from running import run
from shockable.databases import folders
from shockable.methods.core import CoreDetector
from shockable.records.read import read_signals
from shockable.records.signal import SAMPLE_RATE_HZ, Samples

REPEATS = 3
MOST_TIMES = 6
BAND_PASS = signal.butter(4, (1, 30), "bandpass", fs=SAMPLE_RATE_HZ, output="sos")


def long_lead(length: int) -> Samples:
    paths = cycle(path for name in ("cudb", "mitdb") for path in folders.find_recordings(name))
    parts: list[Samples] = []
    while sum(map(len, parts)) < length:
        parts.append(read_signals(next(paths))[0].samples())
    return np.concatenate(parts)[:length]


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def advisor_and_sosfilt_s() -> tuple[float, float]:
    samples = long_lead(24 * 3600 * SAMPLE_RATE_HZ)
    works = (
        partial(CoreDetector("advisor").monitor, [samples]),
        partial(signal.sosfilt, BAND_PASS, samples.astype(np.float64)),
    )
    advisor, sosfilt = np.min([list(map(cpu_seconds, works)) for _ in range(REPEATS)], axis=0)
    return advisor, sosfilt


def main() -> int:
    advisor, sosfilt = advisor_and_sosfilt_s()
    print(f"A day: advisor {advisor:.2f} s, sosfilt {sosfilt:.2f} s")
    print(f"The advisor takes {advisor / sosfilt:.1f} times as long.")
    return 0 if advisor <= MOST_TIMES * sosfilt else 1


if __name__ == "__main__":
    run(main)
