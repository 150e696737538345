"""Periods of chest compressions: from the time of each compression, or from a CSV."""

import csv
import math
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from shockable.errors import ShockableError
from shockable.files import StrPath
from shockable.records.library import reading
from shockable.records.signal import Period
from shockable.records.text.lines import read_lines

# A compression is logged at one instant, and its artefact spreads to either side.
_BEFORE_S, _AFTER_S = 0.5, 0.75
_SHORTEST_PAUSE_S = 2.0
_OUR_COLUMNS = ("start_s", "(?:stop|end)_s")
_SECONDS = r" ?[(\[/] ?s[)\]]?"
_OTHER_COLUMNS = tuple(
    rf"(?:.*[\s_-])?(?:{word})(?:[\s_-]?time)?(?:{_SECONDS})?"
    for word in ("start|begin|onset", "stop|end")
)


class GivenPeriods(NamedTuple):
    periods: tuple[Period, ...]
    in_own_times: bool = False
    """Another program wrote them, so they go by a table's time column and not by `end_s`."""
    says_seconds: bool = True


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


def given_periods(given: StrPath | Iterable[Period]) -> GivenPeriods:
    """From a file's name, a DataFrame or pairs of times."""
    if isinstance(given, str | os.PathLike):
        return read_compressions(given)
    if hasattr(given, "to_csv") and hasattr(given, "columns"):
        return _parse(Path("compressions"), given.to_csv(index=False).splitlines())
    try:
        periods = [(float(start), float(stop)) for start, stop in given]
        if all(-math.inf < start <= stop < math.inf for start, stop in periods):
            return GivenPeriods(merged(periods))
    except (TypeError, ValueError):
        pass
    raise ShockableError("compressions are not periods; give pairs of (start_s, stop_s), or a CSV")


def read_compressions(file: StrPath) -> GivenPeriods:
    """The periods of a CSV with two named columns of seconds, packed or not."""
    from shockable.records.packing import Unpacked  # which imports the readers, and they this

    path = Path(file)
    folder = Unpacked(path)
    with reading(path, "a CSV"):
        plain = folder.recording_in(path if path.is_file() else folder.copy_pipe(path))
        with plain.open("rb") as stream:
            lines = (line for batch in read_lines(path, stream) for line in batch)
            return _parse(path, lines)


def _parse(path: Path, lines: Iterable[str]) -> GivenPeriods:
    places: list[int] = []
    periods = []
    names: list[str] = []
    delimiter, width, is_ours = ",", 0, False
    for number, line in enumerate(lines, 1):
        if re.fullmatch(r'[\s,;"]*|# .*', line):
            continue
        if not places:  # titles may come before the header
            delimiter = next((each for each in "\t;," if each in line), " ")
            names = [cell.casefold() for cell in _cells(line, delimiter)]
            is_ours = not {"start_s", "stop_s"}.isdisjoint(names)
            if places := _places(names, _OUR_COLUMNS if is_ours else _OTHER_COLUMNS):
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
        periods.append((start, stop))
    if not places:
        raise ShockableError(
            f"{path}: no header names the columns start_s and stop_s, once each; "
            "give seconds on the clock of end_s"
        )
    says_seconds = is_ours or all(re.search(f"{_SECONDS}$", names[place]) for place in places)
    return GivenPeriods(merged(periods), not is_ours, says_seconds)


def _places(names: list[str], patterns: Iterable[str]) -> list[int]:
    """Of the one name that fits each pattern; nothing if none does, or several."""
    found = [[i for i, name in enumerate(names) if re.fullmatch(each, name)] for each in patterns]
    return [each[0] for each in found] if all(len(each) == 1 for each in found) else []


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
