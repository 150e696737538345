"""Named arrays, as NumPy and MATLAB save them: which are leads, and what the rest say of them."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import compress
from operator import not_
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.exports.tracks import Track, open_tracks
from shockable.records.labels import split_label
from shockable.records.options import ReadOptions
from shockable.records.source import Source, Values
from shockable.records.units import seconds_in

Array = NDArray[Any]
Variables = Mapping[str, Array]

_SHORTEST_LEAD = 50
_RATE = re.compile(r"(?:fs|sr|srate|sfreq|hz|sampl(?:e|ing)?_?(?:rate|freq(?:uency)?))(?:_?hz)?")
_UNITS = re.compile(r"units?")
_NAMES = re.compile(r"labels?|leads?|channels?|(?:sig|lead|ch|channel)_?names?")
_GAIN = re.compile(r"(?:adc_?)?gain")


def open_variables(
    path: Path, variables: Variables, options: ReadOptions, shortest: int = _SHORTEST_LEAD
) -> list[Source]:
    """Vectors under `shortest` values are taken for settings or annotations."""
    if options.gain is None and _stated(variables, _GAIN, "iuf"):
        raise ShockableError(
            f"{path}: it holds a gain, in no known unit; give --gain COUNTS_PER_MV"
        )
    columns = sorted(_columns(path, variables, shortest), key=lambda column: -len(column[2]))
    is_time = [len(columns) > 1 and _rises(values) for *_, values in columns]
    times = {
        len(values): (unit, values) for _, unit, values in list(compress(columns, is_time))[::-1]
    }
    rates = {float(rate) for rate in _stated(variables, _RATE, "iuf")}
    tracks = []
    for name, unit, values in compress(columns, map(not_, is_time)):
        track = Track(name, unit, min(rates) if len(rates) == 1 else None)
        track.stored, track.pieces = partial(_slice, values), [(0.0, 0, len(values))]
        if len(values) in times:
            _place_by_times(path, track, *times[len(values)], options)
        tracks.append(track)
    if not tracks:
        raise ShockableError(
            f"{path}: it holds no lead; save real numbers, as a vector or with a column a lead"
        )
    return open_tracks(path, tracks, options)


def _stated(variables: Variables, name: re.Pattern[str], kinds: str) -> list[Any]:
    return [
        value
        for key, array in variables.items()
        if name.fullmatch(key.rpartition(".")[2].casefold())
        and array.dtype.kind in kinds
        and array.size <= limits.MOST_SIGNALS
        for value in array.astype(str if kinds == "SU" else float).ravel().tolist()
    ]


def _columns(path: Path, variables: Variables, shortest: int) -> Iterator[tuple[str, str, Array]]:
    """The name, the unit and the values of each. Time runs along a matrix's longer side."""
    units, names = (
        [text.strip() for text in _stated(variables, each, "SU")] for each in (_UNITS, _NAMES)
    )
    count = 0
    for key, stored in variables.items():
        array = stored.squeeze()
        if array.dtype.kind not in "iuf" or array.ndim not in (1, 2) or not array.size:
            continue
        if max(array.shape) < shortest:
            continue
        rows = np.atleast_2d(array.T if len(array) == max(array.shape) else array)
        count += len(rows)
        limits.check_signal_count(path, count)
        label = split_label(key.rpartition(".")[2])
        for index, values in enumerate(rows):
            name = f"{label.name} {index}" if len(rows) > 1 else label.name
            unit = units[index] if len(units) == len(rows) else units[0] if len(units) == 1 else ""
            yield names[index] if len(names) == len(rows) > 1 else name, label.unit or unit, values


def _rises(values: Array) -> bool:
    """As times and sample numbers do, and no ECG."""
    probes = values[:: max(len(values) // 1000, 1)].astype(np.float64)
    with np.errstate(all="ignore"):
        steps = np.diff(probes)
    return bool(np.mean(steps > 0) > 0.3 and np.mean(steps >= 0) > 0.99)


def _place_by_times(
    path: Path, track: Track, unit: str, ticks: Array, options: ReadOptions
) -> None:
    with np.errstate(all="ignore"):
        steps = np.diff(ticks.astype(np.float64))
        usual = float(np.median(steps))
        is_jump = steps > 1.5 * usual
        is_steady = bool(np.all(steps > 0.5 * usual)) and usual > 0 and is_jump.mean() < 0.01
    if not is_steady or not np.isfinite(steps).all():
        if options.fs is None:
            raise ShockableError(
                f"{path}: its times do not rise at one steady rate; give --fs HZ to take the "
                "samples as evenly spaced"
            )
        return
    step = float(steps[~is_jump].mean())
    stated = seconds_in(unit)
    if stated or step != 1:  # otherwise they may only number the samples
        rates = [
            round(1 / (step * tick), 6) for tick in ([stated] if stated else limits.USUAL_TICKS_S)
        ]
        fs = next(
            (r for r in rates if limits.LOWEST_RATE_HZ <= r <= limits.HIGHEST_RATE_HZ), rates[0]
        )
        if options.fs is None and track.fs:
            limits.check_rates_agree(path, track.fs, fs)
        track.fs = track.fs or fs
    track.fs = track.fs or options.fs
    firsts = np.r_[0, np.flatnonzero(is_jump) + 1]
    starts_s = (ticks[firsts].astype(np.float64) - float(ticks[0])) / step / (track.fs or 1)
    lengths = np.diff(np.r_[firsts, len(ticks)])
    track.pieces = list(zip(starts_s.tolist(), firsts.tolist(), lengths.tolist(), strict=True))


def _slice(values: Array, start: int, stop: int) -> Values:
    with np.errstate(all="ignore"):
        return np.array(values[start:stop], np.float64)
