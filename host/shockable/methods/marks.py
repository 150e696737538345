"""Marks: what the caller knows to be wrong with a stretch of signal, from other sensors."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntFlag
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from shockable.methods.detector import RESULT, Advice, Reason, Results
from shockable.records.signal import SAMPLE_RATE_HZ, Samples


class Mark(IntFlag):
    """The bits that `shk_mark` takes."""

    COMPRESSIONS = 1
    MOTION = 2
    LEAD_OFF = 4


UNMARKED = Mark(0)
# Of several marks at once, the first here is the reason given.
_REASONS = {
    Mark.LEAD_OFF: Reason.LEAD_OFF,
    Mark.COMPRESSIONS: Reason.COMPRESSIONS,
    Mark.MOTION: Reason.MOTION,
}


class Span(NamedTuple):
    """Marked samples, counted from the signal's first, up to but not including `stop`."""

    start: int
    stop: int
    mark: Mark = Mark.COMPRESSIONS


def changes(spans: Sequence[Span]) -> list[tuple[int, Mark]]:
    """Each sample at which the leading mark changes, and the mark from there on."""
    steps: dict[int, list[tuple[Mark, int]]] = {}
    for start, stop, mark in spans:
        if stop > max(start, 0):
            steps.setdefault(max(start, 0), []).append((mark, 1))
            steps.setdefault(stop, []).append((mark, -1))
    depth = dict.fromkeys(_REASONS, 0)
    found, current = [], UNMARKED
    for at in sorted(steps):
        for each in depth:
            depth[each] += sum(step for mark, step in steps[at] if each & mark)
        leading = next((each for each in depth if depth[each]), UNMARKED)
        if leading != current:
            found.append((at, current := leading))
    return found


def cut_at_marks(
    blocks: Iterable[Samples], spans: Sequence[Span]
) -> Iterator[tuple[Mark, Samples]]:
    """The same samples, in pieces that each have one mark throughout."""
    pending = changes(spans)[::-1]
    mark, passed = UNMARKED, 0
    for block in blocks:
        taken = 0
        while pending and pending[-1][0] < passed + len(block):
            at, following = pending.pop()
            if at - passed > taken:
                yield mark, block[taken : at - passed]
            mark, taken = following, at - passed
        yield mark, block[taken:]
        passed += len(block)


def marked_results(mark: Mark, length: int) -> Results:
    """What a detector says of `length` marked samples: noise on the first, and once a second."""
    ends = np.arange(1, length + 1, SAMPLE_RATE_HZ)
    results = np.zeros(len(ends), RESULT)
    results["end"], results["score"] = ends, np.nan
    results["advice"], results["reason"] = Advice.NOISE, _REASONS[mark]
    return results


def follow_between_marks(
    blocks: Iterable[Samples],
    marks: Sequence[Span],
    follow: Callable[[Iterable[Samples]], tuple[Results, int]],
) -> Results:
    """Marks for a detector that has none. `follow` gives a stretch's results and its length."""
    passed, parts = 0, [np.zeros(0, RESULT)]
    for mark, pieces in groupby(cut_at_marks(blocks, marks), lambda piece: piece[0]):
        stretch = (samples for _, samples in pieces)
        if mark:
            length = sum(map(len, stretch))
            results = marked_results(mark, length)
        else:
            results, length = follow(stretch)
        results["end"] += passed
        parts.append(results)
        passed += length
    return np.concatenate(parts)


def mark_strips(results: Results, strip_length: int, spans: Sequence[Span]) -> Results:
    """The rows of consecutive strips, with noise for each strip that holds a marked sample."""
    marked = results.copy()
    for (start, mark), (stop, _) in reversed(list(pairwise(changes(spans)))):
        if mark:
            rows = marked[start // strip_length : -(-stop // strip_length)]
            rows[:] = marked_results(mark, 1)
            rows["end"] = strip_length
    return marked
