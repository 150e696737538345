"""WFDB records: each segment is decoded, and scaled with its own gain."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from shockable.errors import ShockableError
from shockable.records.joined import read_parts
from shockable.records.leads import Channel
from shockable.records.library import warn
from shockable.records.options import ReadOptions
from shockable.records.selection import open_leads
from shockable.records.source import Block, Source, scaled_range
from shockable.records.units import microvolts_per_value
from shockable.records.wfdb_codes import Decoder
from shockable.records.wfdb_header import FORMAT_BITS, Segment, SignalLine, WfdbHeader, read_layout

_DEFAULT_GAIN = 200.0


def open_wfdb(path: Path, options: ReadOptions) -> list[Source]:
    layout, decoder = read_layout(path), Decoder()
    channels = [Channel(s.name or f"signal {i}", s.unit) for i, s in enumerate(layout.signals)]

    def source(index: int) -> Source:
        name, per_frame = channels[index].name, layout.signals[index].per_frame
        fs = layout.fs * per_frame if options.fs is None else options.fs
        parts = []
        for segment, channel in _stored_in(layout, index):
            line = segment.header.signals[channel]
            if line.per_frame != per_frame:
                raise ShockableError(
                    f"{segment.header.path}: {name!r} has another rate than in {path.name}; "
                    "analyse this segment by itself"
                )
            scale = microvolts_per_value(segment.header.path, name, line.unit, options)
            gain = 1.0 if options.gain else line.gain or _DEFAULT_GAIN
            read = _Part(decoder, segment, channel, line, scale / gain).read
            part = Source(index, name, fs, segment.frames * per_frame, read)
            parts.append((segment.start * per_frame, part))
        length = layout.frames * per_frame
        return Source(index, name, fs, length, partial(read_parts, parts), fs / per_frame)

    sources = open_leads(path, channels, options, lambda chosen: list(map(source, chosen)))
    stored = (place for each in sources for place in _stored_in(layout, each.index))
    if not options.gain and not all(part.header.signals[i].gain for part, i in stored):
        warn(
            f"{path}: its gain is 0 or missing, so {_DEFAULT_GAIN:g} is assumed; or give --gain",
            routine=True,
        )
    return sources


def _stored_in(layout: WfdbHeader, index: int) -> Iterator[tuple[Segment, int]]:
    """The segments that have a signal, and its place in each."""
    name = layout.signals[index].name
    # The second lead named ECG in the layout is the second of that name in a segment.
    rank = sum(line.name == name for line in layout.signals[:index]) if layout.by_name else index
    for segment in layout.segments:
        signals = segment.header.signals
        places = [i for i, line in enumerate(signals) if line.name == name or not layout.by_name]
        if rank < len(places) and signals[places[rank]].storage != "0":
            yield segment, places[rank]


@dataclass
class _Part:
    """One lead of one segment."""

    decoder: Decoder
    segment: Segment
    channel: int
    line: SignalLine
    scale: float
    checked: bool = field(default=False, init=False)

    def read(self, start: int, stop: int) -> Iterator[Block]:
        line = self.line
        invalid = -(1 << FORMAT_BITS[line.storage] - 1)
        converter = scaled_range(*self._converter_codes(invalid), line.baseline, self.scale)
        total = 0
        for codes in self.decoder.codes(self.segment, self.channel, start, stop):
            total += 0 if self.checked else int(codes.sum(dtype=np.int64))
            microvolts = (codes - float(line.baseline)) * self.scale
            microvolts[codes == invalid] = np.nan
            yield Block(microvolts, converter)
        if stop - start == self.segment.frames * line.per_frame and not self.checked:
            self.checked = True
            self._check_sum(total)

    def _converter_codes(self, invalid: int) -> tuple[int, int]:
        if not self.line.adc_bits:
            return invalid + 1, -invalid - 1
        middle, half = self.line.adc_zero, 1 << min(self.line.adc_bits, 32) - 1
        return max(middle - half, invalid + 1), min(middle + half - 1, -invalid - 1)

    def _check_sum(self, total: int) -> None:
        line = self.line
        # Writers that do not compute it put 0; with a skew it covers other samples than ours.
        if line.checksum and not line.skew and (line.checksum - total) % (1 << 16):
            warn(
                f"{self.segment.header.path}: signal {self.channel} does not match its checksum, "
                f"so {line.file} may be damaged; copy it again"
            )
