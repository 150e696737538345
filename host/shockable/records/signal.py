"""One ECG lead as every detector takes it: int16 microvolts at 250 Hz."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SAMPLE_RATE_HZ = 250
INVALID = -32768
FULL_SCALE_UV = 32767

Samples = NDArray[np.int16]
Rails = tuple[int, int]
Period = tuple[float, float]
NO_RAILS: Rails = (-FULL_SCALE_UV, FULL_SCALE_UV)


class OwnClock(NamedTuple):
    """A table's time column."""

    first_s: float
    """What it says at the first sample."""
    seconds_per_tick: float


@dataclass(frozen=True)
class Signal:
    """A lead that is read on demand, so that a long recording never has to fit in memory."""

    record: str
    lead: int
    """Index of the signal in its file."""
    length: int
    blocks: Callable[[], Iterator[Samples]] = field(repr=False)
    """Each call reads the lead again from its start."""
    name: str = "ECG"
    path: Path | None = None
    start_s: float = 0.0
    """Time of the first sample, from the start of the file or on a defibrillator's own clock."""
    rails_uv: Rails = NO_RAILS
    """A sample at or beyond either value saturated the converter."""
    file_rate_hz: float = SAMPLE_RATE_HZ
    """The rate in which annotations of the file count their samples."""
    compressions: tuple[Period, ...] = ()
    """The start and stop of each period of chest compressions, on the clock of `start_s`."""
    shocks_s: tuple[float, ...] = ()
    """When shocks were delivered, on the same clock."""
    _own_clock: OwnClock | None = field(default=None, repr=False)

    def samples(self) -> Samples:
        """The whole lead in one array."""
        return np.concatenate([np.empty(0, np.int16), *self.blocks()])

    @classmethod
    def from_microvolts(cls, microvolts: NDArray[np.number], record: str = "signal") -> "Signal":
        """Wrap values at 250 Hz. NaN is invalid, as is INVALID in an int16 array."""
        samples = to_samples(microvolts)
        return cls(record, 0, len(samples), lambda: iter([samples]))


def to_samples(microvolts: NDArray[np.number]) -> Samples:
    """Round and saturate; NaN becomes INVALID. An int16 array is taken as it is."""
    if microvolts.dtype == np.int16:
        return microvolts.astype(np.int16, copy=False)
    values = np.clip(np.rint(microvolts.astype(np.float64)), -FULL_SCALE_UV, FULL_SCALE_UV)
    return np.where(np.isnan(values), INVALID, values).astype(np.int16)
