"""What every detector takes and gives."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import NDArray

from shockable.records.signal import NO_RAILS, Rails, Samples

if TYPE_CHECKING:
    from shockable.methods.marks import Span


class _Labelled(IntEnum):
    @cached_property
    def label(self) -> str:
        """The spelling in tables, CSV and JSON."""
        return self.name.lower().replace("_", "-")


class Advice(_Labelled):
    """The values of `shk_advice`, and NO_ANSWER for a strip too short for the method."""

    NO_SHOCK = 0
    SHOCK = 1
    ASYSTOLE = 2
    NOISE = 3
    NO_ANSWER = 255


class Reason(_Labelled):
    """The values of `shk_reason`."""

    NONE = 0
    INVALID = 1
    SATURATION = 2
    SLEW = 3
    LOW_AMPLITUDE = 4
    RULE1 = 5
    RULE2 = 6
    RULE3 = 7
    RULE4 = 8
    NO_WAVES = 9
    WAVE_RATE = 10
    SLOPE_RATE = 11
    SCORE = 12
    TIME_LIMIT = 13
    HUM = 14
    COMPRESSIONS = 15
    MOTION = 16
    LEAD_OFF = 17


RESULT = np.dtype(
    [
        ("end", np.int64),  # samples seen when the advice was given
        ("advice", np.uint8),
        ("reason", np.uint8),
        ("score", np.float32),  # above 0 favours a shock; NaN for a method without one
        ("count1", np.uint16),  # these five are 0 for a method that does not measure them
        ("count2", np.uint16),
        ("count3", np.uint16),
        ("rate_bpm", np.uint16),
        ("amplitude_uv", np.uint16),
    ]
)
Results = NDArray[np.void]


class Detector(Protocol):
    """A method with its model and settings. Calls share no state, so threads may share one."""

    @property
    def name(self) -> str: ...

    @property
    def shortest_s(self) -> float:
        """The least signal that gets an answer."""

    @property
    def model_hash(self) -> str | None:
        """SHA-256 of the model file, or None for a method that learns nothing."""

    def monitor(
        self, blocks: Iterable[Samples], rails_uv: Rails = NO_RAILS, marks: Sequence["Span"] = ()
    ) -> Results:
        """Follow one signal from its start: a RESULT row whenever there is advice."""

    def answer_strips(self, strips: Samples, rails_uv: Rails = NO_RAILS) -> Results:
        """One RESULT row for each row of `strips`, each seen alone by a fresh detector."""
