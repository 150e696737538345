"""How long a shock advice outlasts its rhythm, and what withdrawing it early costs."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from figures.cycle.strips import Lead, leads
from figures.markdown import table
from figures.trial import Trial
from shockable.databases.folds import FOLDS
from shockable.methods.detector import Advice
from shockable.methods.model import read_model
from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Samples
from shockable.scoring.classes import StripClass
from shockable.scoring.figures import HEADLINE_DATABASES
from shockable.scoring.outcomes import cut, is_shockable

SPLICES_A_LEAD = 10
STRIP = 10 * SAMPLE_RATE_HZ
NEVER = -(2**15)  # a threshold that no outlook falls under


def withdrawal(trial: Trial) -> str:
    """After 19 to 20 s of a shockable rhythm, so that the change falls anywhere in a second."""
    random, every = np.random.default_rng(0), list(leads(trial))
    organised: defaultdict[int | None, list[Samples]] = defaultdict(list)
    for lead in every:
        organised[lead.fold] += _some(lead, (StripClass.SINUS, StripClass.OTHER), random)
    asystoles = [each for lead in every for each in _some(lead, (StripClass.ASYSTOLE,), random)]

    delays = defaultdict(list)
    for lead in every:
        shockable = is_shockable(lead.strips)
        starts = lead.strips["start"][:-1][shockable[:-1] & shockable[1:]]
        for start in random.permutation(starts)[:SPLICES_A_LEAD]:
            before = lead.samples[start : start + 2 * STRIP - random.integers(SAMPLE_RATE_HZ)]
            changes = {
                "An organised rhythm": random.choice(organised[lead.fold]),
                "A flat line": np.zeros(STRIP, np.int16),
                "Recorded asystole": random.choice(asystoles),
                "Invalid samples": np.full(STRIP, INVALID, np.int16),
            }
            for name, after in changes.items():
                results = lead.detector.monitor([before, after], lead.rails_uv)
                shocks = results["end"][results["advice"] == Advice.SHOCK] - len(before)
                if ((shocks > -SAMPLE_RATE_HZ) & (shocks <= 0)).any():
                    delays[name].append(max(shocks[-1], 0) / SAMPLE_RATE_HZ)
    rows = [
        [name, *(f"{each:.1f}" for each in np.percentile(seconds, [50, 90, 100]))]
        for name, seconds in delays.items()
    ]
    splices = len(delays["A flat line"])
    return table(
        [f"Last shock advice, s after ({splices} splices)", "Median", "90%", "Worst"], rows
    )


def withdrawal_cost(trial: Trial) -> str:
    def sensitivities(of: Trial) -> str:
        shares = (of.monitoring(name).duration_sensitivity for name in HEADLINE_DATABASES)
        return " and ".join(f"{share:.1f}" for share in shares)

    if read_model(trial.model_file(None)).description.format == 1:
        return sensitivities(trial)  # whose thresholds are fixed
    with with_threshold(trial, NEVER) as without:
        return f"{sensitivities(trial)}, against {sensitivities(without)} without the outlook"


@contextmanager
def with_threshold(trial: Trial, withdraw: int) -> Iterator[Trial]:
    with tempfile.TemporaryDirectory() as folder:
        for fold in (*FOLDS, None):
            model = read_model(trial.model_file(fold))
            thresholds = replace(model.description.thresholds, withdraw=withdraw)
            model = replace(model, description=replace(model.description, thresholds=thresholds))
            Path(folder, f"{fold}.shkm").write_bytes(model.to_file_bytes())
        yield replace(trial, model_file=lambda fold: Path(folder, f"{fold}.shkm"))


def _some(
    lead: Lead, classes: tuple[StripClass, ...], random: np.random.Generator
) -> list[Samples]:
    rows = lead.strips[np.isin(lead.strips["strip_class"], classes)]
    return list(cut(lead.samples, random.permutation(rows)[:SPLICES_A_LEAD])) if len(rows) else []
