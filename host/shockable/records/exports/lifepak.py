"""The LIFEPAK's XML: CASE_Continuous_Waveform.xml, with its events in two logs beside it."""

import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element

from shockable.errors import ShockableError
from shockable.records.compressions import periods_around
from shockable.records.exports.tracks import Track, joined_tracks, open_tracks
from shockable.records.exports.xml_tree import numbers, read_tree
from shockable.records.leads import is_named_ecg
from shockable.records.library import reading, warn
from shockable.records.options import ReadOptions
from shockable.records.signal import Period
from shockable.records.source import Source
from shockable.records.units import microvolts_in

_WAVEFORM, _CPR_LOG, _LOG = "Continuous_Waveform", "CprEventLog", "Continuous"
# A second download or a copy adds to the name, as in CASE_CprEventLog (1).xml.
_CASE = re.compile(rf"(.*)(?:{_WAVEFORM}|{_CPR_LOG}|{_LOG})(.*\.xml)", re.IGNORECASE)
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_OFFSET = re.compile(r"(?:(\d+)\.)?(\d+):(\d+):([\d.]+)")


def open_lifepak(path: Path, options: ReadOptions) -> list[Source]:
    tracks = joined_tracks(path, list(_tracks(path, read_tree(path))))
    if not tracks:
        raise ShockableError(f"{path}: it holds no ECG; export the continuous waveforms")
    cpr_log = _beside(path, _CPR_LOG)
    if cpr_log is None:
        warn(f"{path}: no CASE_{_CPR_LOG}.xml lies beside it, so its compressions are not known")
    log = cpr_log or _beside(path, _LOG)
    return open_tracks(path, tracks, options, *(_events(log) if log else ((), ())))


def open_lifepak_log(path: Path, options: ReadOptions) -> list[Source]:
    waveform = _beside(path, _WAVEFORM)
    if waveform is None:
        raise ShockableError(
            f"{path}: it is a LIFEPAK log, which holds no samples; "
            f"export CASE_{_WAVEFORM}.xml beside it"
        )
    return open_lifepak(waveform, options)


def _beside(path: Path, part: str) -> Path | None:
    case = _CASE.fullmatch(path.name)
    wanted = case and (case[1] + part + case[2]).casefold()
    return next((file for file in path.parent.iterdir() if file.name.casefold() == wanted), None)


def _tracks(path: Path, root: Element) -> Iterator[Track]:
    for channel in root.iter("RecordData"):
        name = channel.findtext("Channel", "").strip().removesuffix(" (Generic)")
        for piece in channel.iter("Waveforms"):
            values = piece.find("YValues")
            unit = "" if values is None else values.get("unit", "")
            data = piece.findtext("YValues/RealValue/Data", "")
            if not data.strip() or not (microvolts_in(unit) or is_named_ecg(name)):
                continue
            fs = _decimal(piece.findtext("XValues/SampleRate", ""))
            track = Track(name, unit, fs, _decimal(piece.findtext("YValues/RealValue/Scale", "1")))
            start_s = _seconds(_OFFSET, piece.findtext("XValues/XOffset", ""))
            count = track.add_batches(numbers(data, ","), start_s)
            claimed = _decimal(piece.findtext("XValues/NumberOfSamples", str(count)))
            if abs(count - claimed) > 1:
                raise ShockableError(
                    f"{path}: {name[:40]!r} has {count} samples where it claims {claimed:.0f}; "
                    "export it again"
                )
            yield track


def _events(path: Path) -> tuple[list[Period], list[float]]:
    """The periods of compressions, and the times of the shocks."""
    with reading(path, "a LIFEPAK log"):
        events = list(read_tree(path).iter("Event"))
        power_on = next((event for event in events if event.get("Type") == "PowerOn"), None)

        def times(kind: str) -> list[float]:
            return sorted(_time(event, power_on) for event in events if event.get("Type") == kind)

        # StartCPR and StopCPR run across short pauses, which are what gets analysed.
        periods = periods_around(times("ChestCompression"))
        return periods or list(zip(times("StartCPR"), times("StopCPR"), strict=False)), times(
            "Defib"
        )


def _time(event: Element, power_on: Element | None) -> float:
    elapsed = event.findtext("ElapsedTime")
    if elapsed or power_on is None:
        return _seconds(_DURATION, elapsed or "")
    now, first = (datetime.fromisoformat(e.findtext("AdjustedTime", "")) for e in (event, power_on))
    return (now - first).total_seconds()


def _seconds(pattern: re.Pattern[str], text: str) -> float:
    parts = pattern.fullmatch(text.strip().replace(",", "."))
    if parts is None:
        raise ValueError("a time is missing or malformed")
    return sum(float(n or 0) * s for n, s in zip(parts.groups(), (86400, 3600, 60, 1), strict=True))


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))
