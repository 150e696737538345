"""From the outcome of every strip to the protocol's figures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shockable.databases.folds import known_records
from shockable.methods.detector import Advice
from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.scoring.classes import AHA_GOALS, REPORT_ONLY, SHOCKABLE, StripClass
from shockable.scoring.outcomes import (
    Outcomes,
    first_of_each_patient,
    is_shock,
    is_shockable,
    of_records,
    patient_numbers,
    scored,
    split_by_record,
)
from shockable.scoring.record import LabelledRecord
from shockable.scoring.statistics import (
    Accuracy,
    Times,
    exact_lower_limit,
    least_patients,
    lower_limit,
    percent,
)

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
    """How many of the records that the shipped models saw were not given."""
    patients: int
    accuracy: Accuracy
    nothing_excluded: Accuracy
    strips: dict[str, int]
    """By class."""
    shocks: dict[str, int]
    """By class."""
    time_to_shock: Times
    """On the shockable strips that were shocked."""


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
    """Under the window only for cardially, or a shorter file in a strip list."""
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
    aha_databases: list[str]
    """Those of `aha` and `report_only`: the sets of many patients only if there is no other."""
    aha_by_patient: list[GoalFigures]
    """One strip for each patient and class, on every record, with exact binomial limits."""


def headline_indices(records: Sequence[LabelledRecord]) -> list[int]:
    """CUDB and VFDB; failing those, the user's own records; failing those, the public ones."""
    ranks = [
        0 if record.database in HEADLINE_DATABASES else 2 if _is_public(record) else 1
        for record in records
    ]
    best = min(ranks)
    return [index for index, rank in enumerate(ranks) if rank == best]


def _is_public(record: LabelledRecord) -> bool:
    return record.of_set or record.database == "mitdb"


def accuracy(outcomes: Outcomes) -> Accuracy:
    counted = scored(outcomes)
    return Accuracy.of(is_shockable(counted), is_shock(counted))


def compute_figures(records: Sequence[LabelledRecord], outcomes: Outcomes) -> Figures:
    patient_of_record = patient_numbers(records)
    in_headline = headline_indices(records)
    headline = of_records(outcomes, in_headline)
    everything = list(range(len(records)))
    in_aha = [index for index in everything if not records[index].of_set] or everything
    aha = of_records(outcomes, in_aha)
    one_each = first_of_each_patient(records, outcomes)
    return Figures(
        headline_databases=_databases(records, in_headline),
        shortest_strip_s=int(outcomes["length"].min()) / SAMPLE_RATE_HZ,
        longest_strip_s=int(outcomes["length"].max()) / SAMPLE_RATE_HZ,
        headline=accuracy(headline),
        headline_nothing_excluded=_nothing_excluded(headline),
        overall=accuracy(outcomes),
        nothing_excluded=_nothing_excluded(outcomes),
        aha=[_goal_figures(each, aha, patient_of_record) for each in AHA_GOALS],
        report_only=[_class_figures(each, aha, patient_of_record) for each in REPORT_ONLY],
        time_to_decision=_time_to_decision(scored(headline)),
        unanswered=int(np.sum(outcomes["result"]["advice"] == Advice.NO_ANSWER)),
        databases=[
            _database_figures(name, records, outcomes) for name in _databases(records, everything)
        ],
        records=[
            _record_figures(record, rows)
            for record, rows in zip(records, split_by_record(outcomes, len(records)), strict=True)
        ],
        aha_databases=_databases(records, in_aha),
        aha_by_patient=[
            _goal_figures(each, one_each, patient_of_record, exact=True) for each in AHA_GOALS
        ],
    )


def _databases(records: Sequence[LabelledRecord], indices: Sequence[int]) -> list[str]:
    return list(dict.fromkeys(records[index].database for index in indices))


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
    strip_class: StripClass,
    outcomes: Outcomes,
    patient_of_record: NDArray[np.intp],
    *,
    exact: bool = False,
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
        lower_limit=exact_lower_limit(int(right.sum()), len(right))
        if exact
        else lower_limit(right, patient_of_record[strips["record"]]),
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
    shocked = strips[is_shock(strips)]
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
        shocks=_strips_by_class(shocked),
        time_to_shock=Times.of(shocked[is_shockable(shocked)]["result"]["end"] / SAMPLE_RATE_HZ),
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
