"""Shows every strip to a fresh detector, and keeps the truth beside the answer."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from shockable.errors import ShockableError
from shockable.methods.detector import RESULT, Advice, Detector
from shockable.parallel import map_with_progress
from shockable.records.signal import Samples
from shockable.scoring.classes import NON_SHOCKABLE, SHOCKABLE
from shockable.scoring.record import LabelledRecord
from shockable.scoring.strips import DEFAULT_WINDOW_S, classify_strips

DetectorFactory = Callable[[int | None], Detector]
"""From a record's fold (None outside the training databases) to the detector that scores it."""

OUTCOME = np.dtype(
    [
        ("record", np.int32),  # index in the records
        ("lead", np.int32),  # index in that record's signals
        ("start", np.int64),
        ("length", np.int64),
        ("strip_class", np.uint8),
        ("ends_shockable", np.bool_),
        ("result", RESULT),
    ]
)
Outcomes = NDArray[np.void]

_LEAD_II = re.compile(r"(ECG|lead|ML)?[ _-]*II", re.IGNORECASE)


def detectors_by_fold(
    records: Sequence[LabelledRecord], detector_for: DetectorFactory
) -> dict[int | None, Detector]:
    """Each detector that the records need, made once and before any long work."""
    folds = sorted({record.fold for record in records}, key=lambda fold: (fold is None, fold))
    return {fold: detector_for(fold) for fold in folds}


def answer_records(
    records: Sequence[LabelledRecord],
    detector_for: DetectorFactory,
    window_s: float = DEFAULT_WINDOW_S,
) -> Outcomes:
    """One OUTCOME row for each strip of each lead."""
    detectors = detectors_by_fold(records, detector_for)

    def answer(index: int) -> Outcomes:
        record = records[index]
        samples = record.read()
        rows = _strip_rows(record, index, samples, window_s)
        _answer(rows, record, samples, detectors[record.fold])
        return rows

    parts = map_with_progress(answer, range(len(records)), f"scoring {window_s:g} s strips")
    if not any(len(part) for part in parts):
        raise ShockableError(f"no record lasts {window_s:g} s; give a shorter --window")
    return np.concatenate(parts)


def answer_again(
    records: Sequence[LabelledRecord], outcomes: Outcomes, panels: Sequence[Sequence[Detector]]
) -> list[Outcomes]:
    """The same strips, as each panel answers them. A panel has a detector for each record."""
    answers = [outcomes.copy() for _ in panels]
    by_record = [split_by_record(each, len(records)) for each in answers]

    def answer(index: int) -> None:
        samples = records[index].read()
        for rows, panel in zip(by_record, panels, strict=True):
            _answer(rows[index], records[index], samples, panel[index])

    if panels:
        map_with_progress(answer, np.unique(outcomes["record"]).tolist(), "comparing")
    return answers


def panel_for(records: Sequence[LabelledRecord], detector_for: DetectorFactory) -> list[Detector]:
    detectors = detectors_by_fold(records, detector_for)
    return [detectors[record.fold] for record in records]


def cut(samples: Samples, rows: Outcomes) -> Samples:
    """The strips of one lead that the rows stand for."""
    return np.asarray(sliding_window_view(samples, int(rows["length"][0]))[rows["start"]])


def _strip_rows(record: LabelledRecord, index: int, samples: Samples, window_s: float) -> Outcomes:
    strips = classify_strips(record, window_s, samples=samples)
    rows = np.zeros(strips.classes.shape, OUTCOME)
    rows["record"], rows["start"], rows["length"] = index, strips.starts, strips.length
    rows["lead"] = np.arange(len(rows))[:, np.newaxis]
    rows["strip_class"], rows["ends_shockable"] = strips.classes, strips.ends_shockable
    return rows.ravel()


def _answer(rows: Outcomes, record: LabelledRecord, samples: Samples, detector: Detector) -> None:
    for lead in np.unique(rows["lead"]).tolist():
        on_lead = rows["lead"] == lead
        strips = cut(samples[lead], rows[on_lead])
        rows["result"][on_lead] = detector.answer_strips(strips, record.signals[lead].rails_uv)


def is_shock(outcomes: Outcomes) -> NDArray[np.bool_]:
    return np.asarray(outcomes["result"]["advice"] == Advice.SHOCK)


def is_shockable(outcomes: Outcomes) -> NDArray[np.bool_]:
    return np.isin(outcomes["strip_class"], SHOCKABLE)


def scored(outcomes: Outcomes) -> Outcomes:
    """The strips of the five classes that count."""
    return outcomes[np.isin(outcomes["strip_class"], SHOCKABLE + NON_SHOCKABLE)]


def split_by_record(outcomes: Outcomes, count: int) -> list[Outcomes]:
    """A view of each record's rows, which `answer_records` gives in the records' order."""
    return np.split(outcomes, np.searchsorted(outcomes["record"], np.arange(1, count)))


def first_of_each_patient(records: Sequence[LabelledRecord], outcomes: Outcomes) -> Outcomes:
    """One strip for each patient and class: the first, on lead II or else the first lead."""
    leads = np.array([_lead_ii_or_first(record) for record in records])
    rows = outcomes[outcomes["lead"] == leads[outcomes["record"]]]
    # By name, so that the order in which a patient's records are given does not matter.
    name_rank = np.unique([record.name for record in records], return_inverse=True)[1]
    rows = rows[np.lexsort((rows["start"], name_rank[rows["record"]]))]
    keys = np.stack([patient_numbers(records)[rows["record"]], rows["strip_class"]])
    return np.asarray(rows[np.unique(keys, axis=1, return_index=True)[1]])


def patient_numbers(records: Sequence[LabelledRecord]) -> NDArray[np.intp]:
    return np.unique([record.patient for record in records], return_inverse=True)[1]


def _lead_ii_or_first(record: LabelledRecord) -> int:
    names = (signal.name.strip() for signal in record.signals)
    return next((index for index, name in enumerate(names) if _LEAD_II.fullmatch(name)), 0)


def of_records(outcomes: Outcomes, indices: Sequence[int]) -> Outcomes:
    return outcomes[np.isin(outcomes["record"], indices)]
