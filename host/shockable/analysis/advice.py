"""What an analysis found: its decisions, and the episodes that they merge into."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from shockable.methods.detector import Advice, Reason, Results
from shockable.records.signal import SAMPLE_RATE_HZ, Signal


@dataclass(frozen=True)
class Decision:
    """One result of the detector. Times count from the start of the file."""

    end_s: float
    """When the advice was given; for a strip, the strip's end."""
    advice: Advice
    reason: Reason
    decided_after_s: float | None
    """For a strip, how much of it the detector needed; None when monitoring."""
    score: float | None
    count1: int
    count2: int
    count3: int
    rate_bpm: int
    amplitude_uv: int


@dataclass(frozen=True)
class Episode:
    """A run of equal advice. A decision covers the signal since the one before it."""

    start_s: float
    end_s: float
    advice: Advice
    first_advised_s: float
    reason: Reason
    """The commonest reason; the rate and the amplitude are medians."""
    rate_bpm: int
    amplitude_uv: int


@dataclass(frozen=True, eq=False)
class Analysis:
    """The advice on one lead."""

    signal: Signal
    method: str
    model_sha256: str | None
    held_out_fold: int | None
    """The fold that the model never saw, if `held_out` chose it."""
    window_s: float | None
    _results: Results = field(repr=False)

    def decisions(self) -> Iterator[Decision]:
        """Every result, in order of time."""
        for end, row in zip(self._ends(), self._results, strict=True):
            score = float(row["score"])
            yield Decision(
                end_s=self._seconds(end),
                advice=Advice(row["advice"]),
                reason=Reason(row["reason"]),
                decided_after_s=int(row["end"]) / SAMPLE_RATE_HZ if self.window_s else None,
                score=None if math.isnan(score) else score,
                count1=int(row["count1"]),
                count2=int(row["count2"]),
                count3=int(row["count3"]),
                rate_bpm=int(row["rate_bpm"]),
                amplitude_uv=int(row["amplitude_uv"]),
            )

    def episodes(self) -> list[Episode]:
        """The decisions, with neighbours of equal advice merged."""
        ends, advice = self._ends(), self._results["advice"]
        firsts = np.flatnonzero(np.r_[True, advice[1:] != advice[:-1]])
        episodes = []
        for first, stop in zip(firsts, [*firsts[1:], len(advice)], strict=True):
            rows = self._results[first:stop]
            start = ends[first - 1] if first else 0
            episodes.append(
                Episode(
                    start_s=self._seconds(start),
                    end_s=self._seconds(ends[stop - 1]),
                    advice=Advice(advice[first]),
                    first_advised_s=self._seconds(rows["end"][0] + (start if self.window_s else 0)),
                    reason=Reason(int(np.bincount(rows["reason"]).argmax())),
                    rate_bpm=round(float(np.median(rows["rate_bpm"]))),
                    amplitude_uv=round(float(np.median(rows["amplitude_uv"]))),
                )
            )
        return episodes

    def _ends(self) -> NDArray[np.int64]:
        if self.window_s is None:
            return np.asarray(self._results["end"])
        strips = np.arange(1, len(self._results) + 1, dtype=np.int64)
        return strips * round(self.window_s * SAMPLE_RATE_HZ)

    def _seconds(self, samples: int) -> float:
        return round(self.signal.start_s + int(samples) / SAMPLE_RATE_HZ, 6)
