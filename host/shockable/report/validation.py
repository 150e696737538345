"""Gathers everything that the validation report shows."""

import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from shockable.errors import ShockableError, ShockableWarning
from shockable.report import mistakes
from shockable.report.checks import Check
from shockable.report.mistakes import Exhibit, Mistake
from shockable.report.provenance import InputFile, hash_inputs, input_paths
from shockable.scoring import curves, noise
from shockable.scoring.candidate import Candidate, ModelUsed, Setup
from shockable.scoring.curves import Roc, TimedAccuracy
from shockable.scoring.evaluation import Evaluation, warn_of_gaps
from shockable.scoring.figures import compute_figures, headline_indices
from shockable.scoring.monitoring import LeadTally, monitor_records, monitoring_figures
from shockable.scoring.outcomes import answer_records, of_records
from shockable.scoring.record import LabelledRecord
from shockable.scoring.stress import measure_stress

_SNRS_DB = (24.0, 18.0, 12.0, 6.0, 0.0)


@dataclass(frozen=True)
class Validation:
    written: datetime
    evaluation: Evaluation
    files: list[InputFile]
    listed_records: int
    """How many records took their class from a strip list."""
    monitored: list[LeadTally]
    roc: Roc | None
    by_window: list[TimedAccuracy]
    mistakes: list[Mistake]
    exhibits: list[Exhibit]
    verify: list[Check]
    bench: list[Check]

    def as_dict(self) -> dict[str, Any]:
        """The evaluation's document, with the report's own figures added."""
        return self.evaluation.as_dict() | {
            "format": "shockable-report",
            "written": self.written.isoformat(timespec="seconds"),
            "monitoring": [asdict(each) for each in monitoring_figures(self.monitored)],
            "roc": asdict(self.roc) if self.roc else None,
            "accuracy_by_window": [asdict(each) for each in self.by_window],
            "wrong_strips": [asdict(each) for each in self.mistakes],
            "verify": [check.as_dict() for check in self.verify] or None,
            "bench": [check.as_dict() for check in self.bench] or None,
            "files": [asdict(each) for each in self.files],
        }


def find_noise_folder(records: Sequence[LabelledRecord]) -> Path | None:
    """NSTDB's folder, or a warning: the rest of the report is worth having without it."""
    try:
        return noise.find_database(records)
    except ShockableError as error:
        warnings.warn(f"the noise trials are not run; {error}", ShockableWarning, stacklevel=3)
        return None


def validate(
    records: Sequence[LabelledRecord],
    candidate: Candidate,
    *,
    window_s: float,
    nstdb: Path | None,
    most_strips: int,
    verify: list[Check],
    bench: list[Check],
) -> Validation:
    setup = _with_device_model(candidate.describe(records, window_s), candidate)
    noises = {} if nstdb is None else noise.held_out_noise(nstdb)
    outcomes = answer_records(records, candidate.detector_for, window_s)
    figures = compute_figures(records, outcomes)
    warn_of_gaps(figures, window_s)
    stress = measure_stress(
        records,
        candidate.detector_for,
        noises,
        window_s=window_s,
        mains_hz=candidate.mains_hz,
        snrs_db=_SNRS_DB,
    )
    wrong = mistakes.worst_first(outcomes)
    return Validation(
        written=datetime.now(UTC),
        evaluation=Evaluation(**vars(figures), setup=setup, stress=stress),
        files=hash_inputs(input_paths(records, nstdb)),
        listed_records=sum(record.listed_class is not None for record in records),
        monitored=monitor_records(records, candidate.detector_for),
        roc=curves.roc(of_records(outcomes, headline_indices(records))),
        by_window=curves.accuracy_by_window(records, candidate.detector_for, window_s),
        mistakes=[mistakes.to_mistake(row, records) for row in wrong],
        exhibits=mistakes.choose_exhibits(wrong, records, most_strips),
        verify=verify,
        bench=bench,
    )


def _with_device_model(setup: Setup, candidate: Candidate) -> Setup:
    """The folds' models stand in for the one that a device holds, which a reviewer must know."""
    sha256 = candidate.detector_for(None).model_hash
    if sha256 is None or any(model.fold is None for model in setup.models):
        return setup
    return replace(setup, models=[*setup.models, ModelUsed(None, sha256)])
