"""Every method on the same strips: the work of `shockable compare`."""

import time
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from shockable.errors import ShockableError, ShockableWarning
from shockable.files import StrPath
from shockable.methods import published, registry
from shockable.methods.detector import Detector
from shockable.methods.published.detector import WindowDetector
from shockable.records.signal import Samples
from shockable.scoring import outcomes as scoring
from shockable.scoring.candidate import Candidate, Setup
from shockable.scoring.curves import Roc, roc
from shockable.scoring.dataset import load_records
from shockable.scoring.evaluation import warn_of_gaps
from shockable.scoring.figures import Figures, compute_figures, headline_indices
from shockable.scoring.outcomes import Outcomes
from shockable.scoring.record import LabelledRecord
from shockable.scoring.strips import DEFAULT_WINDOW_S, window_samples

FORMAT_VERSION = 1
_TIMED_STRIPS = 128


@dataclass(frozen=True)
class MethodFigures:
    """One method's row. Shares are in percent, and None where they cannot be had."""

    method: str
    shortest_s: float
    """The least signal that gets an answer: a published method's window."""
    balanced_error: float | None
    host_ms_per_strip: float
    model_bytes: int
    runs_on_device: bool
    setup: Setup = field(repr=False)
    figures: Figures = field(repr=False)
    roc: Roc | None = field(repr=False)
    """On the headline's strips. None for a method without a score."""


@dataclass(frozen=True)
class Comparison:
    window_s: float
    methods: list[MethodFigures]

    def better_than(self, method: str) -> list[str]:
        """The methods with a lower balanced error rate than `method`, the best first."""
        errors = {r.method: r.balanced_error for r in self.methods if r.balanced_error is not None}
        lower = [name for name, error in errors.items() if error < errors.get(method, 0)]
        return sorted(lower, key=errors.__getitem__)

    def as_dict(self) -> dict[str, Any]:
        """What `shockable compare --format json` prints."""
        return {"format": "shockable-comparison", "version": FORMAT_VERSION, **asdict(self)}


def compare(
    sources: StrPath | Iterable[StrPath],
    methods: str | Iterable[str] | None = None,
    *,
    window_s: float = DEFAULT_WINDOW_S,
    mains_hz: int = 60,
    fs: float | None = None,
    units: str | None = None,
) -> Comparison:
    """Score `methods`, by default all, as `evaluate` scores one: with patients held out."""
    chosen = registry.METHODS if methods is None else methods
    names = list(dict.fromkeys([chosen] if isinstance(chosen, str) else chosen))
    if not names:
        raise ShockableError(f"no method to compare: choose from {', '.join(registry.METHODS)}")
    window_samples(window_s)
    candidates = [Candidate(name, None, mains_hz) for name in names]
    for candidate in candidates:
        candidate.detector_for(None)  # refuses a bad name before any work is done
    records = load_records(sources, fs=fs, units=units)
    # Strips are classed once, with the first method. The others answer the same rows.
    first, *others = candidates
    outcomes = scoring.answer_records(first.with_its_folds(records), first.detector_for, window_s)
    answers = scoring.answer_again(records, outcomes, [each.panel(records) for each in others])
    return compare_answers(records, candidates, [outcomes, *answers], window_s)


def compare_answers(
    records: Sequence[LabelledRecord],
    candidates: Sequence[Candidate],
    answers: Sequence[Outcomes],
    window_s: float,
) -> Comparison:
    in_headline = headline_indices(records)
    sample = _sample_strips(records, answers[0])

    rows = []
    for candidate, outcomes in zip(candidates, answers, strict=True):
        detector = candidate.detector_for(None)
        figures = compute_figures(records, outcomes)
        se, sp = figures.headline.sensitivity, figures.headline.specificity
        model_file = getattr(detector, "model_file", None)
        rows.append(
            MethodFigures(
                method=candidate.method,
                shortest_s=detector.shortest_s,
                balanced_error=None if se is None or sp is None else 100 - (se + sp) / 2,
                host_ms_per_strip=_milliseconds_per_strip(detector, sample),
                model_bytes=model_file.stat().st_size if model_file else 0,
                runs_on_device=candidate.method not in published.NAMES,
                setup=candidate.describe(candidate.with_its_folds(records), window_s),
                figures=figures,
                roc=roc(scoring.of_records(outcomes, in_headline)),
            )
        )
    warn_of_gaps(replace(rows[0].figures, unanswered=0), window_s)
    if silent := [row.method for row in rows if row.figures.unanswered]:
        message = f"some strips are too short for {', '.join(silent)}; each counts as no shock"
        warnings.warn(message, ShockableWarning, stacklevel=2)
    return Comparison(float(window_s), rows)


def _sample_strips(records: Sequence[LabelledRecord], outcomes: Outcomes) -> Samples:
    """Strips of full length from a few leads, spread over the records."""
    whole = outcomes[(outcomes["length"] == outcomes["length"].max()) & (outcomes["lead"] == 0)]
    indices = np.unique(whole["record"])
    chosen = indices[:: -(-len(indices) // 8)]
    parts = []
    for index in chosen:
        rows = whole[whole["record"] == index]
        step = -(-len(rows) * len(chosen) // _TIMED_STRIPS)
        parts.append(scoring.cut(records[index].read()[0], rows[::step]))
    return np.concatenate(parts)


def _milliseconds_per_strip(detector: Detector, strips: Samples) -> float:
    if isinstance(detector, WindowDetector):
        detector = replace(detector, use_cache=False)
    seconds = []
    for _ in range(2):
        started = time.process_time()
        detector.answer_strips(strips)
        seconds.append(time.process_time() - started)
    return 1000 * min(seconds) / len(strips)
