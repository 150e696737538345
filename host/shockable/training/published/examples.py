"""From labelled records to the windows that a classifier learns and the strips that tune it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from shockable.features.windows import SECOND, Floats
from shockable.methods.detector import Reason
from shockable.methods.published import learned
from shockable.methods.published.detector import ScreenedWindows, gather
from shockable.parallel import map_with_progress
from shockable.records.signal import Samples
from shockable.scoring.classes import NON_SHOCKABLE, SHOCKABLE
from shockable.scoring.measures import band_pass_leads
from shockable.scoring.record import LabelledRecord
from shockable.scoring.strips import DEFAULT_WINDOW_S, Strips, classify_strips
from shockable.training.corpus import IndexedRecord, index_record
from shockable.training.published.settings import Settings
from shockable.training.waveforms import SECONDS

Flags = NDArray[np.bool_]

MAINS_HZ = 60  # of the training databases; the notch lies well over the 30 Hz low-pass anyway
_MOST_WINDOWS = 300  # of one class from one record
_FULL_WEIGHT_WINDOWS = 50  # a patient with fewer weighs less, so that a few cannot rule
_COUNTED = SHOCKABLE + NON_SHOCKABLE


@dataclass(frozen=True)
class WeightedRows:
    rows: Floats
    shockable: Flags
    weights: Floats
    """With a mean of 1."""


@dataclass(frozen=True)
class TuningStrips:
    """One lead, cut as the scoring protocol cuts it."""

    evidence: ScreenedWindows
    rows: Floats
    shockable: Flags
    counted: Flags


@dataclass(frozen=True)
class Material:
    """All that training needs of one record."""

    record: LabelledRecord
    rows: Floats
    shockable: Flags
    tuning: list[TuningStrips]
    indexed: IndexedRecord | None = None
    """What further examples are made from, if any are to be."""


def prepare(records: Sequence[LabelledRecord], settings: Settings) -> list[Material]:
    # MITDB is easy and would flatter specificity, so it tunes only when nothing else can.
    tuners = {record for record in records if record.database != "mitdb"} or set(records)
    return map_with_progress(
        lambda record: _material(record, settings, record in tuners), records, "features"
    )


def balanced_examples(materials: Sequence[Material]) -> WeightedRows:
    """Both classes weigh the same, and within each so does every patient."""
    shockable = np.concatenate([each.shockable for each in materials])
    patients = np.unique([each.record.patient for each in materials], return_inverse=True)[1]
    group = 2 * np.repeat(patients, [len(each.rows) for each in materials]) + shockable
    weights = 1 / np.maximum(np.bincount(group)[group], _FULL_WEIGHT_WINDOWS)
    weights = by_class(weights, shockable)
    rows = np.concatenate([each.rows for each in materials])
    return WeightedRows(rows, shockable, weights / weights.mean())


def by_class(weights: Floats, shockable: Flags) -> Floats:
    """Scaled so that each class sums to 1."""
    return np.asarray(weights / np.bincount(shockable, weights)[shockable.astype(int)])


def _material(record: LabelledRecord, settings: Settings, tunes: bool) -> Material:
    length = settings.window_s * SECOND
    windows, shockable, tuning = [np.empty((0, length), np.int16)], [np.empty(0, bool)], []
    indexed = None
    if len(record.rhythm) >= length:
        samples = record.read()
        filtered = band_pass_leads(samples)
        labels = classify_strips(
            record, settings.window_s, settings.step_s, samples=samples, filtered=filtered
        )
        strips = classify_strips(record, DEFAULT_WINDOW_S, samples=samples, filtered=filtered)
        for lead, signal in enumerate(record.signals):
            chosen = _spread_choice(labels, lead, _MOST_WINDOWS // len(record.signals) + 1)
            if len(chosen):
                cut = sliding_window_view(samples[lead], length)[labels.starts[chosen]]
                screened = gather(cut, settings.window_s, MAINS_HZ, signal.rails_uv).screened
                passed = screened["reason"] == Reason.SCORE
                windows.append(cut[passed])
                shockable.append(np.isin(labels.classes[lead, chosen[passed]], SHOCKABLE))
            if tunes and len(strips.starts):
                tuning.append(_tuning_strips(record, samples, strips, lead, settings))
        if settings.augments and any(map(len, windows)):
            indexed = index_record(record, samples, max(SECONDS, settings.window_s), filtered)
    rows = learned.inputs(settings.method, np.concatenate(windows), MAINS_HZ, cache=True)
    return Material(record, rows, np.concatenate(shockable), tuning, indexed)


def _spread_choice(labels: Strips, lead: int, most: int) -> NDArray[np.intp]:
    """Up to `most` windows of each class, evenly spread: no seed, so the cache always fits."""
    chosen = []
    for each in _COUNTED:
        found = np.flatnonzero(labels.classes[lead] == each)
        chosen.append(found[np.linspace(0, len(found) - 1, min(most, len(found))).astype(np.intp)])
    return np.concatenate(chosen)


def _tuning_strips(
    record: LabelledRecord, samples: Samples, strips: Strips, lead: int, settings: Settings
) -> TuningStrips:
    rails_uv = record.signals[lead].rails_uv
    evidence = gather(strips.cut(samples[lead]), settings.window_s, MAINS_HZ, rails_uv)
    rows = learned.inputs(settings.method, evidence.windows, MAINS_HZ, cache=True)
    classes = strips.classes[lead]
    return TuningStrips(evidence, rows, np.isin(classes, SHOCKABLE), np.isin(classes, _COUNTED))
