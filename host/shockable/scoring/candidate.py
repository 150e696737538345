"""What is on trial: the method, the model that scores each record, and whether that is fair."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from shockable.methods import registry
from shockable.methods.detector import Detector
from shockable.scoring.outcomes import detectors_by_fold, panel_for
from shockable.scoring.record import LabelledRecord

_HELD_OUT_NOTES = {
    "nothing-learned": "This method has no trained model, so no patient needs holding out.",
    "cross-validated": (
        "Cross-validated: each record is scored by the model that never saw its patient. "
        "The design was chosen with these folds in view, so the figures are a little hopeful."
    ),
    "not-in-training": (
        "No record was recognised as one that this method was trained on; its shipped model scores "
        "them all. A converted or cut copy of a training record is not recognised."
    ),
    "cross-validated-and-own": (
        "Cross-validated: each record of the training databases is scored by the model that never "
        "saw its patient, and every other record, reserved ones too, by the shipped model. "
        "The design was chosen with these folds in view, so their figures are a little hopeful."
    ),
    "unknown": (
        "Patients may NOT be held out: the given model scores every record, and if it was trained "
        "on any of these patients the figures are too good."
    ),
}


@dataclass(frozen=True)
class ModelUsed:
    fold: int | None
    """The fold that it never saw; None for the final or the given model."""
    sha256: str


@dataclass(frozen=True)
class Setup:
    method: str
    window_s: float
    mains_hz: int
    model_file: str | None
    models: list[ModelUsed]
    held_out: str
    """nothing-learned, cross-validated, not-in-training, cross-validated-and-own or unknown."""
    held_out_note: str


@dataclass(frozen=True)
class Candidate:
    """A method with the user's choices, which gives the fairest detector for each fold."""

    method: str
    model: Path | None
    mains_hz: int

    def detector_for(self, fold: int | None, mains_hz: int | None = None) -> Detector:
        return registry.load_detector(
            self.method,
            model=self.model,
            fold=self._model_fold(fold),
            mains_hz=mains_hz or self.mains_hz,
        )

    def with_its_folds(self, records: Sequence[LabelledRecord]) -> list[LabelledRecord]:
        """The records, with no fold for a set that the shipped models never saw at all."""
        trained_on = registry.training_databases(self.method)
        if self.model is not None or not trained_on:
            return list(records)
        return [
            replace(each, fold=None) if each.of_set and each.database not in trained_on else each
            for each in records
        ]

    def panel(self, records: Sequence[LabelledRecord]) -> list[Detector]:
        """The detector for each record."""
        return panel_for(self.with_its_folds(records), self.detector_for)

    def describe(self, records: Sequence[LabelledRecord], window_s: float) -> Setup:
        hashes = {
            self._model_fold(fold): detector.model_hash
            for fold, detector in detectors_by_fold(records, self.detector_for).items()
        }
        held_out = self._held_out(records)
        return Setup(
            method=self.method,
            window_s=float(window_s),
            mains_hz=self.mains_hz,
            model_file=None if self.model is None else self.model.name,
            models=[ModelUsed(fold, sha256) for fold, sha256 in hashes.items() if sha256],
            held_out=held_out,
            held_out_note=_HELD_OUT_NOTES[held_out],
        )

    def _model_fold(self, fold: int | None) -> int | None:
        return fold if self.model is None and registry.is_learned(self.method) else None

    def _held_out(self, records: Sequence[LabelledRecord]) -> str:
        if not registry.is_learned(self.method):
            return "nothing-learned"
        if self.model is not None:
            return "unknown"
        in_training = [record.fold is not None for record in records]
        if all(in_training):
            return "cross-validated"
        return "cross-validated-and-own" if any(in_training) else "not-in-training"
