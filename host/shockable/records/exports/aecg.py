"""HL7 annotated ECG: sets of sequences, of which one gives the times and the rest are leads."""

import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element

from shockable.errors import ShockableError
from shockable.records.exports.tracks import Track, joined_tracks, open_tracks
from shockable.records.exports.xml_tree import numbers, read_tree
from shockable.records.options import ReadOptions
from shockable.records.source import Source
from shockable.records.units import microvolts_in, seconds_in

_TIMESTAMP = re.compile(r"(\d{8})(\d{0,6})(\.\d+)?(?:[+-]\d{4})?")


def open_aecg(path: Path, options: ReadOptions) -> list[Source]:
    tracks: list[Track] = []
    first_s: float | None = None
    ends_s: dict[str, float] = {}
    for sequences in _rhythm_sets(read_tree(path)):
        times = next((each for each in sequences if _code(each).startswith("TIME_")), None)
        fs, head_s = _rate_and_head(times)
        first_s = head_s if first_s is None else first_s
        for sequence in sequences:
            digits = sequence.findtext("value/digits", "")
            if sequence is times or not digits.strip():
                continue
            track = _track(sequence, fs)
            # A set that gives no time of its own follows the one before it.
            start_s = ends_s.get(track.name, 0.0)
            if head_s is not None and first_s is not None and (head_s != first_s or not tracks):
                start_s = head_s - first_s
            count = track.add_batches(numbers(digits), start_s)
            ends_s[track.name] = start_s + count / (fs or options.fs or 1)
            tracks.append(track)
    if not tracks:
        raise ShockableError(f"{path}: it holds no rhythm strip; export the rhythm's waveforms")
    return open_tracks(path, joined_tracks(path, tracks), options)


def _rhythm_sets(element: Element) -> Iterator[list[Element]]:
    """Median beats, and whatever else is derived from the rhythm, are left out."""
    if element.tag == "derivedSeries" or _code(element) == "REPRESENTATIVE_BEAT":
        return
    sequences = element.findall("sequence") or element.findall("component/sequence")
    if sequences:
        yield sequences
    else:
        for child in element:
            yield from _rhythm_sets(child)


def _code(element: Element) -> str:
    code = element.find("code")
    return "" if code is None else code.get("code", "")


def _quantity(sequence: Element | None, name: str) -> tuple[str, str]:
    found = None if sequence is None else sequence.find(f"value/{name}")
    return ("", "") if found is None else (found.get("value", "").strip(), found.get("unit", ""))


def _rate_and_head(times: Element | None) -> tuple[float | None, float | None]:
    step, unit = _quantity(times, "increment")
    step_s = float(step or 0) * (seconds_in(unit or "s") or 0)
    head, unit = _quantity(times, "head")
    head_s = None
    if stamp := _TIMESTAMP.fullmatch(head):
        moment = datetime.strptime(stamp[1] + stamp[2].ljust(6, "0"), "%Y%m%d%H%M%S")
        head_s = (moment - datetime(2000, 1, 1)).total_seconds() + float(stamp[3] or 0)
    elif re.fullmatch(r"-?[\d.]+", head):
        head_s = float(head) * (seconds_in(unit) or 1)
    return 1 / step_s if step_s else None, head_s


def _track(sequence: Element, fs: float | None) -> Track:
    name = re.sub(r"^AV(?=[RLF])", "aV", _code(sequence).removeprefix("MDC_ECG_LEAD_"))
    scale, unit = _quantity(sequence, "scale")
    origin, origin_unit = _quantity(sequence, "origin")
    to_unit = (microvolts_in(origin_unit or unit) or 1) / (microvolts_in(unit) or 1)
    return Track(name, unit if scale else "", fs, float(scale or 1), float(origin or 0) * to_unit)
