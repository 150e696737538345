"""The shock cycle: marks, and whether a shock stands at each sample."""

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from shockable.methods.detector import Advice, Reason
from shockable.methods.marks import Mark, Span
from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Samples
from shockable.reference.checks import lead_is_off
from shockable.reference.trace import RESULT_FIELDS, Run, Trace

_WEAKEST_FIRST = (
    (Mark.MOTION, Reason.MOTION),
    (Mark.COMPRESSIONS, Reason.COMPRESSIONS),
    (Mark.LEAD_OFF, Reason.LEAD_OFF),
)


def run_cycle(
    analyse: Callable[[Samples], Run], samples: Samples, spans: Sequence[Span]
) -> tuple[Trace, NDArray[np.bool_]]:
    """The results, and `shk_shock_stands` after each sample. `analyse` is a fresh detector."""
    reasons = np.zeros(len(samples), np.uint8)
    for mark, reason in _WEAKEST_FIRST:
        for span in (each for each in spans if each.mark & mark):
            reasons[max(span.start, 0) : max(span.stop, 0)] = reason

    at: list[int] = []
    rows: list[Sequence[float]] = []
    stands = np.zeros(len(samples), np.bool_)
    stop = 0
    for given, alike in groupby(reasons.tolist()):
        start, stop = stop, stop + len(list(alike))
        if given:
            times = range(start, stop, SAMPLE_RATE_HZ)
            at += times
            rows += [(Advice.NOISE, given, 0, 0, 0, 0, 0, 0)] * len(times)
        else:
            run = analyse(samples[start:stop])
            at += (start + run.results.at).tolist()
            rows += run.results.values.tolist()
            stands[start:stop] = _shock_stands(run, samples[start:stop])
    return Trace.of_rows(at, rows, len(RESULT_FIELDS)), stands


def _shock_stands(run: Run, samples: Samples) -> NDArray[np.bool_]:
    """Advice stands for one period, a second or an epoch, unless a gap cuts it short."""
    is_rules = "rules" in run.stages
    period = SAMPLE_RATE_HZ * (10 if is_rules else 1)
    shocks = run.results.at[run.results.values[:, 0] == Advice.SHOCK]
    if not is_rules:
        shocks = np.intersect1d(shocks, run.stages["window"].at)  # the seconds that are not noisy
    invalid = samples == INVALID
    gap = np.append(False, invalid[1:] & invalid[:-1])

    stands = np.zeros(len(samples), np.bool_)
    off = lead_is_off(samples, period)
    for end in shocks.tolist():
        if not off[end // period]:
            stands[end : end + period] = ~np.logical_or.accumulate(gap[end : end + period])
    return stands
