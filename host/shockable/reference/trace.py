"""What a run of the reference gives: each stage's values, as `shk_probe` lays them out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shockable.reference.arithmetic import Floats

RESULT_FIELDS = (
    "advice",
    "reason",
    "score",
    "count1",
    "count2",
    "count3",
    "rate_bpm",
    "amplitude_uv",
)


@dataclass(frozen=True, eq=False)
class Trace:
    """One stage's output."""

    at: NDArray[np.int64]
    """The rising indices of the samples on which the stage gave values."""
    values: Floats
    """A row for each of them."""

    @classmethod
    def of_signal(cls, signal: Floats) -> "Trace":
        return cls(np.arange(len(signal)), signal[:, np.newaxis])

    @classmethod
    def of_rows(cls, at: ArrayLike, rows: Sequence[Sequence[float]], width: int) -> "Trace":
        return cls(np.asarray(at, np.int64), np.array(rows, np.float64).reshape(-1, width))


@dataclass(frozen=True)
class ThresholdTest:
    """A quantity that a decision held against a threshold."""

    quantity: str
    value: float
    threshold: float


@dataclass(frozen=True, eq=False)
class Run:
    """One method on one lead, from a fresh start."""

    stages: dict[str, Trace]
    """By `shk_probe_name`, in the order of the data. Every stage that the method runs is here."""
    results: Trace
    """What `shk_push` gives, in the order of RESULT_FIELDS."""
    conclusion: Sequence[float] | None = None
    """What `shk_conclude` gives after the last sample."""
    comparisons: dict[int, list[ThresholdTest]] = field(default_factory=dict)
    """By sample: what was weighed there, in the same order in both arithmetics."""
