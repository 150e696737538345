"""What an analysis found: its decisions, and the episodes that they merge into."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from shockable.analysis.marks import marked_spans, restarts
from shockable.methods.detector import Advice, Reason, Results
from shockable.records.signal import SAMPLE_RATE_HZ, Signal

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Decision:
    """One result of the detector. Times are on the clock of `Signal.start_s`."""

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
            decided_after_s = int(row["end"]) / SAMPLE_RATE_HZ if self.window_s else None
            yield decision_from(row, self._seconds(end), decided_after_s)

    def episodes(self) -> list[Episode]:
        """The decisions, with neighbours of equal advice merged. Marks and shocks part them."""
        breaks = self._breaks()
        firsts = sorted(breaks)
        starts = [0, *(breaks[row][1] for row in firsts)]
        stops = [*(breaks[row][0] for row in firsts), self._ends()[-1]]
        episodes = []
        for rows, start, stop in zip(np.split(self._results, firsts), starts, stops, strict=True):
            episodes.append(
                Episode(
                    start_s=self._seconds(start),
                    end_s=self._seconds(stop),
                    advice=Advice(rows["advice"][0]),
                    first_advised_s=self._seconds(rows["end"][0] + (start if self.window_s else 0)),
                    reason=Reason(int(np.bincount(rows["reason"]).argmax())),
                    rate_bpm=round(float(np.median(rows["rate_bpm"]))),
                    amplitude_uv=round(float(np.median(rows["amplitude_uv"]))),
                )
            )
        return episodes

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row for each decision, with the columns of `--format csv`."""
        import pandas

        names = [each.name for each in fields(Decision)]
        table = pandas.DataFrame(map(attrgetter(*names), self.decisions()), columns=names)
        for name, kind in (("advice", Advice), ("reason", Reason)):
            table[name] = table[name].map({int(each): each.label for each in kind})
        table.insert(0, "record", self.signal.record)
        table.insert(1, "lead", self.signal.lead)
        table["file"] = self.signal.path and str(self.signal.path)
        return table.astype({"decided_after_s": float, "score": float})

    def _repr_png_(self) -> bytes | None:
        return Analyses([self])._repr_png_()

    def _breaks(self) -> dict[int, tuple[int, int]]:
        """By an episode's first row: the samples at which the one before it ends, and it starts."""
        ends, advice = self._ends(), self._results["advice"]
        marked = self._results["reason"] == Reason.COMPRESSIONS
        changes = np.flatnonzero((advice[1:] != advice[:-1]) | (marked[1:] != marked[:-1]))
        breaks = {row + 1: (int(ends[row]), int(ends[row])) for row in changes.tolist()}
        if self.window_s is not None:
            return breaks
        for start, stop, _ in marked_spans(self.signal):
            first, after = np.searchsorted(ends, [start, stop], "right").tolist()
            breaks |= {
                row: (at, at) for row, at in ((first, start), (after, stop)) if row in breaks
            }
        for shock in reversed(restarts(self.signal)):
            after = int(np.searchsorted(ends, shock, "right"))
            if 0 < after < len(ends) and not marked[after - 1]:
                breaks[after] = shock, max(shock, breaks.get(after, (0, 0))[1])
        return breaks

    def _ends(self) -> NDArray[np.int64]:
        if self.window_s is None:
            return np.asarray(self._results["end"])
        strips = np.arange(1, len(self._results) + 1, dtype=np.int64)
        return strips * round(self.window_s * SAMPLE_RATE_HZ)

    def _seconds(self, samples: int) -> float:
        return round(self.signal.start_s + int(samples) / SAMPLE_RATE_HZ, 6)


class Analyses(list[Analysis]):
    """A list that a notebook shows as its plot."""

    @overload
    def __getitem__(self, index: SupportsIndex) -> Analysis: ...
    @overload
    def __getitem__(self, index: slice) -> "Analyses": ...
    def __getitem__(self, index: Any) -> Any:
        chosen = super().__getitem__(index)
        return Analyses(chosen) if isinstance(index, slice) else chosen

    def to_dataframe(self) -> "pandas.DataFrame":
        import pandas

        return pandas.concat([each.to_dataframe() for each in self], ignore_index=True)

    def _repr_png_(self) -> bytes | None:
        from shockable.analysis.ecg_plot import plot_png  # matplotlib is slow to load

        return plot_png(self)


def decision_from(row: np.void, end_s: float, decided_after_s: float | None = None) -> Decision:
    _, advice, reason, score, *measures = row.item()  # in the order of RESULT
    score = None if math.isnan(score) else score
    return Decision(end_s, Advice(advice), Reason(reason), decided_after_s, score, *measures)
