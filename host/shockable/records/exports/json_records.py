"""The objects of one long JSON array, a record at a time, so that memory stays bounded."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.head import Head, decoded

_STEPS = np.zeros(256, np.int8)
_STEPS[list(b"[{")], _STEPS[list(b"]}")] = 1, -1
_ESCAPE = re.compile(rb'\\[\\"]')


def read_records(path: Path, array_key: str, kinds: Iterable[str]) -> Iterator[Any]:
    """The members of the arrays named `array_key` that mention one of `kinds`."""
    wanted = re.compile("|".join(f'"{kind}"' for kind in kinds).encode())
    limits.check_size(path, path.stat().st_size, limits.LARGEST_JSON_BYTES, "its JSON")
    level = _level_of(path, array_key)
    nesting = _Nesting()
    pending: bytearray | None = None
    count = 0
    for chunk in _whole_escapes(path):
        places, steps, depths = nesting.follow(chunk)
        limits.check_count(path, depths.max(initial=0), limits.DEEPEST_NESTING, "levels of nesting")
        opens, closes = (steps > 0) & (depths == level + 1), (steps < 0) & (depths == level)
        count += int(np.sum(steps > 0))
        limits.check_count(path, count, limits.MOST_JSON_NODES, "objects and arrays")
        start = 0
        for place in places[opens | closes].tolist():
            if pending is None:
                pending, start = bytearray(), place
            else:
                pending += chunk[start : place + 1]
                if wanted.search(pending):
                    yield json.loads(pending)
                pending = None
        if pending is not None:
            pending += chunk[start:]
            limits.check_size(path, len(pending), limits.LARGEST_ITEM_BYTES, "one record")
    if nesting.depth:
        raise ShockableError(f"{path}: its JSON is cut short or damaged; copy or export it again")


class _Nesting:
    def __init__(self) -> None:
        self.depth = 0
        self._quotes = 0

    def follow(self, chunk: bytes) -> tuple[NDArray[np.intp], NDArray[np.int8], NDArray[np.int64]]:
        """Where the brackets outside strings are, which way each goes, and the depth after it."""
        codes = np.frombuffer(_ESCAPE.sub(b"  ", chunk), np.uint8)
        quotes, places = np.flatnonzero(codes == ord('"')), np.flatnonzero(_STEPS[codes])
        places = places[(np.searchsorted(quotes, places) + self._quotes) % 2 == 0]
        steps = _STEPS[codes[places]]
        depths = self.depth + np.cumsum(steps, dtype=np.int64)
        self._quotes += len(quotes)
        self.depth += int(steps.sum())
        return places, steps, depths


def _level_of(path: Path, array_key: str) -> int:
    text = Head.of(path).text
    opening = re.search(rf'"{array_key}"\s*:\s*\[', text)
    if opening is None:
        raise ShockableError(f"{path}: it has no list {array_key}; export the whole case")
    nesting = _Nesting()
    nesting.follow(text[: opening.end()].encode())
    return nesting.depth


def _whole_escapes(path: Path) -> Iterator[bytes]:
    """Chunks that never end between a backslash and what it escapes."""
    held = ""
    for chunk in decoded(path):
        text = held + chunk
        held = "\\" * ((len(text) - len(text.rstrip("\\"))) % 2)
        yield text[: len(text) - len(held)].encode()
