"""Shows every strip to a fresh detector, and keeps the truth beside the answer."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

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

_SAMPLES_A_BATCH = 1_000_000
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
    panel = panel_for(records, detector_for)

    def answer(indices: list[int]) -> Outcomes:
        samples = {index: records[index].read() for index in indices}
        rows = {i: _strip_rows(records[i], i, samples[i], window_s) for i in indices}
        _answer(records, samples, rows, panel)
        return np.concatenate(list(rows.values()))

    batches = _batches(records, range(len(records)))
    parts = map_with_progress(answer, batches, f"scoring {window_s:g} s strips")
    if not any(len(part) for part in parts):
        raise ShockableError(f"no record lasts {window_s:g} s; give a shorter --window")
    return np.concatenate(parts)


def answer_again(
    records: Sequence[LabelledRecord], outcomes: Outcomes, panels: Sequence[Sequence[Detector]]
) -> list[Outcomes]:
    """The same strips, as each panel answers them. A panel has a detector for each record."""
    answers = [outcomes.copy() for _ in panels]
    by_record = [split_by_record(each, len(records)) for each in answers]

    def answer(indices: list[int]) -> None:
        samples = {index: records[index].read() for index in indices}
        for rows, panel in zip(by_record, panels, strict=True):
            _answer(records, samples, {index: rows[index] for index in indices}, panel)

    if panels:
        batches = _batches(records, np.unique(outcomes["record"]).tolist())
        map_with_progress(answer, batches, "comparing")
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


def _batches(records: Sequence[LabelledRecord], indices: Iterable[int]) -> list[list[int]]:
    """Short records go together: a call to a detector costs more than one strip does."""
    batches: list[list[int]] = []
    room = 0
    for index in indices:
        size = len(records[index].rhythm) * len(records[index].signals)
        if size > room or not batches:
            batches.append([])
            room = _SAMPLES_A_BATCH
        batches[-1].append(index)
        room -= size
    return batches


def _answer(
    records: Sequence[LabelledRecord],
    samples: Mapping[int, Samples],
    rows: Mapping[int, Outcomes],
    panel: Sequence[Detector],
) -> None:
    """Fills in the rows' results, with one call for the leads that a detector can take together."""
    calls = defaultdict(list)
    for index, own in rows.items():
        for lead in np.unique(own["lead"]).tolist():
            rails_uv = records[index].signals[lead].rails_uv
            calls[id(panel[index]), rails_uv, int(own["length"][0])].append(
                (index, lead, own["lead"] == lead)
            )
    for (_, rails_uv, _), leads in calls.items():
        strips = [cut(samples[index][lead], rows[index][chosen]) for index, lead, chosen in leads]
        results = panel[leads[0][0]].answer_strips(np.concatenate(strips), rails_uv)
        parts = np.split(results, np.cumsum([len(each) for each in strips])[:-1])
        for (index, _, chosen), part in zip(leads, parts, strict=True):
            rows[index]["result"][chosen] = part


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
