"""The leads of many files, between being read and being analysed, in bounded memory."""

import threading
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from shockable.databases.reading import read_recording
from shockable.records.read import ReadOptions
from shockable.records.signal import Samples, Signal

_MOST_SAMPLES_HELD = 16 << 20
_MOST_FILES_OPEN = 4


class LeadsOnHold:
    """Holds samples while there is room. Later files are read again, once for all their leads."""

    def __init__(self, options: ReadOptions) -> None:
        self._room = _MOST_SAMPLES_HELD
        self._lock = threading.Lock()
        self._reopen = lru_cache(_MOST_FILES_OPEN)(partial(read_recording, options=options))

    def hold(self, path: Path, signals: list[Signal]) -> list[Signal]:
        """The same leads, without the buffers and temporary files that a reader keeps."""
        size = sum(signal.length for signal in signals)
        with self._lock:
            fits = size <= min(self._room, _MOST_SAMPLES_HELD // _MOST_FILES_OPEN)
            self._room -= size * fits
        if fits:
            return [replace(each, blocks=partial(_copy, each.samples())) for each in signals]
        return [
            replace(each, blocks=partial(self._read_again, path, place))
            for place, each in enumerate(signals)
        ]

    def _read_again(self, path: Path, place: int) -> Iterator[Samples]:
        with self._lock:
            return self._reopen(path)[place].blocks()


def _copy(samples: Samples) -> Iterator[Samples]:
    yield samples.copy()
