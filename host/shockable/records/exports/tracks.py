"""A lead as an export holds it, in pieces with times of their own, and how it becomes a Source."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.leads import Channel
from shockable.records.options import ReadOptions
from shockable.records.selection import open_leads
from shockable.records.signal import Period
from shockable.records.source import Block, DeviceLog, Run, Source, Values, place_runs, spans
from shockable.records.spool import Column
from shockable.records.units import microvolts_per_value

_JITTER_S = 0.02  # of a piece's time stamp
_LARGEST_UV = 1e15


@dataclass
class Track:
    name: str
    unit: str
    fs: float | None
    scale: float = 1.0
    """Units in one stored count."""
    origin: float = 0.0
    """What a count of 0 stands for, in units."""
    pieces: list[tuple[float, int, int]] = field(default_factory=list)
    """The time of each piece, how many values are stored before it, and its length."""
    stored: Callable[[int, int], Values] | None = None
    """Gives stored values by position; None for those that `add` has kept."""
    _column: Column = field(default_factory=Column)

    def add(self, values: Values, start_s: float = 0.0) -> None:
        if len(values):
            self.pieces.append((start_s, len(self._column), len(values)))
            self._column.append(values)

    def microvolts(self, scale: float, origin: float, start: int, stop: int) -> Iterator[Block]:
        for first, last in spans(start, stop, limits.BLOCK_VALUES):
            values = (self.stored or self._column.read)(first, last)
            with np.errstate(all="ignore"):
                scaled = np.clip(values * scale + origin, -_LARGEST_UV, _LARGEST_UV)
            yield Block(np.where(np.isfinite(values), scaled, np.nan))


def open_tracks(
    path: Path,
    tracks: Sequence[Track],
    options: ReadOptions,
    compressions: Sequence[Period] = (),
    shocks_s: Sequence[float] = (),
) -> list[Source]:
    """The chosen leads, with the gaps between their pieces invalid."""
    tracks = [track for track in tracks if track.pieces]
    limits.check_signal_count(path, len(tracks))
    channels = [Channel(track.name, track.unit) for track in tracks]

    def open_track(index: int) -> Source:
        track = tracks[index]
        fs = track.fs if options.fs is None else options.fs
        if fs is None:
            raise ShockableError(f"{path}: it does not give its rate; give it with --fs HZ")
        limits.check_rate(path, fs)
        own_fs = track.fs if track.fs and 0 < track.fs < math.inf else fs
        first_s, runs = _runs(path, track, own_fs)

        def on_clock(time_s: float) -> float:
            """Events stay with their samples when --fs stretches the lead."""
            return round(first_s + (time_s - first_s) * own_fs / fs, 6)

        log = DeviceLog(
            round(first_s, 6),
            tuple((on_clock(start), on_clock(stop)) for start, stop in compressions),
            tuple(map(on_clock, sorted(set(shocks_s)))),
        )
        read = partial(place_runs, runs, partial(track.microvolts, *_scaling(path, track, options)))
        return Source(index, track.name, fs, runs[-1].slot + runs[-1].length, read, log=log)

    return open_leads(path, channels, options, lambda chosen: list(map(open_track, chosen)))


def _scaling(path: Path, track: Track, options: ReadOptions) -> tuple[float, float]:
    microvolts = microvolts_per_value(path, track.name, track.unit, options)
    if options.gain is not None:
        return microvolts, 0.0
    if not (0 < abs(track.scale) < math.inf and math.isfinite(track.origin)):
        raise ShockableError(f"{path}: {track.name[:40]!r} has no usable scale; give --gain")
    return track.scale * microvolts, track.origin * microvolts


def _runs(path: Path, track: Track, fs: float) -> tuple[float, list[Run]]:
    pieces = sorted(track.pieces)
    first_s, end = pieces[0][0], 0
    runs = []
    for start_s, stored, length in pieces:
        limits.check_duration(path, abs(start_s))
        slot = round((start_s - first_s) * fs)
        if abs(slot - end) <= _JITTER_S * fs:
            slot = end
        repeated = max(end - slot, 0)  # an export may hold a piece twice
        if repeated < length:
            runs.append(Run(slot + repeated, stored + repeated, length - repeated))
            end = slot + length
    return first_s, runs
