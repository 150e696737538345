"""The figures as tables of text, the same on the terminal, in the report and in the docs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from shockable.databases.catalogue import public_database
from shockable.scoring.classes import StripClass
from shockable.scoring.curves import TimedAccuracy
from shockable.scoring.figures import Figures, GoalFigures
from shockable.scoring.monitoring import SUSTAINED_S, MonitoringFigures
from shockable.scoring.noise import NOISES
from shockable.scoring.statistics import Accuracy
from shockable.scoring.stress import Stress

_ACCURACY_HEADER = ["Shockable", "Missed", "Se %", "Non-shockable", "Shocked", "Sp %"]


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]

    def holds_figures(self, column: int) -> bool:
        """Whether a column is one to align to the right."""
        cells = [row[column] for row in self.rows]
        is_name = self.header[column] == "Record"
        return (
            not is_name and all(re.fullmatch(r"-?[\d.,]*", cell) for cell in cells) and any(cells)
        )


def number(value: float | None, decimals: int = 2) -> str:
    return "-" if value is None else f"{value:.{decimals}f}"


def share(value: float | None) -> str:
    """Percent, never rounded to a 0 or a 100 that would hide an error."""
    if value is None or value in (0, 100):
        return number(value)
    return number(min(max(value, 0.01), 99.99))


def headline_name(figures: Figures) -> str:
    """Says so when records are missing, since the figure is then not the protocol's."""
    partial = {each.database for each in figures.databases if each.records_left_out}
    return " + ".join(
        f"part of {name}" if name in partial else name for name in figures.headline_databases
    )


def strips_name(figures: Figures) -> str:
    lengths = dict.fromkeys((figures.shortest_strip_s, figures.longest_strip_s))
    return f"strips of {' to '.join(f'{length:g}' for length in lengths)} s"


def goal(row: GoalFigures) -> str:
    return f"{'Se' if row.measure == 'sensitivity' else 'Sp'} > {row.goal:g}"


def verdict(row: GoalFigures) -> str:
    return "not tested" if row.passed is None else "pass" if row.passed else "FAIL"


def summary(figures: Figures) -> Table:
    name = headline_name(figures)
    rows = {
        f"Headline: {name}": figures.headline,
        f"Nothing excluded: {name}": figures.headline_nothing_excluded,
    }
    if len(figures.databases) > len(figures.headline_databases):
        rows["All records"] = figures.overall
        rows["Nothing excluded: all records"] = figures.nothing_excluded
    return Table(
        "Sensitivity and specificity",
        ["Strips", *_ACCURACY_HEADER],
        [[title, *_accuracy_cells(accuracy)] for title, accuracy in rows.items()],
    )


def aha_scope(figures: Figures) -> str:
    whole = len(figures.aha_databases) == len(figures.databases)
    return "all records" if whole else " + ".join(figures.aha_databases)


def aha(figures: Figures) -> Table:
    title = f"AHA goals on {aha_scope(figures)}, with one-sided 90% lower limits"
    return _goals(title, figures.aha)


def aha_by_patient(figures: Figures) -> Table:
    title = "AHA goals with one strip for each patient and class, and exact binomial 90% limits"
    return _goals(title, figures.aha_by_patient)


def _goals(title: str, goals: Sequence[GoalFigures]) -> Table:
    rows = [
        [
            row.name,
            str(row.strips),
            str(row.patients),
            goal(row),
            share(row.observed),
            share(row.lower_limit),
            verdict(row),
            f"too few patients (needs {row.least_patients})" if row.too_few_patients else "",
        ]
        for row in goals
    ]
    header = ["Class", "Strips", "Patients", "Goal %", "Observed %", "Lower limit %", "Result"]
    return Table(title, [*header, "Flag"], rows)


def report_only(figures: Figures) -> Table:
    return Table(
        f"Classes that are only reported, on {aha_scope(figures)}",
        ["Class", "Strips", "Patients", "Shocks", "Shock rate %"],
        [
            [row.name, str(row.strips), str(row.patients), str(row.shocks), share(row.shock_rate)]
            for row in figures.report_only
        ],
    )


def time_to_decision(figures: Figures) -> Table:
    return Table(
        f"Time to decision: {headline_name(figures)}",
        ["Strips", "Answered", "Median s", "90th percentile s", "Longest s"],
        [
            [
                name,
                str(times.count),
                *(number(each, 1) for each in (times.median_s, times.percentile_90_s)),
                number(times.longest_s, 1),
            ]
            for name, times in figures.time_to_decision.items()
        ],
    )


def by_database(figures: Figures) -> Table:
    return Table(
        "By database",
        ["Database", "Records", "Patients", *_ACCURACY_HEADER],
        [
            [row.database, str(row.records), str(row.patients), *_accuracy_cells(row.accuracy)]
            for row in figures.databases
        ],
    )


def strips_by_class(figures: Figures) -> Table:
    return Table(
        "Strips by class",
        ["Class", *(row.database for row in figures.databases)],
        [
            [each.label, *(str(row.strips[each.label]) for row in figures.databases)]
            for each in StripClass
        ],
    )


def shocks_by_class(figures: Figures) -> Table:
    return Table(
        "Shocks by class",
        ["Class", *(row.database for row in figures.databases)],
        [
            [each.label, *(str(row.shocks[each.label]) for row in figures.databases)]
            for each in StripClass
        ],
    )


def by_record(figures: Figures) -> Table:
    """Of the thousands of records of the sets of many patients, only those with a wrong strip."""
    shown = [
        row
        for row in figures.records
        if row.accuracy.false_negatives + row.accuracy.false_positives or not is_set(row.database)
    ]
    cut = len(shown) < len(figures.records)
    return Table(
        "By record" + ("; of the sets of many patients, those with a wrong strip" if cut else ""),
        ["Database", "Record", "Fold", *_ACCURACY_HEADER],
        [
            [row.database, row.record, number(row.fold, 0), *_accuracy_cells(row.accuracy)]
            for row in shown
        ],
    )


def is_set(name: str) -> bool:
    database = public_database(name)
    return database is not None and database.short_strips is not None


def mixed_noise(stress: Stress) -> Table:
    return Table(
        "NSTDB noise mixed into the headline's strips",
        ["Noise", "SNR band", "SNR dB", *_ACCURACY_HEADER],
        [
            [NOISES[row.noise], row.snr_band, f"{row.snr_db:g}", *_accuracy_cells(row.accuracy)]
            for row in stress.mixed_noise
        ],
    )


def noise_alone(stress: Stress) -> Table:
    return Table(
        "NSTDB noise with no ECG under it",
        ["Noise", "Times recorded size", "Median amplitude µV", "Strips", "Shocked", "Sp %"],
        [
            [
                NOISES[row.noise],
                f"{row.scale:g}",
                number(row.median_amplitude_uv, 0),
                str(row.strips),
                str(row.shocks),
                share(row.specificity),
            ]
            for row in stress.noise_alone
        ],
    )


def invariance(stress: Stress) -> Table:
    return Table(
        "Changes that should not matter, on the headline's strips",
        ["Change", "Strips", "Advice changed %", "Shock changed %", "Se %", "Sp %"],
        [
            [
                row.change,
                str(row.strips),
                share(row.advice_changed),
                share(row.shock_changed),
                share(row.accuracy.sensitivity),
                share(row.accuracy.specificity),
            ]
            for row in stress.invariance
        ],
    )


def by_window(points: Sequence[TimedAccuracy]) -> Table:
    return Table(
        "By the length of the strip",
        ["Length s", *_ACCURACY_HEADER],
        [[f"{point.window_s:g}", *_accuracy_cells(point.accuracy)] for point in points],
    )


def monitoring(databases: Sequence[MonitoringFigures]) -> Table:
    columns = [_monitoring_cells(each) for each in databases]
    return Table(
        "Monitoring",
        ["Figure", *(each.database for each in databases)],
        [[name, *(column[name] for column in columns)] for name in columns[0]],
    )


def _monitoring_cells(row: MonitoringFigures) -> dict[str, str]:
    return {
        "Lead-hours": number(row.lead_hours, 1),
        "Episodes": str(row.episodes),
        "Episode sensitivity %": share(row.episode_sensitivity),
        f"Sustained episodes ({SUSTAINED_S} s or longer)": str(row.sustained_episodes),
        "Sustained episode sensitivity %": share(row.sustained_episode_sensitivity),
        "Episode positive predictivity %": share(row.episode_positive_predictivity),
        "Duration sensitivity %": share(row.duration_sensitivity),
        "Duration positive predictivity %": share(row.duration_positive_predictivity),
        "False alarms": str(row.false_alarms),
        "False alarms raised in marked noise": str(row.false_alarms_in_noise),
        "False alarms an hour": number(row.false_alarms_per_hour),
        "Onset to advice, median s": number(row.delay.median_s, 1),
        "Onset to advice, 90th percentile s": number(row.delay.percentile_90_s, 1),
        "Onset to advice, longest s": number(row.delay.longest_s, 1),
    }


def _accuracy_cells(accuracy: Accuracy) -> list[str]:
    return [
        str(accuracy.shockable),
        str(accuracy.false_negatives),
        share(accuracy.sensitivity),
        str(accuracy.non_shockable),
        str(accuracy.false_positives),
        share(accuracy.specificity),
    ]
