"""The stored integers of a WFDB signal. The usual formats are read in place, the rest by wfdb."""

import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.library import reading
from shockable.records.source import spans
from shockable.records.wfdb_header import Header, Segment
from shockable.records.wfdb_names import openable

Codes = NDArray[np.int32]

# The type of a value, and its offset. wfdb would parse the header again for each lead and block.
_WHOLE_BYTES = {
    "16": ("<i2", 0),
    "32": ("<i4", 0),
    "61": (">i2", 0),
    "80": ("u1", 1 << 7),
    "160": ("<u2", 1 << 15),
}
_PACKED_PAIRS = "212"


class Decoder:
    """Serves all the leads of one record, from any thread."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._latest: tuple[object, list[Codes]] = (None, [])

    def codes(self, segment: Segment, channel: int, start: int, stop: int) -> Iterator[Codes]:
        header = segment.header
        line = header.signals[channel]
        frame_size = sum(other.per_frame for other in header.signals)
        in_place = line.storage in (*_WHOLE_BYTES, _PACKED_PAIRS)
        if not in_place and (not header.frames or line.storage == "8"):
            # wfdb cannot start in the middle of differences, or of a file of unstated length.
            if segment.frames * frame_size > limits.LARGEST_UNSEEKABLE_VALUES:
                raise ShockableError(
                    f"{header.path}: too long to read in one piece; state its length, "
                    f"{segment.frames}, after the rate, and use another format than 8"
                )
            (codes,) = _through_wfdb(header, [channel], 0, None)
            yield from (codes[a:b] for a, b in spans(start, stop, limits.BLOCK_VALUES))
            return
        path = header.path.with_name(line.file)
        step = 4 * limits.BLOCK_VALUES // max(frame_size, 4 * line.per_frame)
        for first, last in spans(start // line.per_frame, -(-stop // line.per_frame), step):
            with reading(path, "a signal file"):
                if in_place:
                    codes = _in_place(path, segment, channel, first, last)
                elif segment.frames * frame_size <= limits.BLOCK_VALUES:
                    codes = self._of_short_record(header, first, last)[channel]
                else:
                    (codes,) = _through_wfdb(header, [channel], first, last)
            origin = first * line.per_frame
            yield codes[max(start - origin, 0) : stop - origin]

    def _of_short_record(self, header: Header, first: int, last: int) -> list[Codes]:
        with self._lock:
            if self._latest[0] != (key := (header.path, first, last)):
                self._latest = key, _through_wfdb(header, None, first, last)
            return self._latest[1]


def _in_place(path: Path, segment: Segment, channel: int, first: int, last: int) -> Codes:
    signals = segment.header.signals
    line = signals[channel]
    members = [other for other in signals if other.file == line.file]
    frame_size = sum(other.per_frame for other in members)
    column = sum(other.per_frame for other in signals[:channel] if other.file == line.file)
    # A skewed signal is stored late, so its last samples are not in the record.
    begin, end = (min(frame + line.skew, segment.frames) for frame in (first, last))
    start, count = begin * frame_size, (end - begin) * frame_size
    with path.open("rb") as file:
        if line.storage == _PACKED_PAIRS:
            odd = start % 2
            file.seek(members[0].offset + start // 2 * 3)
            data = file.read(((odd + count) * 3 + 1) // 2)
            places = np.arange(odd + column, odd + count, frame_size)
            codes = _unpack_pairs(data, (places[:, None] + np.arange(line.per_frame)).ravel())
            invalid = -(1 << 11)
        else:
            kind, offset = _WHOLE_BYTES[line.storage]
            size = np.dtype(kind).itemsize
            file.seek(members[0].offset + start * size)
            frames = np.frombuffer(file.read(count * size), kind).reshape(end - begin, frame_size)
            codes = frames[:, column : column + line.per_frame].astype(np.int32).ravel() - offset
            invalid = -(1 << 8 * size - 1)
    missing = (last - first) * line.per_frame - len(codes)
    return np.pad(codes, (0, missing), constant_values=invalid) if missing else codes


def _unpack_pairs(data: bytes, places: NDArray[np.intp]) -> Codes:
    """Two values in three bytes: each has a low byte of its own, and half of the middle one."""
    stored, second = np.frombuffer(data, np.uint8), (places & 1).astype(np.uint8)
    middle = (places >> 1) * 3 + 1
    high = ((stored[middle] << (4 - 4 * second)) & 0xF0).view(np.int8)
    return np.asarray((high.astype(np.int32) << 4) | stored[middle - 1 + 2 * second], np.int32)


def _through_wfdb(
    header: Header, channels: list[int] | None, first: int, last: int | None
) -> list[Codes]:
    import wfdb

    def read(name: str) -> Any:
        return wfdb.rdrecord(
            name, first, last, channels, physical=False, smooth_frames=False, return_res=32
        ).e_d_signal

    with reading(header.path, "a WFDB record"):
        if not header.plain.renamed:
            # wfdb refuses a start time or date in any spelling but its own.
            with suppress(ValueError), openable(header.path, None) as name:
                return list(read(name))
        # The rate does not bear on the codes, and wfdb cannot parse an exponent in it.
        record = b"record %d 250 %d" % (len(header.signals), header.frames)
        lines = [record.removesuffix(b" 0"), *header.plain.lines[1:]]
        with openable(header.path, header.plain._replace(lines=lines)) as name:
            return list(read(name))
