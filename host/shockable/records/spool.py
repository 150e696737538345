"""Unnamed temporary files, for input that must be read twice and may not fit in memory."""

import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from shockable.errors import ShockableError
from shockable.records.source import Values

_KEPT_IN_MEMORY_BYTES = 4 << 20


class Column:
    """Numbers that are appended once, and then read in slices by any thread."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY_BYTES)  # noqa: SIM115
        self._lock = threading.Lock()
        self._length = 0
        weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self._length

    def append(self, values: Values) -> None:
        with needing_room():
            self._file.write(values.tobytes())
        self._length += len(values)

    def read(self, start: int, stop: int) -> Values:
        with self._lock:
            self._file.seek(8 * start)
            return np.frombuffer(self._file.read(8 * (stop - start)))


@contextmanager
def needing_room() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ShockableError(
            f"{tempfile.gettempdir()}: {error.strerror}; point TMPDIR at a folder with more room"
        ) from error
