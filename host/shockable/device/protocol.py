"""The bytes of the replay protocol, as docs/boards.md gives them."""

import struct
import zlib
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from shockable.records.signal import Samples

VERSION = 1
BAUD = 115200
REPLY_FLAG = 0x80
BODY_MAX = 500
CODED_SAMPLES_MAX = BODY_MAX - 7  # less the header and the position

START_SETTINGS = struct.Struct("<BBhhB")  # method, mains, low rail, high rail, hashing
INPUT_SETTINGS = struct.Struct("<Hii")  # rate, low rail, high rail
RAW_SAMPLES_MAX = 30
GREETING = struct.Struct("<BII")  # failure, its detail, the model's checksum; then the name
WIRE_RESULT = np.dtype(
    [("end", "<u2"), ("advice", "u1"), ("reason", "u1"), ("score", "<i2")]
    + [(name, "<u2") for name in ("count1", "count2", "count3", "rate_bpm", "amplitude_uv")]
)

_END, _ESCAPE = b"\xc0", b"\xdb"
_ESCAPED_END, _ESCAPED_ESCAPE = b"\xdb\xdc", b"\xdb\xdd"
_WIRE_MAX = 2 * (BODY_MAX + 4)
_WHOLE_SAMPLE = 0x80


class Kind(IntEnum):
    HELLO = 1
    START = 2
    SAMPLES = 3
    CONCLUDE = 4
    HASHES = 5
    STOP = 6
    MARK = 16
    ASYSTOLE = 17
    STANDS = 18
    SELF_CHECK = 19
    INPUT = 20
    CONVERT = 21
    REFUSAL = 0x7F


class Refusal(IntEnum):
    VERSION = 1
    MALFORMED = 2
    FAILURE = 3
    CONFIG = 4
    NO_STREAM = 5
    POSITION = 6


class Message(NamedTuple):
    version: int
    kind: int
    sequence: int
    payload: bytes


def encode_frame(message: Message) -> bytes:
    body = bytes(message[:3]) + message.payload
    checked = body + zlib.crc32(body).to_bytes(4, "little")
    return _END + checked.replace(_ESCAPE, _ESCAPED_ESCAPE).replace(_END, _ESCAPED_END) + _END


class FrameParser:
    """Finds the sound frames in a stream, and drops everything else."""

    def __init__(self) -> None:
        self._unfinished = b""

    def feed(self, received: bytes) -> Iterator[Message]:
        *pieces, rest = (self._unfinished + received).split(_END)
        self._unfinished = rest[: _WIRE_MAX + 1]
        return filter(None, map(_decode, pieces))


def _decode(piece: bytes) -> Message | None:
    checked = piece.replace(_ESCAPED_END, _END).replace(_ESCAPED_ESCAPE, _ESCAPE)
    body, crc = checked[:-4], int.from_bytes(checked[-4:], "little")
    if not 3 <= len(body) <= BODY_MAX or zlib.crc32(body) != crc:
        return None
    return Message(body[0], body[1], body[2], body[3:])


def encode_samples(samples: Samples) -> tuple[bytes, int]:
    """As many of the first samples as fit a frame, and how many that is.

    A sample is a signed byte, its difference from the one before (0 at first), or else is whole.
    """
    head = samples[:CODED_SAMPLES_MAX].astype("<i2")
    differences = np.diff(head.astype(np.int32), prepend=0)
    small = np.abs(differences) < _WHOLE_SAMPLE
    codes = np.where(small, differences, _WHOLE_SAMPLE).astype(np.uint8)
    cells = np.column_stack([codes, head.view(np.uint8).reshape(-1, 2)])
    used = np.column_stack([np.ones_like(small), ~small, ~small])
    count = int(np.searchsorted(np.cumsum(used.sum(axis=1)), CODED_SAMPLES_MAX, side="right"))
    return cells[:count][used[:count]].tobytes(), count
