"""Periods of chest compressions: from the time of each compression, or from a CSV."""

import csv
import math
import os
import re
from collections.abc import Iterable
from pathlib import Path

from shockable.errors import ShockableError
from shockable.files import StrPath
from shockable.records.library import reading
from shockable.records.signal import Period
from shockable.records.text.lines import read_lines

# A compression is logged at one instant, and its artefact spreads to either side.
_BEFORE_S, _AFTER_S = 0.5, 0.75
_SHORTEST_PAUSE_S = 2.0
_COLUMNS = ("start_s", "stop_s")


def periods_around(times_s: Iterable[float]) -> list[Period]:
    periods: list[Period] = []
    for time_s in sorted(times_s):
        goes_on = periods and time_s - (periods[-1][1] - _AFTER_S) < _SHORTEST_PAUSE_S
        periods.append((periods.pop()[0] if goes_on else time_s - _BEFORE_S, time_s + _AFTER_S))
    return periods


def merged(periods: Iterable[Period]) -> tuple[Period, ...]:
    """In order, with those that overlap or touch made one."""
    joined: list[Period] = []
    for start, stop in sorted(periods):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], stop))
        else:
            joined.append((start, stop))
    return tuple(joined)


def given_periods(given: StrPath | Iterable[Period]) -> tuple[Period, ...]:
    """From a file's name, or from pairs of times."""
    if isinstance(given, str | os.PathLike):
        return read_compressions(given)
    try:
        periods = [(float(start), float(stop)) for start, stop in given]
        if all(-math.inf < start <= stop < math.inf for start, stop in periods):
            return merged(periods)
    except (TypeError, ValueError):
        pass
    raise ShockableError("compressions are not periods; give pairs of (start_s, stop_s), or a CSV")


def read_compressions(file: StrPath, columns: tuple[str, str] = _COLUMNS) -> tuple[Period, ...]:
    """The periods of a CSV with two named columns of seconds, packed or not."""
    from shockable.records.packing import Unpacked  # which imports the readers, and they this

    path = Path(file)
    folder = Unpacked(path)
    with reading(path, "a CSV"):
        plain = folder.recording_in(path if path.is_file() else folder.copy_pipe(path))
        with plain.open("rb") as stream:
            lines = (line for batch in read_lines(path, stream) for line in batch)
            return merged(_parse(path, lines, columns))


def _parse(path: Path, lines: Iterable[str], columns: tuple[str, str]) -> Iterable[Period]:
    places: list[int] = []
    delimiter, width = ",", 0
    for number, line in enumerate(lines, 1):
        if re.fullmatch(r'[\s,;"]*|# .*', line):
            continue
        if not places:  # titles may come before the header
            delimiter = next((each for each in "\t;," if each in line), " ")
            names = [cell.casefold() for cell in _cells(line, delimiter)]
            if all(names.count(column.casefold()) == 1 for column in columns):
                places = [names.index(column.casefold()) for column in columns]
                width = max(place for place, name in enumerate(names) if name) + 1
            continue
        cells = _cells(line, delimiter)
        try:
            start, stop = (_seconds(cells[place], delimiter) for place in places)
        except (ValueError, IndexError):
            start = stop = math.nan
        if not (math.isfinite(start) and math.isfinite(stop)) or any(cells[width:]):
            raise ShockableError(f"{path}: line {number} is not two times; give seconds, as 12.5")
        if stop < start:
            raise ShockableError(f"{path}: line {number} stops before it starts; correct it")
        yield start, stop
    if not places:
        raise ShockableError(
            f"{path}: no header names the columns {' and '.join(columns)}, once each; "
            "give seconds on the clock of end_s"
        )


def _seconds(cell: str, delimiter: str) -> float:
    may_be_thousands = delimiter == "," and re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell)
    return math.nan if may_be_thousands else float(cell.replace(",", "."))


def _cells(line: str, delimiter: str) -> list[str]:
    cells = (
        line.split()
        if delimiter == " "
        else next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    )
    return [cell.strip().strip('"') for cell in cells]
