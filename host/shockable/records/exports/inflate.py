"""Deflated data inside a file, unpacked only if it is within a limit."""

import zlib
from pathlib import Path

from shockable.records import limits

_STEP_BYTES = 1 << 14  # at most 17 MB once inflated


def inflated_size(path: Path, data: bytes | memoryview, before: int = 0, wbits: int = 15) -> int:
    """Counts without keeping anything. `before` is how much of the file is unpacked already."""
    inflater, size = zlib.decompressobj(wbits), 0
    for start in range(0, len(data), _STEP_BYTES):
        size += len(inflater.decompress(data[start : start + _STEP_BYTES]))
        limits.check_size(path, before + size, limits.LARGEST_LOADED_BYTES, "its unpacked size")
        if inflater.eof:
            break
    return size
