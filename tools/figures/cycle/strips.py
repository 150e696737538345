"""The headline's strips, lead by lead, so that a trial can alter the signal before they are cut."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from figures.trial import Trial
from shockable.methods.core import CoreDetector
from shockable.records.signal import INVALID, Rails, Samples
from shockable.scoring.figures import HEADLINE_DATABASES
from shockable.scoring.measures import Floats
from shockable.scoring.outcomes import (
    Outcomes,
    cut,
    is_shock,
    is_shockable,
    scored,
    split_by_record,
)


class Lead(NamedTuple):
    fold: int | None
    detector: CoreDetector
    samples: Samples
    rails_uv: Rails
    strips: Outcomes


def leads(trial: Trial, databases: tuple[str, ...] = HEADLINE_DATABASES) -> Iterator[Lead]:
    records = trial.data.records
    detectors = {fold: trial.detector(fold) for fold in {record.fold for record in records}}
    for record, rows in zip(records, split_by_record(trial.data.strips, len(records)), strict=True):
        detector = detectors[record.fold]
        assert isinstance(detector, CoreDetector)
        for number, signal in enumerate(record.signals):
            if record.database in databases and len(own := rows[rows["lead"] == number]):
                yield Lead(record.fold, detector, signal.samples(), signal.rails_uv, own.copy())


def answered(trial: Trial, alter: Callable[[Lead], tuple[Samples, Rails]]) -> Outcomes:
    """The strips that count, cut from each lead as `alter` gives it."""
    parts = []
    for lead in leads(trial):
        if len(rows := scored(lead.strips)):
            samples, rails_uv = alter(lead)
            rows["result"] = lead.detector.answer_strips(cut(samples, rows), rails_uv)
            parts.append(rows)
    return np.concatenate(parts)


def as_recorded(trial: Trial) -> Outcomes:
    return answered(trial, lambda lead: (lead.samples, lead.rails_uv))


def se_and_sp(outcomes: Outcomes) -> tuple[str, str]:
    shock, shockable = is_shock(outcomes), is_shockable(outcomes)
    return f"{100 * shock[shockable].mean():.1f}", f"{100 * (~shock[~shockable]).mean():.1f}"


def without_gaps(samples: Samples) -> Floats:
    """Straight lines through the invalid samples, for a filter that cannot take them."""
    valid = np.flatnonzero(samples != INVALID)
    if len(valid) == len(samples):
        return samples.astype(np.float64)
    return np.asarray(np.interp(np.arange(len(samples)), valid, samples[valid]))
