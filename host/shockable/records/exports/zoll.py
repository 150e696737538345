"""ZOLL's full-disclosure JSON: frames of samples and events, stamped in ms since power-on."""

from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.compressions import periods_around
from shockable.records.exports.json_records import read_records
from shockable.records.exports.tracks import Track, joined_tracks, open_tracks
from shockable.records.options import ReadOptions
from shockable.records.source import Source, Values

Tracks = dict[tuple[int, float], Track]
"""By wave type and rate."""

_LIMB_AND_CHEST = ("I", "II", "III", "aVR", "aVL", "aVF", "V", "V1", "V2", "V3", "V4", "V5", "V6")
_LEAD_OF_WAVE_TYPE = {1: "Pads", **dict(enumerate(_LIMB_AND_CHEST, 2)), 22: "Filtered ECG"}
_COUNTS_PER_MV = 400
_BLANKED_OR_LEAD_OFF = 8 | 16  # bits of SampleStatus; 1 marks a QRS
_RESTART_S = 10
_NEXT_FRAME_S = 0.1


def open_zoll(path: Path, options: ReadOptions) -> list[Source]:
    tracks: Tracks = {}
    clock = _Clock(path)
    events: dict[str, list[tuple[float, str]]] = {"CprCompression": [], "DefibFireEvt": []}
    for record in read_records(path, "FullDisclosureRecord", ["ContinWaveRec", *events]):
        for kind, found in events.items():
            if kind in record:
                found.append(_stamp(record[kind]))
        if "ContinWaveRec" in record:
            _add_frames(path, record["ContinWaveRec"], clock, tracks)
    if not tracks:
        raise ShockableError(f"{path}: it holds no continuous ECG; export the full disclosure")
    for track in tracks.values():
        _close_up_first_frames(track)
    compressions, shocks = ([clock.of_event(*stamp) for stamp in each] for each in events.values())
    pads_first = joined_tracks(path, [tracks[key] for key in sorted(tracks)])
    return open_tracks(path, pads_first, options, periods_around(compressions), shocks)


class _Clock:
    """Seconds since power-on. After a restart, the time of day carries the count on."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._starts: list[tuple[float, str]] = []
        self._latest_s = 0.0

    def of_frame(self, seconds: float, time_of_day: str) -> float:
        if not self._starts or seconds < self._latest_s - _RESTART_S:
            self._starts.append((seconds, time_of_day))
            if len(self._starts) > 1 and not (
                self._offset(*self._starts[-1]) + seconds
                > self._offset(*self._starts[-2]) + self._latest_s
            ):
                raise ShockableError(f"{self._path}: its clock goes back; export one case alone")
        self._latest_s = seconds
        return seconds + self._offset(*self._starts[-1])

    def of_event(self, seconds: float, time_of_day: str) -> float:
        if len(self._starts) == 1:
            return seconds
        own = self._offset(seconds, time_of_day)
        offsets = (self._offset(*start) for start in self._starts)
        return seconds + min(offsets, key=lambda offset: abs(offset - own))

    def _offset(self, seconds: float, time_of_day: str) -> float:
        first_s, first_time = self._starts[0]
        if (seconds, time_of_day) == (first_s, first_time):
            return 0.0
        passed = datetime.fromisoformat(time_of_day) - datetime.fromisoformat(first_time)
        return first_s + passed.total_seconds() - seconds


def _stamp(record: Any) -> tuple[float, str]:
    header = record["StdHdr"]
    return int(header["MsecTime"]) / 1000, header.get("DevDateTime", "")


def _add_frames(path: Path, record: Any, clock: _Clock, tracks: Tracks) -> None:
    waveforms = record.get("Waveform", [])
    for waveform in waveforms if isinstance(waveforms, list) else [waveforms]:
        frame = waveform["WaveRec"]
        wave_type = int(frame["WaveType"])
        if wave_type not in _LEAD_OF_WAVE_TYPE or not int(frame.get("FrameSize", 1)):
            continue
        if "UnpackedSamples" not in frame:
            raise ShockableError(f"{path}: its samples are packed; export them unpacked")
        name, fs = _LEAD_OF_WAVE_TYPE[wave_type], 1e6 / int(frame["SampleTime"])
        if (wave_type, fs) not in tracks:
            limits.check_signal_count(path, len(tracks) + 1)
            tracks[wave_type, fs] = Track(name, "mV", fs, 1 / _COUNTS_PER_MV)
        tracks[wave_type, fs].add(_samples(waveform), clock.of_frame(*_stamp(record)))


def _samples(waveform: Any) -> Values:
    frame = waveform["WaveRec"]
    samples = np.array(frame["UnpackedSamples"], np.float64, ndmin=1)
    if samples.ndim != 1:
        raise ValueError("nested samples")
    status = np.array(frame.get("SampleStatus") or 0, np.int64)
    invalid = (status & _BLANKED_OR_LEAD_OFF > 0) | (waveform.get("StatusVal", "Valid") != "Valid")
    return np.where(invalid, np.nan, samples)


def _close_up_first_frames(track: Track) -> None:
    """A frame in which the lead came on holds the end of its time, and keeps the frame's stamp."""
    pieces, fs = sorted(track.pieces), track.fs or 1.0
    frame_s = max((length for *_, length in pieces), default=0) / fs
    end_s = -np.inf
    for index, (start_s, stored, length) in enumerate(pieces[:-1]):
        goes_on = abs(pieces[index + 1][0] - start_s - frame_s) < _NEXT_FRAME_S
        if goes_on and start_s > end_s + _NEXT_FRAME_S:
            pieces[index] = (start_s + frame_s - length / fs, stored, length)
        end_s = pieces[index][0] + length / fs
    track.pieces = pieces
