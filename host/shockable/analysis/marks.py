"""A signal's compressions and shocks, as marks and restarts for a detector."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from operator import itemgetter

import numpy as np

from shockable.errors import ShockableError
from shockable.methods.detector import RESULT, Detector, Results
from shockable.methods.marks import Span
from shockable.records.compressions import GivenPeriods
from shockable.records.library import warn
from shockable.records.signal import SAMPLE_RATE_HZ, Samples, Signal


def with_compressions(signal: Signal, given: GivenPeriods | None) -> Signal:
    """None keeps the export's own."""
    if given is None:
        return signal
    name, periods = signal.path or signal.record, given.periods
    stamp_s, seconds_per_tick = signal._own_clock or (0.0, 1.0)
    if not given.says_seconds and seconds_per_tick != 1:
        raise ShockableError(
            f"{name}: its times are not seconds, and the compressions name no unit; "
            "give them as 'start (s)' and 'stop (s)', or as start_s and stop_s"
        )
    shifted = tuple(
        (round(start - stamp_s, 6), round(stop - stamp_s, 6)) for start, stop in periods
    )
    in_own_times = replace(signal, compressions=shifted)
    marked = in_own_times if given.in_own_times else replace(signal, compressions=periods)
    if not given.in_own_times and abs(stamp_s) >= 1 and marked_spans(in_own_times):
        warn(
            f"{name}: its times start at {stamp_s:.3f} s, but end_s and "
            "compressions count from its first sample; if the periods are in its times, "
            f"subtract {stamp_s:.3f} from them, or name their columns 'start (s)' and 'stop (s)'"
        )
    elif periods and not marked_spans(marked):
        stop_s = signal.start_s + signal.length / SAMPLE_RATE_HZ
        warn(
            f"{name}: no period of compressions lies within its {signal.start_s:g} to "
            f"{stop_s:g} s; give start_s and stop_s on the clock of end_s"
        )
    return marked


def marked_spans(signal: Signal) -> list[Span]:
    spans = (
        Span(_sample(signal, start), _sample(signal, stop)) for start, stop in signal.compressions
    )
    return sorted(span for span in spans if span.start < span.stop)


def restarts(signal: Signal) -> list[int]:
    """The first sample after each shock."""
    return sorted({_sample(signal, time_s) for time_s in signal.shocks_s} - {0, signal.length})


def monitor(detector: Detector, signal: Signal, blocks: Iterable[Samples]) -> Results:
    """What came before a shock says nothing of the rhythm after it, so each starts afresh."""
    spans, parts = marked_spans(signal), [np.empty(0, RESULT)]
    for first, pieces in groupby(_cut(blocks, restarts(signal)), itemgetter(0)):
        marks = [Span(start - first, stop - first, mark) for start, stop, mark in spans]
        parts.append(detector.monitor(map(itemgetter(1), pieces), signal.rails_uv, marks))
        parts[-1]["end"] += first
    return parts[1] if len(parts) == 2 else np.concatenate(parts)


def _sample(signal: Signal, time_s: float) -> int:
    return round(min(max((time_s - signal.start_s) * SAMPLE_RATE_HZ, 0), signal.length))


def _cut(blocks: Iterable[Samples], cuts: list[int]) -> Iterator[tuple[int, Samples]]:
    """Pieces of the blocks, each with the last cut at or before it."""
    pending, first, passed = cuts[::-1], 0, 0
    for block in blocks:
        taken = 0
        while pending and pending[-1] < passed + len(block):
            yield first, block[taken : pending[-1] - passed]
            first = pending.pop()
            taken = first - passed
        yield first, block[taken:]
        passed += len(block)
