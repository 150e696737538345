"""From the outcome of every strip to the protocol's figures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shockable.databases.folds import known_records
from shockable.methods.detector import Advice
from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.scoring.classes import AHA_GOALS, REPORT_ONLY, SHOCKABLE, StripClass
from shockable.scoring.outcomes import Outcomes, is_shock, is_shockable, of_records, scored
from shockable.scoring.record import LabelledRecord
from shockable.scoring.statistics import Accuracy, Times, least_patients, lower_limit, percent

HEADLINE_DATABASES = ("cudb", "vfdb")


@dataclass(frozen=True)
class ClassFigures:
    name: str
    strips: int
    patients: int
    shocks: int
    shock_rate: float | None


@dataclass(frozen=True)
class GoalFigures(ClassFigures):
    """A row of the AHA table. `passed` is None for a class without strips."""

    measure: str
    goal: float
    observed: float | None
    lower_limit: float | None
    passed: bool | None
    least_patients: int
    too_few_patients: bool


@dataclass(frozen=True)
class DatabaseFigures:
    database: str
    records: int
    records_left_out: int
    """How many of a training database's records were not given."""
    patients: int
    accuracy: Accuracy
    nothing_excluded: Accuracy
    strips: dict[str, int]
    """By class."""


@dataclass(frozen=True)
class RecordFigures:
    database: str
    record: str
    patient: str
    fold: int | None
    accuracy: Accuracy
    strips: dict[str, int]


@dataclass(frozen=True)
class Figures:
    """Shares are in percent, and None where there is no strip to take a share of."""

    headline_databases: list[str]
    shortest_strip_s: float
    """Under the window only if a strip list names a shorter file."""
    longest_strip_s: float
    headline: Accuracy
    headline_nothing_excluded: Accuracy
    overall: Accuracy
    """The five classes that count, on every record."""
    nothing_excluded: Accuracy
    aha: list[GoalFigures]
    report_only: list[ClassFigures]
    time_to_decision: dict[str, Times]
    """On the headline's strips that got an answer: all, shockable and non-shockable."""
    unanswered: int
    databases: list[DatabaseFigures]
    records: list[RecordFigures]


def headline_indices(records: Sequence[LabelledRecord]) -> list[int]:
    """CUDB and VFDB; failing those, the user's own records; failing those, MITDB."""
    ranks = [
        0 if record.database in HEADLINE_DATABASES else 2 if record.database == "mitdb" else 1
        for record in records
    ]
    best = min(ranks)
    return [index for index, rank in enumerate(ranks) if rank == best]


def accuracy(outcomes: Outcomes) -> Accuracy:
    counted = scored(outcomes)
    return Accuracy.of(is_shockable(counted), is_shock(counted))


def compute_figures(records: Sequence[LabelledRecord], outcomes: Outcomes) -> Figures:
    patient_of_record = np.unique([record.patient for record in records], return_inverse=True)[1]
    in_headline = headline_indices(records)
    headline = of_records(outcomes, in_headline)
    return Figures(
        headline_databases=list(dict.fromkeys(records[index].database for index in in_headline)),
        shortest_strip_s=int(outcomes["length"].min()) / SAMPLE_RATE_HZ,
        longest_strip_s=int(outcomes["length"].max()) / SAMPLE_RATE_HZ,
        headline=accuracy(headline),
        headline_nothing_excluded=_nothing_excluded(headline),
        overall=accuracy(outcomes),
        nothing_excluded=_nothing_excluded(outcomes),
        aha=[_goal_figures(each, outcomes, patient_of_record) for each in AHA_GOALS],
        report_only=[_class_figures(each, outcomes, patient_of_record) for each in REPORT_ONLY],
        time_to_decision=_time_to_decision(scored(headline)),
        unanswered=int(np.sum(outcomes["result"]["advice"] == Advice.NO_ANSWER)),
        databases=[
            _database_figures(name, records, outcomes)
            for name in dict.fromkeys(record.database for record in records)
        ],
        records=[
            _record_figures(record, outcomes[outcomes["record"] == index])
            for index, record in enumerate(records)
        ],
    )


def _nothing_excluded(outcomes: Outcomes) -> Accuracy:
    labelled = outcomes[outcomes["strip_class"] != StripClass.UNLABELLED]
    return Accuracy.of(labelled["ends_shockable"], is_shock(labelled))


def _class_figures(
    strip_class: StripClass, outcomes: Outcomes, patient_of_record: NDArray[np.intp]
) -> ClassFigures:
    strips = outcomes[outcomes["strip_class"] == strip_class]
    shocks = int(is_shock(strips).sum())
    patients = len(np.unique(patient_of_record[strips["record"]]))
    return ClassFigures(
        strip_class.label, len(strips), patients, shocks, percent(shocks, len(strips))
    )


def _goal_figures(
    strip_class: StripClass, outcomes: Outcomes, patient_of_record: NDArray[np.intp]
) -> GoalFigures:
    counts = _class_figures(strip_class, outcomes, patient_of_record)
    strips = outcomes[outcomes["strip_class"] == strip_class]
    right = is_shock(strips) == (strip_class in SHOCKABLE)
    observed = percent(int(right.sum()), len(right))
    return GoalFigures(
        **vars(counts),
        measure="sensitivity" if strip_class in SHOCKABLE else "specificity",
        goal=AHA_GOALS[strip_class],
        observed=observed,
        lower_limit=lower_limit(right, patient_of_record[strips["record"]]),
        passed=None if observed is None else observed > AHA_GOALS[strip_class],
        least_patients=least_patients(AHA_GOALS[strip_class]),
        too_few_patients=counts.patients < least_patients(AHA_GOALS[strip_class]),
    )


def _time_to_decision(outcomes: Outcomes) -> dict[str, Times]:
    answered = outcomes[outcomes["result"]["advice"] != Advice.NO_ANSWER]
    seconds = answered["result"]["end"] / SAMPLE_RATE_HZ
    shockable = is_shockable(answered)
    return {
        "all": Times.of(seconds),
        "shockable": Times.of(seconds[shockable]),
        "non-shockable": Times.of(seconds[~shockable]),
    }


def _strips_by_class(outcomes: Outcomes) -> dict[str, int]:
    counts = np.bincount(outcomes["strip_class"], minlength=len(StripClass))
    return {each.label: int(counts[each]) for each in StripClass}


def _database_figures(
    name: str, records: Sequence[LabelledRecord], outcomes: Outcomes
) -> DatabaseFigures:
    indices = [index for index, record in enumerate(records) if record.database == name]
    strips = of_records(outcomes, indices)
    return DatabaseFigures(
        database=name,
        records=len(indices),
        records_left_out=max(
            0, sum(each.database == name for each in known_records()) - len(indices)
        ),
        patients=len({records[index].patient for index in indices}),
        accuracy=accuracy(strips),
        nothing_excluded=_nothing_excluded(strips),
        strips=_strips_by_class(strips),
    )


def _record_figures(record: LabelledRecord, outcomes: Outcomes) -> RecordFigures:
    return RecordFigures(
        database=record.database,
        record=record.name,
        patient=record.patient,
        fold=record.fold,
        accuracy=accuracy(outcomes),
        strips=_strips_by_class(outcomes),
    )
