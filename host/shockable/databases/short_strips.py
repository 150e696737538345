"""What is known of a set that has one short recording, in one rhythm, from each of many people."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from shockable.records.library import without_routine_warnings
from shockable.records.read import ReadOptions, read_signals
from shockable.records.signal import Signal


class Label(NamedTuple):
    rhythm: Literal["fibrillation", "sinus", "other", "noise"]
    files: tuple[Path, ...] = ()
    """Where it is written, beyond the recording's own files."""


def _every_lead(file: Path) -> list[Signal]:
    with without_routine_warnings():
        return read_signals(file, ReadOptions(lead="all"))


@dataclass(frozen=True)
class ShortStrips:
    """Each function takes a record's header, or its only file."""

    pattern: str
    """Matches the names of those files."""
    holds: Callable[[Path], bool]
    """Whether a file with such a name has the set's layout too."""
    label: Callable[[Path], Label]
    read: Callable[[Path], list[Signal]] = _every_lead
    repeats: frozenset[str] = frozenset()
    """Records that are copies of others, and are left out."""
    units: str | None = None
    """For files that name none."""
    one_strip: bool = False
    """Whether a record that is shorter than the window is a strip all the same."""
