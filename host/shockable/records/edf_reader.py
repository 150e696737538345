"""EDF, EDF+ and BDF: edfio parses the header, and the data records are read a few at a time."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.encodings import decode_label
from shockable.records.labels import split_label
from shockable.records.leads import Channel
from shockable.records.library import reading, warn
from shockable.records.options import ReadOptions
from shockable.records.selection import open_leads
from shockable.records.source import Block, SampleRun, Source, place_runs, scaled_range, spans
from shockable.records.units import microvolts_in, microvolts_per_value

_KIND = "an EDF or BDF file"
_BDF_MAGIC = b"\xffBIOSEMI"
_HEADER_UNIT = 256
_RESERVED, _RECORD_COUNT, _SIGNAL_COUNT = slice(192, 236), slice(236, 244), slice(252, 256)
# edfio hides annotation signals. Under this label it shows them, with each record's onset.
_TIMEKEEPING = "EDF Timekeeping"
_ANNOTATIONS = rb"[EB]DF Annotations"
_ONSET = re.compile(rb"[+-]\d+(?:\.\d*)?(?=\x14)")


def is_edf(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(_HEADER_UNIT)
    dated = re.fullmatch(rb"(\d\d\D\d\d\D..){2}", start[168:184]) is not None
    marked = start.startswith(_BDF_MAGIC) or (start.startswith(b"0       ") and dated)
    return marked or (bool(start) and path.suffix.lower() in (".edf", ".bdf"))


def open_edf(path: Path, options: ReadOptions) -> list[Source]:
    with reading(path, _KIND):
        file = _File(path)
        places = [i for i, signal in enumerate(file.signals) if signal.label != _TIMEKEEPING]
        channels = [_channel(file.signals[place]) for place in places]
        onsets = file.stretches()

        def source(index: int) -> Source:
            signal = file.signals[places[index]]
            count = signal.samples_per_data_record
            lead = _Lead(file, places[index], *_scaling(path, signal, channels[index], options))
            runs = _runs(path, onsets, count, count / file.record_s, file.records)
            fs = count / file.record_s if options.fs is None else options.fs
            length = runs[-1].slot + runs[-1].length
            read = partial(place_runs, runs, lead.read)
            return Source(index, channels[index].name, fs, length, read)

        return open_leads(path, channels, options, lambda chosen: list(map(source, chosen)))


class _File:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._header = _read_header(path)
        self._is_bdf = self._header.startswith(_BDF_MAGIC)
        self._sample_bytes = 3 if self._is_bdf else 2
        described = self._parse()
        self.signals = described.signals
        self.record_s = float(described.data_record_duration)
        counts = [signal.samples_per_data_record for signal in self.signals]
        self._starts = [self._sample_bytes * n for n in accumulate(counts, initial=0)]
        self._record_bytes = self._starts[-1]
        if min(counts) < 0 or not self.record_s > 0:
            raise ShockableError(f"{path}: its data records have no length; export it again")
        if self._record_bytes > limits.LARGEST_EDF_RECORD_BYTES:
            raise ShockableError(
                f"{path}: a data record is over {limits.LARGEST_EDF_RECORD_BYTES >> 20} MiB; "
                "export it with shorter ones"
            )
        self.records_per_block = max(limits.BLOCK_VALUES // sum(counts), 1)
        self.records = self._count_records()

    def decode(self, first: int, last: int, place: int) -> Any:
        """The digital values of one signal in some data records."""
        with reading(self.path, _KIND), self.path.open("rb") as file:
            file.seek(len(self._header) + first * self._record_bytes)
            data = file.read((last - first) * self._record_bytes)
            if len(data) < (last - first) * self._record_bytes:
                raise ShockableError(f"{self.path}: it shrank while being read; run again")
        begin, end = self._starts[place : place + 2]
        own = np.frombuffer(data, np.uint8).reshape(last - first, -1)[:, begin:end]
        # Into the top of 32 bits and down again, which extends the sign.
        words = np.zeros((own.size // self._sample_bytes, 4), np.uint8)
        words[:, 4 - self._sample_bytes :] = own.reshape(-1, self._sample_bytes)
        return words.view("<i4").ravel() >> 32 - 8 * self._sample_bytes

    def stretches(self) -> list[tuple[int, float]]:
        """The first data record of each unbroken stretch, and its time from the first sample."""
        labels = [signal.label for signal in self.signals]
        discontinuous = self._header[_RESERVED][3:5] == b"+D"
        if _TIMEKEEPING not in labels:
            if discontinuous:
                raise ShockableError(f"{self.path}: discontinuous without times; export it again")
            return [(0, 0.0)]
        place = labels.index(_TIMEKEEPING)
        origin = self._onsets(0, 1, place)[0]
        # Some writers leave gaps in a file that they mark as continuous.
        span = self._onsets(self.records - 1, self.records, place)[0] - origin
        if not discontinuous and not span > (self.records - 0.5) * self.record_s:
            return [(0, 0.0)]
        found = [(0, 0.0)]
        for first, last in spans(0, self.records, self.records_per_block):
            for record, onset in enumerate(self._onsets(first, last, place), first):
                late = onset - origin - found[-1][1] - (record - found[-1][0]) * self.record_s
                if not late > -self.record_s / 2:
                    raise ShockableError(
                        f"{self.path}: data record {record} has no time, or starts before the "
                        "one before it ends; export the file again"
                    )
                if late > 0.002:
                    found.append((record, onset - origin))
        return found

    def _onsets(self, first: int, last: int, place: int) -> list[float]:
        digital = self.decode(first, last, place).astype("<i4")
        records = digital.view(np.uint8).reshape(last - first, -1, 4)[:, :16, : self._sample_bytes]
        matches = (_ONSET.match(record.tobytes()) for record in records)
        return [float(match[0]) if match else np.nan for match in matches]

    def _parse(self) -> Any:
        import edfio

        header = bytearray(self._header)
        header[_RECORD_COUNT] = b"0       "
        read = edfio.read_bdf if self._is_bdf else edfio.read_edf
        return read(bytes(header), header_encoding="latin-1")

    def _count_records(self) -> int:
        claimed = int(self._header[_RECORD_COUNT])
        held = (self.path.stat().st_size - len(self._header)) // self._record_bytes
        if held < max(claimed, 1):
            raise ShockableError(
                f"{self.path}: truncated: it holds {held} data records and its header claims "
                f"{claimed}; copy it again, or put -1 as the number of records"
            )
        if 0 < claimed < held:
            warn(f"{self.path}: only the {claimed} data records it announces are read, of {held}")
        records = claimed if claimed > 0 else held  # a recorder that was cut off leaves -1
        limits.check_duration(self.path, records * self.record_s)
        return records


def _read_header(path: Path) -> bytes:
    """The header, rid of the NUL padding and decimal commas that some writers leave in it."""
    with path.open("rb") as file:
        header = file.read(_HEADER_UNIT).replace(b"\0", b" ")
        if not header[_SIGNAL_COUNT].strip().isdigit():
            raise ShockableError(f"{path}: truncated, or not {_KIND}; copy or export it again")
        count = int(header[_SIGNAL_COUNT])
        if not count:
            raise ShockableError(f"{path}: it holds no signal; give a recording with an ECG lead")
        limits.check_signal_count(path, count)
        signals = file.read(_HEADER_UNIT * count).replace(b"\0", b" ")
    if len(signals) < _HEADER_UNIT * count:
        raise ShockableError(f"{path}: truncated within its header; copy it again")
    texts, numbers = signals[: 104 * count], signals[104 * count :]
    if len(re.findall(_ANNOTATIONS, texts[: 16 * count])) == count:
        raise ShockableError(
            f"{path}: it holds annotations and no signal; give the recording that they belong to"
        )
    texts = re.sub(_ANNOTATIONS, _TIMEKEEPING.encode(), texts)
    size = b"%-8d" % (_HEADER_UNIT * (count + 1))
    return (
        header[:184]
        + size
        + (header[192:].replace(b",", b".") + texts)
        + numbers.replace(b",", b".")
    )


def _channel(signal: Any) -> Channel:
    fields = signal.label, signal.physical_dimension
    label, unit = (decode_label(text.encode("latin-1")).strip() for text in fields)
    in_label = split_label(label).unit
    return Channel(label, unit or (in_label if microvolts_in(in_label) else ""))


def _scaling(
    path: Path, signal: Any, channel: Channel, options: ReadOptions
) -> tuple[float, float]:
    """The code of 0 V, and the microvolts in one code."""
    scale = microvolts_per_value(path, channel.name, channel.unit, options)
    if options.gain:
        return 0.0, scale
    codes, physical = (
        signal.digital_max - signal.digital_min,
        signal.physical_max - signal.physical_min,
    )
    if not codes or not 0 < abs(physical) < np.inf:
        raise ShockableError(
            f"{path}: {channel.name!r} has an empty range; give --gain COUNTS_PER_MV"
        )
    return signal.digital_min - signal.physical_min * codes / physical, scale * physical / codes


def _runs(
    path: Path, stretches: Sequence[tuple[int, float]], count: int, fs: float, records: int
) -> list[SampleRun]:
    limits.check_duration(path, stretches[-1][1])
    ends = [record for record, _ in stretches[1:]] + [records]
    runs, free = [], 0
    for (first, onset), last in zip(stretches, ends, strict=True):
        runs.append(SampleRun(max(round(onset * fs), free), first * count, (last - first) * count))
        free = runs[-1].slot + runs[-1].length
    return runs


@dataclass(frozen=True)
class _Lead:
    file: _File
    place: int
    zero: float
    scale: float

    def read(self, start: int, stop: int) -> Iterator[Block]:
        signal = self.file.signals[self.place]
        count = signal.samples_per_data_record
        converter = scaled_range(signal.digital_min, signal.digital_max, self.zero, self.scale)
        for first, last in spans(start // count, -(-stop // count), self.file.records_per_block):
            origin = first * count
            codes = self.file.decode(first, last, self.place)[
                max(start - origin, 0) : stop - origin
            ]
            for begin, end in spans(0, len(codes), limits.BLOCK_VALUES):
                yield Block((codes[begin:end] - self.zero) * self.scale, converter)
