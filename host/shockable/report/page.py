"""Fills the report's templates. Every value is escaped, and nothing is fetched from elsewhere."""

from dataclasses import dataclass

import jinja2

from shockable import __version__
from shockable.databases.catalogue import Database, public_database
from shockable.errors import printable
from shockable.report import charts, ecg_paper, tables, timeline
from shockable.report.ecg_paper import PaperRow
from shockable.report.mistakes import Exhibit
from shockable.report.validation import Validation
from shockable.scoring import monitoring, stress
from shockable.scoring.classes import SHOCKABLE
from shockable.scoring.evaluation import Evaluation

_MOST_TRACE_BYTES = 10_000_000  # with the rest of the page, under 15 MB


@dataclass(frozen=True)
class _Sheet:
    exhibit: Exhibit
    rows: list[PaperRow]


def render_page(validation: Validation, json_name: str) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("shockable.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"share": tables.share, "text": printable, "seconds": _seconds}
    evaluation = validation.evaluation
    return environment.get_template("report.html").render(
        version=__version__,
        validation=validation,
        evaluation=evaluation,
        setup=evaluation.setup,
        json_name=json_name,
        headline_name=tables.headline_name(evaluation),
        credited=_credited(evaluation),
        monitoring=monitoring.monitoring_figures(validation.monitored),
        sustained_s=monitoring.SUSTAINED_S,
        hum_uv=stress.HUM_PEAK_TO_PEAK_UV,
        shockable_classes=[each.label for each in SHOCKABLE],
        timelines=timeline.lay_out(validation.monitored),
        timeline_columns=timeline.COLUMNS,
        sheets=_sheets(validation.exhibits),
        paper=ecg_paper,
        tables=tables,
        charts=charts,
    )


def _credited(evaluation: Evaluation) -> list[Database]:
    names = [each.database for each in evaluation.databases]
    if evaluation.stress and evaluation.stress.mixed_noise:
        names.append("nstdb")
    return list(dict.fromkeys(filter(None, map(public_database, names))))


def _sheets(exhibits: list[Exhibit]) -> list[_Sheet]:
    sheets, size = [], 0
    for exhibit in exhibits:
        rows = ecg_paper.paper_rows(exhibit.samples, exhibit.mistake.decided_after_s)
        size += sum(len(row.trace) for row in rows)
        if size > _MOST_TRACE_BYTES:
            break
        sheets.append(_Sheet(exhibit, rows))
    return sheets


def _seconds(seconds: float) -> str:
    return f"{seconds:.3f}".rstrip("0").rstrip(".")
