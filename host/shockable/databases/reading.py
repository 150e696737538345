"""Opens a recording with what its database knows of it and the file does not say."""

from dataclasses import replace
from pathlib import Path

from shockable.databases.catalogue import SHORT_STRIP_SETS
from shockable.databases.folds import identify
from shockable.records.read import ReadOptions, read_signals
from shockable.records.signal import Signal


def read_recording(path: Path, options: ReadOptions) -> list[Signal]:
    known = identify(path) if options.units is None and options.gain is None else None
    if known and known.database in SHORT_STRIP_SETS:
        options = replace(options, units=SHORT_STRIP_SETS[known.database].units)
    return read_signals(path, options)
