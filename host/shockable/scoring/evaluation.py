"""Scores a method on labelled records, by the protocol of docs/scoring.md."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from shockable import __version__
from shockable.errors import ShockableWarning
from shockable.files import StrPath
from shockable.methods.registry import DEFAULT_METHOD
from shockable.scoring import noise
from shockable.scoring.candidate import Candidate, Setup
from shockable.scoring.dataset import load_records
from shockable.scoring.figures import Figures, compute_figures
from shockable.scoring.outcomes import DetectorFactory, answer_records
from shockable.scoring.record import LabelledRecord
from shockable.scoring.stress import Stress, measure_stress
from shockable.scoring.strips import DEFAULT_WINDOW_S

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Evaluation(Figures):
    """The figures, with what was tested. Shares are in percent."""

    setup: Setup
    stress: Stress | None

    def as_dict(self) -> dict[str, Any]:
        """What `shockable evaluate --format json` prints."""
        fields = asdict(self)
        return {
            "format": "shockable-evaluation",
            "version": FORMAT_VERSION,
            "shockable": __version__,
            "setup": fields.pop("setup"),
            **fields,
        }


def score(
    records: Sequence[LabelledRecord],
    detector_for: DetectorFactory,
    window_s: float = DEFAULT_WINDOW_S,
) -> Figures:
    """The figures of any detectors: `detector_for(record.fold)` answers each record's strips."""
    return compute_figures(records, answer_records(records, detector_for, window_s))


def warn_of_gaps(figures: Figures, window_s: float) -> None:
    """Say when the figures lack records or answers, which the totals alone would not show."""
    gaps = []
    if short := [each.record for each in figures.records if not any(each.strips.values())]:
        gaps.append(
            f"{len(short)} record(s), such as {short[0]}, last under {window_s:g} s: no strip"
        )
    if figures.unanswered:
        gaps.append(
            f"{figures.unanswered} strip(s) are too short for this method to answer; "
            "each counts as no shock"
        )
    for gap in gaps:
        warnings.warn(gap, ShockableWarning, stacklevel=3)


def evaluate(
    sources: StrPath | Iterable[StrPath],
    method: str = DEFAULT_METHOD,
    *,
    model: StrPath | None = None,
    window_s: float = DEFAULT_WINDOW_S,
    mains_hz: int = 60,
    stress: bool = False,
    fs: float | None = None,
    units: str | None = None,
) -> Evaluation:
    """Score `method` on folders of annotated records, database names or CSV strip lists.

    Without `model`, a record of the training databases is scored by the model that never saw its
    patient. `stress` adds the noise and invariance trials, and needs NSTDB. `fs` and `units` are
    for listed CSV recordings.
    """
    candidate = Candidate(method, None if model is None else Path(model), mains_hz)
    records = candidate.with_its_folds(load_records(sources, fs=fs, units=units))
    setup = candidate.describe(records, window_s)
    noises = noise.held_out_noise(noise.find_database(records)) if stress else None
    figures = score(records, candidate.detector_for, window_s)
    warn_of_gaps(figures, window_s)
    trials = None
    if noises is not None:
        trials = measure_stress(
            records, candidate.detector_for, noises, window_s=window_s, mains_hz=mains_hz
        )
    return Evaluation(**vars(figures), setup=setup, stress=trials)
