"""Cuts a record into strips and gives each its class."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from shockable.errors import ShockableError
from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Samples
from shockable.scoring import measures
from shockable.scoring.classes import StripClass
from shockable.scoring.measures import Floats
from shockable.scoring.record import LabelledRecord
from shockable.scoring.rhythm import Rhythm, Rhythms

DEFAULT_WINDOW_S = 10.0
SHORTEST_WINDOW_S = 1.0  # amplitude is measured over whole seconds
FINE_VF_UV = 200
ASYSTOLE_UV = 150
RAPID_BPM = 180
MOST_INVALID = 0.05
_STRIPS_AT_ONCE = 256  # bounds the memory that overlapping strips take

_Value = TypeVar("_Value", bound=np.generic)


@dataclass(frozen=True, eq=False)
class Strips:
    """The strips of one record. Arrays with two axes go by lead, then strip."""

    starts: NDArray[np.int64]
    length: int
    """Samples in each strip: the window, or all of a listed or cardially file that is shorter."""
    classes: NDArray[np.uint8]
    amplitude_uv: Floats
    rate_bpm: Floats
    """One for all leads; NaN for a strip without VT or fibrillation."""
    ends_shockable: NDArray[np.bool_]
    """The truth for the figures with nothing excluded."""

    def cut(self, samples: NDArray[_Value]) -> NDArray[_Value]:
        """Replace the last axis, time, by strip and time."""
        return _cut(samples, self.starts, self.length)


def window_samples(window_s: float) -> int:
    if not (math.isfinite(window_s) and window_s >= SHORTEST_WINDOW_S):
        raise ShockableError(f"a window of {window_s:g} s cannot be scored; give 1 s or more")
    return round(window_s * SAMPLE_RATE_HZ)


def classify_strips(
    record: LabelledRecord,
    window_s: float = DEFAULT_WINDOW_S,
    step_s: float | None = None,
    *,
    samples: Samples | None = None,
    filtered: Floats | None = None,
) -> Strips:
    """Strips from the first sample on: consecutive, or one every `step_s`.

    A caller that holds `record.read()` or its `band_pass_leads` may pass them to save the work.
    """
    length = window_samples(window_s)
    total = len(record.rhythm)
    if record.one_strip or record.listed_class is not None:
        length = min(length, total)
    step = length if step_s is None else max(1, round(step_s * SAMPLE_RATE_HZ))
    starts = np.arange(0, total - length + 1, step, dtype=np.int64)
    amplitude = np.zeros((len(record.signals), len(starts)))
    rate = np.full(len(starts), np.nan)
    if len(starts) == 0:
        return Strips(starts, length, amplitude.astype(np.uint8), amplitude, rate, amplitude > 0)

    samples = record.read() if samples is None else samples
    filtered = measures.band_pass_leads(samples) if filtered is None else filtered
    holds = _rhythms_held(record.rhythm, starts, length)
    for batch in _batches(np.arange(len(starts))):
        amplitude[:, batch] = measures.amplitude_uv(_cut(filtered, starts[batch], length))
    for batch in _batches(np.flatnonzero(holds[Rhythm.VT] | holds[Rhythm.FIBRILLATION])):
        rate[batch] = measures.rate_bpm(_cut(filtered, starts[batch], length))

    if record.listed_class is None:
        invalid = np.stack([_count(lead == INVALID, starts, length) for lead in samples])
        classes = _first_class_that_fits(holds, invalid / length, amplitude, rate)
    else:
        classes = np.full(amplitude.shape, record.listed_class, np.uint8)
    last = record.rhythm[starts + length - 1]
    ends_shockable = (last == Rhythm.FIBRILLATION) | (
        (last == Rhythm.VT) & (classes == StripClass.RAPID_VT)
    )
    return Strips(starts, length, classes, amplitude, rate, ends_shockable)


def _cut(values: NDArray[_Value], starts: NDArray[np.int64], length: int) -> NDArray[_Value]:
    if len(starts) == 0:
        return np.empty((*values.shape[:-1], 0, length), values.dtype)
    return np.ascontiguousarray(sliding_window_view(values, length, axis=-1)[..., starts, :])


def _batches(indices: NDArray[np.int64]) -> list[NDArray[np.int64]]:
    return [indices[at : at + _STRIPS_AT_ONCE] for at in range(0, len(indices), _STRIPS_AT_ONCE)]


def _count(flags: NDArray[np.bool_], starts: NDArray[np.int64], length: int) -> NDArray[np.int64]:
    positions = np.flatnonzero(flags)
    return np.searchsorted(positions, starts + length) - np.searchsorted(positions, starts)


def _rhythms_held(rhythm: Rhythms, starts: NDArray[np.int64], length: int) -> NDArray[np.bool_]:
    """By Rhythm code and strip: whether the strip holds any sample of that rhythm."""
    return np.stack([_count(rhythm == code.value, starts, length) > 0 for code in Rhythm])


def _first_class_that_fits(
    holds: NDArray[np.bool_], invalid_share: Floats, amplitude: Floats, rate: Floats
) -> NDArray[np.uint8]:
    def only(*rhythms: Rhythm) -> NDArray[np.bool_]:
        return np.asarray(~np.delete(holds, rhythms, axis=0).any(axis=0))

    ventricular = holds[Rhythm.VT] | holds[Rhythm.FIBRILLATION]
    rows = {
        StripClass.UNLABELLED: holds[Rhythm.UNKNOWN],
        StripClass.NOISE: holds[Rhythm.NOISE] | (invalid_share > MOST_INVALID),
        StripClass.TRANSITION: ventricular & ~only(Rhythm.VT, Rhythm.FIBRILLATION),
        StripClass.FINE_VF: ventricular & (amplitude < FINE_VF_UV),
        StripClass.COARSE_VF: only(Rhythm.FIBRILLATION),
        StripClass.RAPID_VT: ventricular & (rate > RAPID_BPM),
        StripClass.OTHER_VT: ventricular,
        StripClass.ASYSTOLE: only(Rhythm.ASYSTOLE) & (amplitude < ASYSTOLE_UV),
        StripClass.DISPUTED: only(Rhythm.ASYSTOLE),
        StripClass.SINUS: only(Rhythm.SINUS),
    }
    fits = [np.broadcast_to(row, amplitude.shape) for row in rows.values()]
    return np.select(fits, [int(each) for each in rows], int(StripClass.OTHER)).astype(np.uint8)
