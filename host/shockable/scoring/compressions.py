"""The share of seconds with shock advice in a span of a resuscitation, from the ECG alone."""

import math
from dataclasses import dataclass

import numpy as np

from shockable.databases.graz import LabelledSpan
from shockable.errors import ShockableError
from shockable.methods.detector import Advice, Results
from shockable.records.signal import SAMPLE_RATE_HZ, Signal
from shockable.scoring.statistics import percent


@dataclass(frozen=True)
class SpanFigures:
    name: str
    seconds: int
    shock_seconds: int
    shock_rate: float | None


def span_figures(span: LabelledSpan, signal: Signal, results: Results) -> SpanFigures:
    """By the advice that stands at each whole second. `results` follow `signal` from its start."""
    first_s = math.ceil(signal.start_s) if span.first_s is None else span.first_s
    at = np.rint((np.arange(first_s, span.last_s + 1) - signal.start_s) * SAMPLE_RATE_HZ)
    if not len(at) or at[0] < 0 or at[-1] > signal.length:
        raise ShockableError(f"{signal.path}: does not cover {first_s} to {span.last_s} s")
    advice = np.r_[Advice.NO_ANSWER, results["advice"]]
    shocks = int(np.sum(advice[np.searchsorted(results["end"], at, "right")] == Advice.SHOCK))
    return SpanFigures(span.name, len(at), shocks, percent(shocks, len(at)))
