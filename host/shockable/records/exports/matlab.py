"""MATLAB's .mat, versions 4 to 7.

SciPy's reader of versions 5 to 7 crashes the interpreter on damaged files, so they are read here.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from shockable.parallel import libraries_muted
from shockable.records import limits
from shockable.records.exports.inflate import inflated_size
from shockable.records.exports.named_settings import Array
from shockable.records.exports.variables import open_variables
from shockable.records.options import ReadOptions
from shockable.records.source import Source

_HEADER_BYTES = 128
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_TYPES |= {16: "u1", 17: "u2", 18: "u4"}  # UTF-8, 16 and 32
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16
_CELL, _STRUCT, _CHAR, _NUMERIC = 1, 2, 4, range(6, 16)
_COMPLEX_OR_LOGICAL = 0x800 | 0x200
_MOST_ELEMENTS = 1_000_000
_LONGEST_TEXT = 1 << 16


def open_matlab_4(path: Path, options: ReadOptions) -> list[Source]:
    from scipy.io import loadmat

    limits.check_size(path, path.stat().st_size, limits.LARGEST_LOADED_BYTES, "it")
    try:
        with path.open("rb") as file, libraries_muted:
            found = loadmat(file)
    except UserWarning as warning:
        raise ValueError(warning) from None
    arrays = {name: each for name, each in found.items() if isinstance(each, np.ndarray)}
    return open_variables(path, arrays, options)


def open_matlab(path: Path, options: ReadOptions) -> list[Source]:
    limits.check_size(path, path.stat().st_size, limits.LARGEST_LOADED_BYTES, "it")
    data = memoryview(path.read_bytes())
    file = _File(path, "<" if bytes(data[_HEADER_BYTES - 2 : _HEADER_BYTES]) == b"IM" else ">")
    return open_variables(path, dict(file.variables(data[_HEADER_BYTES:])), options)


class _File:
    def __init__(self, path: Path, order: str) -> None:
        self._path, self._order = path, order
        self._unpacked_bytes = self._element_count = 0

    def variables(self, data: memoryview) -> Iterator[tuple[str, Array]]:
        for kind, content in self._elements(data):
            if kind == _COMPRESSED:
                self._unpacked_bytes += inflated_size(self._path, content, self._unpacked_bytes)
                kind, content = next(self._elements(memoryview(zlib.decompress(content))))
            if kind == _MATRIX:
                yield from self._matrix(content, "", 0)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        position = 0
        while position < len(data):
            self._element_count += 1
            limits.check_count(self._path, self._element_count, _MOST_ELEMENTS, "elements")
            kind, size = struct.unpack_from(f"{self._order}II", data, position)
            if kind >> 16:  # up to four bytes lie within the tag
                yield kind & 0xFFFF, data[position + 4 : position + 8][: kind >> 16]
                position += 8
                continue
            if position + 8 + size > len(data):
                raise ValueError("cut short")
            yield kind, data[position + 8 : position + 8 + size]
            position += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def _numbers(self, element: tuple[int, memoryview]) -> Array:
        return np.frombuffer(element[1], self._order + _TYPES[element[0]])

    def _matrix(self, data: memoryview, name: str, depth: int) -> Iterator[tuple[str, Array]]:
        """A struct gives its fields as NAME.FIELD."""
        limits.check_count(self._path, depth, limits.DEEPEST_NESTING, "levels of nesting")
        parts = list(self._elements(data))
        flags = int(self._numbers(parts[0])[0]) if len(parts) > 3 else 0
        kind = flags & 0xFF
        if kind not in (_CELL, _STRUCT, _CHAR, *_NUMERIC) or flags & _COMPLEX_OR_LOGICAL:
            return
        shape, name = self._numbers(parts[1]).tolist(), name or str(parts[2][1], "latin-1")
        if kind == _STRUCT:
            fields = np.frombuffer(parts[4][1], f"S{self._numbers(parts[3])[0]}")
            for index, (_, content) in enumerate(parts[5:]):
                which, field = divmod(index, len(fields))
                inner = f"{name}{f' {which}' if which else ''}.{fields[field].decode('latin-1')}"
                yield from self._matrix(content, inner, depth + 1)
        elif kind == _CELL:
            cells = [
                each
                for index, (_, content) in enumerate(parts[3:])
                for each in self._matrix(content, f"{name} {index}", depth + 1)
            ]
            is_text = all(array.dtype.kind == "U" for _, array in cells)
            if is_text and 0 < len(cells) <= limits.MOST_SIGNALS:
                yield name, np.concatenate([array for _, array in cells])
            else:
                yield from cells
        elif kind != _CHAR:
            yield name, self._numbers(parts[3]).reshape(shape, order="F")
        elif (
            len(parts[3][1]) <= _LONGEST_TEXT and 0 < shape[0] <= math.prod(shape) <= _LONGEST_TEXT
        ):
            text = self._text(parts[3])
            yield name, np.array([text[row :: shape[0]][:80] for row in range(shape[0])])

    def _text(self, element: tuple[int, memoryview]) -> str:
        if element[0] == _UTF8:
            return str(element[1], "utf-8", "replace")
        return "".join(map(chr, self._numbers(element).tolist()))
