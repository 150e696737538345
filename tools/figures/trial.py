"""Every figure by which a set of models is judged, from the C core with patients held out."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from figures.prepared import Prepared, prepared, resuscitation
from shockable.databases.graz import LabelledSpan
from shockable.methods.detector import Detector
from shockable.methods.model import shipped_model_file
from shockable.methods.registry import DEFAULT_METHOD, is_learned, load_detector
from shockable.scoring import noise
from shockable.scoring.compressions import SpanFigures, span_figures
from shockable.scoring.figures import DatabaseFigures, Figures, accuracy, compute_figures
from shockable.scoring.monitoring import MonitoringFigures, monitor_records, monitoring_figures
from shockable.scoring.outcomes import Outcomes, answer_again, panel_for
from shockable.scoring.statistics import Accuracy
from shockable.scoring.stress import Stress, measure_stress
from shockable.scoring.strips import DEFAULT_WINDOW_S

MAINS_HZ = 60


@dataclass(frozen=True)
class Trial:
    """Each figure is measured when it is first asked for."""

    data: Prepared
    method: str = DEFAULT_METHOD
    model_file: Callable[[int | None], Path] = shipped_model_file
    """By the fold held out."""

    def detector(self, fold: int | None, mains_hz: int = MAINS_HZ) -> Detector:
        model = self.model_file(fold) if is_learned(self.method) else None
        return load_detector(self.method, model=model, mains_hz=mains_hz)

    @cached_property
    def outcomes(self) -> Outcomes:
        records = self.data.records
        return answer_again(records, self.data.strips, [panel_for(records, self.detector)])[0]

    @cached_property
    def figures(self) -> Figures:
        return compute_figures(self.data.records, self.outcomes)

    def database(self, name: str) -> DatabaseFigures:
        return next(each for each in self.figures.databases if each.database == name)

    @cached_property
    def short_strips(self) -> Accuracy:
        records = self.data.headline
        panel = panel_for(records, self.detector)
        return accuracy(answer_again(records, self.data.short_strips, [panel])[0])

    @cached_property
    def stress(self) -> Stress:
        return measure_stress(
            self.data.headline,
            self.detector,
            noise.held_out_noise(),
            window_s=DEFAULT_WINDOW_S,
            mains_hz=MAINS_HZ,
        )

    @cached_property
    def _monitored(self) -> dict[str, MonitoringFigures]:
        return {}

    def monitoring(self, database: str) -> MonitoringFigures:
        if database not in self._monitored:
            records = [record for record in self.data.records if record.database == database]
            (self._monitored[database],) = monitoring_figures(
                monitor_records(records, self.detector)
            )
        return self._monitored[database]

    def span(self, span: LabelledSpan, mains_hz: int = MAINS_HZ) -> SpanFigures:
        """By the final model, from the ECG alone."""
        signal = resuscitation(span)
        results = self.detector(None, mains_hz).monitor(signal.blocks(), signal.rails_uv)
        return span_figures(span, signal, results)


@cache
def shipped(method: str = DEFAULT_METHOD) -> Trial:
    """The shipped models' trial, which all pages share."""
    return Trial(prepared(), method)
