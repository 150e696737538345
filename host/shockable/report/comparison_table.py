"""The one table of every method, for the terminal, for CSV and for the manual."""

from shockable.methods.registry import training_databases
from shockable.report.tables import Table, headline_name, share, strips_name
from shockable.scoring.comparison import Comparison, MethodFigures
from shockable.scoring.figures import DatabaseFigures
from shockable.scoring.statistics import Accuracy

_REFERENCE = "advisor"

# By CSV column: the title for people, and the decimals of a figure.
COLUMNS = {
    "method": ("Method", 0),
    "window_s": ("Window s", 0),
    "sensitivity": ("Se %", 2),
    "specificity": ("Sp %", 2),
    "balanced_error": ("BER %", 2),
    "auc": ("AUC %", 2),
    "mitdb_specificity": ("MITDB Sp", 2),
    "nothing_excluded_sensitivity": ("All Se", 1),
    "nothing_excluded_specificity": ("All Sp", 1),
    "aha_goals_met": ("AHA", 0),
    "host_ms_per_strip": ("ms/strip", 2),
    "model_kb": ("Model kB", 1),
    "runs_on": ("Runs on", 0),
}
TITLES = [title for title, _ in COLUMNS.values()]


def values(row: MethodFigures) -> list[str | float | None]:
    """A value for each of COLUMNS."""
    figures = row.figures
    mitdb = [each.accuracy for each in figures.databases if each.database == "mitdb"]
    accuracy = [
        figures.headline.sensitivity,
        figures.headline.specificity,
        row.balanced_error,
        row.roc.area if row.roc else None,
        mitdb[0].specificity if mitdb else None,
        figures.headline_nothing_excluded.sensitivity,
        figures.headline_nothing_excluded.specificity,
        sum(goal.passed is True for goal in figures.aha),
    ]
    return [
        row.method,
        row.shortest_s,
        *(accuracy if _answers(row) else [None] * len(accuracy)),
        row.host_ms_per_strip,
        row.model_bytes / 1000,
        "device" if row.runs_on_device else "host",
    ]


def cells(row: MethodFigures) -> list[str]:
    """The values as people read them."""
    shown = {
        column: value if isinstance(value, str) else "-" if value is None else f"{value:.{places}f}"
        for (column, (_, places)), value in zip(COLUMNS.items(), values(row), strict=True)
    }
    if _answers(row):
        shown["aha_goals_met"] += f"/{sum(goal.passed is not None for goal in row.figures.aha)}"
    return list(shown.values())


def methods_by_database(comparison: Comparison) -> Table:
    """Each method on each database: Se / Sp, or the one that the database has strips for."""

    def cell(accuracy: Accuracy) -> str:
        shares = (accuracy.sensitivity, accuracy.specificity)
        return " / ".join(share(each) for each in shares if each is not None) or "-"

    def title(row: DatabaseFigures) -> str:
        counts = {"Se": row.accuracy.shockable, "Sp": row.accuracy.non_shockable}
        return f"{row.database} {' / '.join(name for name, n in counts.items() if n)}".strip()

    return Table(
        "By database",
        ["Method", *map(title, comparison.methods[0].figures.databases)],
        [
            [row.method, *(cell(each.accuracy) for each in row.figures.databases)]
            for row in comparison.methods
        ],
    )


def _answers(row: MethodFigures) -> bool:
    return row.shortest_s <= row.figures.longest_strip_s


def caption(comparison: Comparison) -> str:
    figures = comparison.methods[0].figures
    return (
        f"{headline_name(figures)}, {strips_name(figures)}: "
        f"{figures.headline.shockable} shockable and {figures.headline.non_shockable} non-shockable"
    )


def trained_on(comparison: Comparison) -> str | None:
    methods: dict[tuple[str, ...], list[str]] = {}
    for row in comparison.methods:
        if databases := training_databases(row.method):
            methods.setdefault(databases, []).append(row.method)
    parts = [f"{', '.join(names)} on {', '.join(each)}" for each, names in methods.items()]
    return f"Trained: {'; '.join(parts)}." if parts else None


def comparison_verdict(comparison: Comparison) -> str | None:
    """Whether anything beats the advisor, if it was compared with something."""
    rated = [row.method for row in comparison.methods if row.balanced_error is not None]
    if _REFERENCE not in rated or len(rated) < 2:
        return None
    areas = {row.method: row.roc.area for row in comparison.methods if row.roc}
    larger = [name for name, area in areas.items() if area > areas.get(_REFERENCE, area)]
    return (
        f"Lower BER than the advisor: {', '.join(comparison.better_than(_REFERENCE)) or 'none'}. "
        f"Higher AUC: {', '.join(larger) or 'none'}."
    )
