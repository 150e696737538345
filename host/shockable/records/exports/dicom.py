"""DICOM waveforms, through pydicom. Nothing is read outside the waveform sequence."""

import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from shockable.errors import ShockableError
from shockable.parallel import libraries_muted
from shockable.records import limits
from shockable.records.exports.inflate import inflated_size
from shockable.records.exports.tracks import Track, joined_tracks, open_tracks
from shockable.records.options import ReadOptions
from shockable.records.source import Source

_TYPES = {"SB": "i1", "UB": "u1", "SS": "i2", "US": "u2", "SL": "i4", "UL": "u4", "SV": "i8"}


def open_dicom(path: Path, options: ReadOptions) -> list[Source]:
    limits.check_size(path, path.stat().st_size, limits.LARGEST_LOADED_BYTES, "it")
    try:
        with libraries_muted:
            tracks = list(_tracks(path))
    except ShockableError:
        raise
    except Exception:  # pydicom's errors quote the file, and so perhaps the patient
        raise ShockableError(f"{path}: its DICOM is damaged; copy or export it again") from None
    if not tracks:
        raise ShockableError(
            f"{path}: it is DICOM with no waveform, such as a picture or a report; "
            "export the ECG as a DICOM waveform"
        )
    return open_tracks(path, joined_tracks(path, tracks), options)


def _tracks(path: Path) -> Iterator[Track]:
    import pydicom  # slow to load

    _check_deflated_size(path)
    dataset = pydicom.dcmread(path, force=True, specific_tags=["WaveformSequence"])
    order = ">" if dataset.original_encoding[1] is False else "<"
    groups = list(dataset.get("WaveformSequence", []))
    recorded = [group for group in groups if not _is_derived(group)]
    ends_s: dict[str, float] = {}
    for group in recorded or groups[:1]:
        dtype = np.dtype(order + _TYPES[group.WaveformSampleInterpretation])
        length, width = group.NumberOfWaveformSamples, group.NumberOfWaveformChannels
        limits.check_signal_count(path, len(ends_s) + width)
        codes = np.frombuffer(group.WaveformData, dtype, length * width).reshape(length, width)
        padding = np.frombuffer(group.get("WaveformPaddingValue") or b"", dtype)[:1]
        fs, offset_ms = float(group.SamplingFrequency), group.get("MultiplexGroupTimeOffset")
        names: set[str] = set()
        for column, channel in zip(codes.T, group.ChannelDefinitionSequence, strict=True):
            track = _track(channel, fs)
            if track.name in names or not track.name:
                track.name = f"{track.name or 'channel'} {len(names) + 1}"
            names.add(track.name)
            start_s = float(offset_ms) / 1000 if offset_ms else ends_s.get(track.name, 0.0)
            track.add(np.where(np.isin(column, padding), np.nan, column), start_s)
            ends_s[track.name] = start_s + length / fs
            yield track


def _is_derived(group: Any) -> bool:
    label = str(group.get("MultiplexGroupLabel", ""))
    is_beat = re.search("median|average|representative", label, re.IGNORECASE)
    return bool(is_beat) or group.get("WaveformOriginality") == "DERIVED"


def _track(channel: Any, fs: float) -> Track:
    sources = channel.get("ChannelSourceSequence")
    name = (sources and sources[0].get("CodeMeaning")) or channel.get("ChannelLabel") or ""
    name = re.sub(r"^Lead |\s*\(.*\)$", "", str(name))  # "Lead I (Einthoven)"
    sensitivity, units = (
        channel.get("ChannelSensitivity"),
        channel.get("ChannelSensitivityUnitsSequence"),
    )
    if sensitivity is None or not units:
        return Track(name, "", fs)
    scale = float(sensitivity) * float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
    return Track(
        name, str(units[0].CodeValue), fs, scale, float(channel.get("ChannelBaseline") or 0)
    )


def _check_deflated_size(path: Path) -> None:
    """pydicom inflates a deflated file in one piece, whatever its size."""
    from pydicom.filereader import read_dataset, read_preamble
    from pydicom.uid import DeflatedExplicitVRLittleEndian

    with path.open("rb") as file:
        read_preamble(file, force=True)
        meta = read_dataset(file, False, True, stop_when=lambda tag, *_: tag.group != 2)
        if meta.get("TransferSyntaxUID") == DeflatedExplicitVRLittleEndian:
            inflated_size(path, file.read(), wbits=-zlib.MAX_WBITS)
