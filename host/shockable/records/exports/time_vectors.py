"""Which arrays hold times, and whose times they are."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from shockable.errors import ShockableError
from shockable.records.exports.named_settings import Array, struct_of, words_of
from shockable.records.leads import Channel, speaks_of_ecg, speaks_of_other_signal
from shockable.records.source import Values
from shockable.records.text.columns import steps_disagree
from shockable.records.text.header import is_named_time
from shockable.records.units import seconds_in

_PROBES = 1000
_FEWEST_STAIRS = 3


class Vector(NamedTuple):
    key: str
    channel: Channel
    values: Array

    def read(self, start: int, stop: int, step: int = 1) -> Values:
        with np.errstate(all="ignore"):
            numbers = np.array(self.values[start:stop:step], np.float64)
        return np.where(np.isfinite(numbers), numbers, np.nan)


def leads_and_clocks(vectors: list[Vector]) -> tuple[list[Vector], list[Vector]]:
    """What only climbs in stairs is the time if named so, and otherwise some counter."""
    leads, clocks = [], []
    for each in vectors:
        steps = _steps(each)
        rises = int(np.sum(steps > 0))
        climbs = len(vectors) > 1 and rises > 0 and np.mean(steps >= 0) > 0.99
        if climbs and (rises > 0.3 * len(steps) or is_named_time(each.channel)):
            clocks.append(each)
        elif not climbs or rises < _FEWEST_STAIRS:
            leads.append(each)
    return leads, clocks


def clock_of(path: Path, lead: Vector, clocks: list[Vector], has_rate: bool) -> Vector | None:
    """Of those as long as the lead, the one in its struct and named for it."""

    def claim(clock: Vector) -> tuple[int, ...]:
        name = clock.channel.name
        return (
            struct_of(clock.key) == struct_of(lead.key),
            not only_counts(clock),
            is_named_time(clock.channel),
            len(words_of(name) & words_of(lead.channel.name)),
            speaks_of_ecg(name) - speaks_of_other_signal(name),
        )

    claims = [(claim(clock), clock) for clock in clocks if len(clock.values) == len(lead.values)]
    if not claims:
        return None
    strongest = max(strength for strength, _ in claims)
    best, *rivals = (clock for strength, clock in claims if strength == strongest)
    for other in rivals:
        if not has_rate and steps_disagree(_usual_step(best), _usual_step(other)):
            raise ShockableError(
                f"{path}: {best.channel.name[:40]!r} and {other.channel.name[:40]!r} give "
                f"different times for {lead.channel.name[:40]!r}; give its rate with --fs HZ"
            )
    return best


def only_counts(clock: Vector) -> bool:
    if seconds_in(clock.channel.unit):
        return False
    with np.errstate(all="ignore"):
        return bool(np.median(np.diff(clock.read(0, 10_000))) == 1)


def _steps(vector: Vector) -> Values:
    """Between values that are spread over its whole length."""
    length = len(vector.values)
    probes = vector.read(0, length, max(length // _PROBES, 1))
    return np.diff(probes[np.abs(probes) < 1e30])


def _usual_step(clock: Vector) -> float:
    return float(np.mean(_steps(clock))) * (seconds_in(clock.channel.unit) or 1.0)
