"""A record of a set of many patients as a labelled record."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from shockable.databases.catalogue import SHORT_STRIP_SETS
from shockable.databases.folds import KnownRecord, main_file
from shockable.records.signal import Samples, Signal
from shockable.scoring.record import LabelledRecord
from shockable.scoring.rhythm import Rhythm


def set_record(path: Path, known: KnownRecord, *, hold: bool) -> LabelledRecord:
    """With `hold` the samples stay in memory; without, they are read again when asked for."""
    strips, file = SHORT_STRIP_SETS[known.database], main_file(path)
    label = strips.label(file)
    signals = strips.read(file)
    if not hold:
        signals = [
            replace(signal, blocks=partial(_read_again, known.database, file, index))
            for index, signal in enumerate(signals)
        ]
    code = np.uint8(Rhythm[label.rhythm.upper()])
    return LabelledRecord(
        database=known.row,
        name=known.name,
        patient=known.patient,
        fold=known.fold,
        path=path,
        signals=signals,
        rhythm=np.broadcast_to(code, min(signal.length for signal in signals)),
        label_files=label.files,
        reserved=known.reserved,
        of_set=True,
        one_strip=strips.one_strip,
    )


def _read_again(database: str, file: Path, index: int) -> Iterator[Samples]:
    return _recently_read(database, file, file.stat().st_mtime_ns)[index].blocks()


@lru_cache(maxsize=64)  # a record's leads are asked for one after another, on several threads
def _recently_read(database: str, file: Path, _modified_ns: int) -> list[Signal]:
    return SHORT_STRIP_SETS[database].read(file)
