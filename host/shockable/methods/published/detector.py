"""Turns a score for one window into advice on strips and on a running signal."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from shockable.features.windows import SECOND, Floats, ratio
from shockable.methods.detector import RESULT, Advice, Reason, Results
from shockable.methods.marks import Span, follow_between_marks
from shockable.methods.published import guard
from shockable.records.signal import NO_RAILS, Rails, Samples

_SAMPLES_AT_ONCE = 2**20  # bounds the memory; half an hour of strips is one batch


@dataclass(frozen=True, kw_only=True)
class WindowDetector:
    name: str
    window_s: int
    step_s: int
    """Between the results of `monitor`."""
    inputs: Callable[[Samples, int, bool], Floats]
    """From windows, the mains frequency and whether to use the cache, a row for `classify`."""
    classify: Callable[[Floats], Floats]
    """From 0 to 1 for each row."""
    threshold: float
    mains_hz: int
    model_file: Path | None = None
    model_hash: str | None = None
    use_cache: bool = True

    @property
    def shortest_s(self) -> float:
        return float(self.window_s)

    def monitor(
        self, blocks: Iterable[Samples], rails_uv: Rails = NO_RAILS, marks: Sequence[Span] = ()
    ) -> Results:
        return follow_between_marks(blocks, marks, lambda stretch: self._follow(stretch, rails_uv))

    def _follow(self, blocks: Iterable[Samples], rails_uv: Rails) -> tuple[Results, int]:
        """The results on unmarked signal, and its length."""
        length, step = self.window_s * SECOND, self.step_s * SECOND
        pending, passed, parts = np.empty(0, np.int16), 0, [np.zeros(0, RESULT)]
        for block in blocks:
            pending = np.concatenate([pending, block])
            if len(pending) < length:
                continue
            results = self.answer_strips(sliding_window_view(pending, length)[::step], rails_uv)
            results["end"] += passed + step * np.arange(len(results))
            parts.append(results)
            pending, passed = pending[step * len(results) :], passed + step * len(results)
        return np.concatenate(parts), passed + len(pending)

    def answer_strips(self, strips: Samples, rails_uv: Rails = NO_RAILS) -> Results:
        count, length = strips.shape
        if count == 0 or length < self.window_s * SECOND:
            results = np.zeros(count, RESULT)
            results["end"], results["advice"], results["score"] = length, Advice.NO_ANSWER, np.nan
            return results
        step = max(1, _SAMPLES_AT_ONCE // length)
        batches = (strips[at : at + step] for at in range(0, count, step))
        return np.concatenate([self._answer(batch, rails_uv) for batch in batches])

    def _answer(self, strips: Samples, rails_uv: Rails) -> Results:
        evidence = gather(strips, self.window_s, self.mains_hz, rails_uv)
        inputs = self.inputs(evidence.windows, self.mains_hz, self.use_cache)
        return evidence.advise(self.classify(inputs), self.threshold)


@dataclass(frozen=True)
class ScreenedWindows:
    """Strips cut into windows and screened: all that does not depend on the model."""

    screened: Results
    windows: Samples
    """One a row, strip after strip."""
    readable: NDArray[np.bool_]
    """By strip and window, as is `flat`."""
    flat: NDArray[np.bool_]

    def advise(self, scores: Floats, threshold: float) -> Results:
        """A strip scores the mean of its readable windows, in which a flat one counts as 0."""
        voting = self.readable & ~self.flat
        votes = np.where(voting, scores.reshape(voting.shape), 0.0)
        margin = ratio(votes.sum(axis=1), self.readable.sum(axis=1)) - threshold
        results = self.screened.copy()
        decided = results["reason"] == Reason.SCORE
        results["score"][decided] = margin[decided]
        results["advice"][results["score"] > 0] = Advice.SHOCK
        return results


def gather(strips: Samples, window_s: int, mains_hz: int, rails_uv: Rails) -> ScreenedWindows:
    """Cover each strip from end to end with the fewest windows, evenly spread."""
    length, total = window_s * SECOND, strips.shape[1]
    starts = np.linspace(0, total - length, -(-total // length)).round().astype(int)
    windows = sliding_window_view(strips, length, axis=1)[:, starts]
    swings = guard.swings_uv(strips, mains_hz)
    largest = sliding_window_view(swings, window_s, axis=1)[:, starts // SECOND].max(axis=2)
    return ScreenedWindows(
        screened=guard.screen(strips, swings, mains_hz, rails_uv),
        windows=windows.reshape(-1, length),
        readable=~guard.has_gaps(windows),
        flat=largest < guard.FLAT_UV,
    )
