"""A lead as an export holds it, in pieces with times of their own, and how it becomes a Source."""

import math
from collections.abc import Iterable, Iterator, Sequence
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
from shockable.records.source import (
    UNBOUNDED,
    Block,
    DeviceLog,
    Range,
    SampleRun,
    Source,
    Values,
    place_runs,
    spans,
)
from shockable.records.spool import Column
from shockable.records.units import microvolts_in, microvolts_per_value

_JITTER_S = 0.02  # of a piece's time stamp
_LARGEST_UV = 1e15
_MOST_RESAMPLED = 1 << 24


@dataclass
class Track:
    name: str
    unit: str
    fs: float | None
    scale: float = 1.0
    """Units in one stored count."""
    origin: float = 0.0
    """What a count of 0 stands for, in units."""
    converter: Range = UNBOUNDED
    """In counts."""
    pieces: list[tuple[float, int, int]] = field(default_factory=list)
    """The time of each piece, how many values are stored before it, and its length."""
    _column: Column = field(default_factory=Column)

    def add(self, values: Values, start_s: float = 0.0) -> None:
        if len(values):
            self.pieces.append((start_s, len(self._column), len(values)))
            self._column.append(values)

    def add_batches(self, batches: Iterable[Values], start_s: float) -> int:
        """One piece; gives its length."""
        stored = len(self._column)
        for values in batches:
            self._column.append(values)
        self.pieces.append((start_s, stored, len(self._column) - stored))
        return self.pieces[-1][2]

    def microvolts(self, scale: float, origin: float, start: int, stop: int) -> Iterator[Block]:
        low, high = sorted(end * scale + origin for end in self.converter)
        for first, last in spans(start, stop, limits.BLOCK_VALUES):
            values = self._column.read(first, last)
            with np.errstate(all="ignore"):
                scaled = np.clip(values * scale + origin, -_LARGEST_UV, _LARGEST_UV)
            yield Block(np.where(np.isfinite(values), scaled, np.nan), (low, high))


def joined_tracks(path: Path, tracks: Sequence[Track]) -> list[Track]:
    """One track for each name, though its unit, scale or rate changes from piece to piece."""
    by_name: dict[str, list[Track]] = {}
    for track in tracks:
        by_name.setdefault(track.name, []).append(track)
    limits.check_signal_count(path, len(by_name))
    return [_join(path, parts) if len(parts) > 1 else parts[0] for parts in by_name.values()]


def _join(path: Path, parts: list[Track]) -> Track:
    """In the counts of the first part, at the highest rate."""
    first, rates = parts[0], {part.fs for part in parts}
    if None in rates and len(rates) > 1:
        raise ShockableError(f"{path}: a part of {first.name[:40]!r} has no rate; export it again")
    fs = max(filter(None, rates), default=None)
    whole = Track(first.name, first.unit, fs, first.scale, first.origin)
    for part in parts:
        to_first = 1.0
        if part.unit != first.unit:
            to_first = (microvolts_in(part.unit) or math.nan) / (
                microvolts_in(first.unit) or math.nan
            )
        if math.isnan(to_first) or not first.scale:
            raise ShockableError(
                f"{path}: the unit of {first.name[:40]!r} changes; export it again"
            )
        scale = part.scale * to_first / first.scale
        origin = (part.origin * to_first - first.origin) / first.scale
        for start_s, stored, length in part.pieces:
            blocks = (
                block.microvolts
                for block in part.microvolts(scale, origin, stored, stored + length)
            )
            if fs and part.fs and part.fs != fs:
                limits.check_rate(path, part.fs, "export it again")
                limits.check_rate(path, fs, "export it again")
                limits.check_count(
                    path, round(length * fs / part.fs), _MOST_RESAMPLED, "samples to resample"
                )
                places = np.arange(round(length * fs / part.fs)) * (part.fs / fs)
                values = np.interp(places, np.arange(length), np.concatenate(list(blocks)))
                whole.add(values, start_s)
            else:
                whole.add_batches(blocks, start_s)
    return whole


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
        return microvolts, track.origin / (track.scale or 1) * microvolts
    if not (0 < abs(track.scale) < math.inf and math.isfinite(track.origin)):
        raise ShockableError(f"{path}: {track.name[:40]!r} has no usable scale; give --gain")
    return track.scale * microvolts, track.origin * microvolts


def _runs(path: Path, track: Track, fs: float) -> tuple[float, list[SampleRun]]:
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
            runs.append(SampleRun(slot + repeated, stored + repeated, length - repeated))
            end = slot + length
    return first_s, runs
