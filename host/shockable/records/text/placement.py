"""Where a lead's rows lie in time: at one even rate with gaps, or each at its own time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.library import warn
from shockable.records.signal import OwnClock
from shockable.records.source import Block, SampleRun, Values, place_runs, spans
from shockable.records.spool import Column
from shockable.records.text.columns import Timing
from shockable.records.text.sparse import find_spacing, without_empty_rows
from shockable.records.text.timeline import TimeColumn, fit_timeline
from shockable.records.text.uneven import by_own_times

_LARGEST_VALUE = 1e15
_NOMINAL_RATE_AGREES = 0.25

Read = Callable[[int, int], Iterator[Block]]


class Placed(NamedTuple):
    fs: float
    length: int
    read: Read
    """Gives the values as the table has them."""
    clock: OwnClock | None

    def scaled(self, microvolts_per_value: float, start: int, stop: int) -> Iterator[Block]:
        return (Block(block.microvolts * microvolts_per_value) for block in self.read(start, stop))


@dataclass(frozen=True)
class Placer:
    """Places the leads that share a time column, or the lack of one."""

    path: Path
    times: Column | None
    timing: Timing
    title_fs: float | None
    flag_fs: float | None

    def place(self, name: str, values: Column, hides_cells: bool) -> Placed:
        """`hides_cells` if the delimiter does not show which cell of a short row is empty."""
        spacing, subject = find_spacing(values, self.times), f"{self.path}: {name[:40]!r}"
        if spacing.is_riddled:
            warn(f"{subject} has empty cells every few rows, which count as invalid samples")
        if not spacing.is_own_rate:
            return self._unevenly(values) or self._evenly(values, 0)
        if self.timing.only_counts and self.flag_fs is None:
            raise ShockableError(
                f"{subject} fills only some rows, and the title's rate may be that of the rows; "
                "give the lead's own rate with --fs HZ"
            )
        if self.timing.only_counts:
            warn(f"{subject} fills only some rows; --fs is taken as the rate of its values")
        elif hides_cells:
            warn(
                f"{subject} is read from the full rows only, since spaces hide which cell is empty"
            )
        values, times = without_empty_rows(values, self.times)
        # A title may give the rate of the rows.
        own = replace(self, times=times, title_fs=None)
        return own._unevenly(values) or own._evenly(values, spacing.lead_in)

    @cached_property
    def _timeline(self) -> TimeColumn | None:
        return None if self.times is None else fit_timeline(self.times)

    def _clock(self, fs: float) -> OwnClock | None:
        if self.times is None or self.timing.only_counts:
            return None
        stamps = self.times.read(0, min(len(self.times), 10_000))
        stamps = stamps[np.abs(stamps) < 1e30]
        if len(stamps) < 2 or not stamps[-1] > stamps[0]:
            return None
        step = (stamps[-1] - stamps[0]) / (len(stamps) - 1)
        tick = min(ticks_of(self.timing), key=lambda tick: abs(np.log(step) + np.log(tick * fs)))
        return OwnClock(float(stamps[0] * tick), tick)

    def _unevenly(self, values: Column) -> Placed | None:
        if self.times is None or self.timing.only_counts:
            return None
        lead = by_own_times(self.times, values, self._timeline, ticks_of(self.timing))
        if lead is None:
            return None
        if self.flag_fs is not None:
            warn(
                f"{self.path}: its times are uneven, and --fs {self.flag_fs:g} takes its rows as "
                "evenly spaced; leave --fs out to place them by their times"
            )
            return None
        if self.title_fs and abs(lead.typical_rate_hz / self.title_fs - 1) > _NOMINAL_RATE_AGREES:
            return None
        _warn_of_restarts(self.path, lead.restarts)
        return Placed(lead.fs, lead.length, lead.read, self._clock(lead.typical_rate_hz))

    def _evenly(self, values: Column, lead_in: int) -> Placed:
        fs, timeline = _rate(self.path, self._timeline, self.timing, self.title_fs, self.flag_fs)
        runs = _runs(self.path, timeline, self.timing, len(values))
        runs = [run._replace(slot=run.slot + lead_in) for run in runs]
        length = runs[-1].slot + runs[-1].length
        return Placed(
            fs, length, partial(place_runs, runs, partial(in_blocks, values.read)), self._clock(fs)
        )


def ticks_of(timing: Timing) -> list[float]:
    return [timing.seconds_per_tick] if timing.seconds_per_tick else list(limits.USUAL_TICKS_S)


def _rate(
    path: Path,
    timeline: TimeColumn | None,
    timing: Timing,
    title_fs: float | None,
    flag_fs: float | None,
) -> tuple[float, TimeColumn | None]:
    given = title_fs if flag_fs is None else flag_fs
    if timing.only_counts and given is not None:
        return given, timeline
    if timeline is None:
        if given is None:
            raise ShockableError(
                f"{path}: its times do not rise at one steady rate; sort the rows by time, "
                "or give --fs HZ to take them as evenly spaced"
            )
        warn(f"{path}: its times do not rise at one steady rate, so rows are taken at {given:g} Hz")
        return given, None

    ticks = ticks_of(timing)
    fits = [timeline.rounded(tick) for tick in ticks]
    possible = (fit for fit in fits if limits.LOWEST_RATE_HZ <= fit[0] <= limits.HIGHEST_RATE_HZ)
    fitted, timeline = next(possible, fits[0])
    if given is None:
        limits.check_rate(path, fitted, "check the time column's unit, or give the rate with --fs")
    elif flag_fs is None:
        limits.check_rates_agree(path, given, fitted)
    elif not limits.rates_agree(given, fitted):
        warn(f"{path}: its times say {fitted:g} Hz, and --fs {given:g} is used")
    return fitted if given is None else given, timeline


def _runs(path: Path, timeline: TimeColumn | None, timing: Timing, rows: int) -> list[SampleRun]:
    runs, restarts = timeline.runs() if timeline else ([], 0)
    # A counter that goes back has wrapped.
    if not runs or (timing.only_counts and restarts):
        return [SampleRun(0, 0, rows)]
    _warn_of_restarts(path, restarts)
    return runs


def _warn_of_restarts(path: Path, restarts: int) -> None:
    if restarts:
        warn(
            f"{path}: its time goes back ({restarts} times); the rows are read in the "
            "file's order, with a short invalid stretch there"
        )


def in_blocks(read: Callable[[int, int], Values], start: int, stop: int) -> Iterator[Block]:
    for first, last in spans(start, stop, limits.BLOCK_VALUES):
        yield Block(np.clip(read(first, last), -_LARGEST_VALUE, _LARGEST_VALUE))
