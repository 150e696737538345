"""Fibrillation before an AED's first shock, digitised from printed reports at uneven times."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from shockable.databases.short_strips import Label, ShortStrips
from shockable.records.signal import SAMPLE_RATE_HZ, Signal

_STRIP_S = 8
_LONGEST_S = 10  # each file covers 9 s
_JITTER_S = 0.05  # a traced point may fall a little before the last
_LARGEST_BYTES = 200_000
_REPEATS = "021227 038305_2 047329_2 062811_2 110038_2 114955_2 132759 135821 137971"


def _columns(file: Path) -> NDArray[np.float64]:
    """Seconds and millivolts."""
    rows = [line.split() for line in file.read_text("latin-1").splitlines()]
    return np.array([row for row in rows if row], np.float64).T


def _holds(file: Path) -> bool:
    if file.stat().st_size > _LARGEST_BYTES:
        return False
    try:
        seconds, millivolts = _columns(file)
        in_order = (np.diff(seconds) > -_JITTER_S).all() and np.isfinite(millivolts).all()
    except ValueError:
        return False
    return bool(in_order and _STRIP_S <= seconds[-1] - seconds[0] <= _LONGEST_S)


def _read(file: Path) -> list[Signal]:
    """The scoring protocol fixes this strip, so it does not depend on the reader of tables."""
    seconds, millivolts = _columns(file)
    times = seconds[0] + np.arange(_STRIP_S * SAMPLE_RATE_HZ) / SAMPLE_RATE_HZ
    millivolts = np.interp(times, np.maximum.accumulate(seconds), millivolts)
    signal = Signal.from_microvolts(1000 * millivolts, file.stem)
    return [replace(signal, path=file)]


SHORT_STRIPS = ShortStrips(
    r"\d{5,}[\w -]*\.txt",
    _holds,
    lambda _: Label("fibrillation"),
    _read,
    repeats=frozenset(_REPEATS.split()),
    units="mV",
    one_strip=True,
)
