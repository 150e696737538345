"""The tables of docs/results.md."""

from collections.abc import Callable, Sequence

import numpy as np

from figures import published, targets
from figures.markdown import table
from figures.trial import Trial, shipped
from shockable.databases.catalogue import HOLTER_DATABASES
from shockable.databases.graz import NON_SHOCKABLE_SPANS
from shockable.methods.registry import CORE_METHODS, METHODS, training_databases
from shockable.report import tables
from shockable.report.tables import number, share
from shockable.scoring.classes import NON_SHOCKABLE, SHOCKABLE, StripClass
from shockable.scoring.figures import GoalFigures
from shockable.scoring.noise import NOISES
from shockable.scoring.outcomes import is_shock
from shockable.scoring.statistics import Accuracy

Column = dict[tuple[str, ...], str]
"""One method's cells, by the cells that name their rows."""


def figures() -> dict[str, str]:
    advisor = shipped()
    monitoring = tables.monitoring([advisor.monitoring(name) for name in HOLTER_DATABASES])
    return {
        "accuracy": _by_method(["Strips", "Shockable / not"], _accuracy),
        "sets": _sets(),
        "seeds": _seeds(),
        "aha": _by_method(_GOAL_HEADER, lambda trial: _goals(trial.figures.aha)),
        "aha-by-patient": _by_method(
            ["Class", "Patients"], lambda trial: _goals(trial.figures.aha_by_patient, brief=True)
        ),
        "report-only": _by_method(["Class", "Strips"], _report_only),
        "time": _time_to_decision(advisor),
        "compressions": _by_method(["Span", "Seconds"], _spans),
        "mixed-noise": _by_method(["Noise", "SNR band", "dB"], _mixed_noise),
        "noise-alone": _by_method(["Noise"], _noise_alone),
        "invariance": _by_method(["Change"], _invariance),
        "monitoring": table(monitoring.header, monitoring.rows),
        "models": ", ".join(f"`{each[:12]}`" for each in targets.model_hashes(advisor)),
    }


_GOAL_HEADER = ["Class", "Strips", "Patients", "Goal"]


def _by_method(header: list[str], column_of: Callable[[Trial], Column]) -> str:
    columns = [column_of(shipped(method)) for method in CORE_METHODS]
    rows = [[*row, *(column[row] for column in columns)] for row in columns[0]]
    return table([*header, *(f"`{method}`" for method in CORE_METHODS)], rows)


def _both(accuracy: Accuracy) -> str:
    return f"{share(accuracy.sensitivity)}/{share(accuracy.specificity)}"


def _accuracy(trial: Trial) -> Column:
    rows = {
        "**Headline**: CUDB and VFDB": trial.figures.headline,
        "The same, 4 s strips": trial.short_strips,
        "The same, nothing excluded": trial.figures.headline_nothing_excluded,
        **{name.upper(): trial.database(name).accuracy for name in HOLTER_DATABASES},
    }
    return {
        (name, f"{each.shockable}/{each.non_shockable}"): _both(each) for name, each in rows.items()
    }


def _shocks_in_sets(method: str) -> dict[str, int]:
    columns = {
        "cardially: coarse VF": ("cardially", SHOCKABLE),
        "chapman": ("chapman", NON_SHOCKABLE),
        "cinc2017": ("cinc2017", NON_SHOCKABLE),
        "cinc2017: noise": ("cinc2017", (StripClass.NOISE,)),
    }
    shocks = {}
    for title, (database, classes) in columns.items():
        outcomes = published.answers(method, [database])
        strips = outcomes[np.isin(outcomes["strip_class"], classes)]
        shocks[f"{title}, of {len(strips)}"] = int(is_shock(strips).sum())
    return shocks


def _sets() -> str:
    shocks = {method: _shocks_in_sets(method) for method in METHODS}
    trained = {0: "nothing", len(HOLTER_DATABASES): "Holter"}
    rows = [
        [
            f"`{method}`",
            trained.get(len(training_databases(method)), "all"),
            *map(str, row.values()),
        ]
        for method, row in shocks.items()
    ]
    return table(["Method", "Trained on", *shocks[CORE_METHODS[0]]], rows, text_columns=2)


def _seeds() -> str:
    current, others = targets.score(shipped(), stress=False), targets.of_other_seeds(shipped())
    rows = [
        [
            figure,
            targets.show(value),
            *targets.spread([value, *(o.targets[figure] for o in others)]),
        ]
        for figure, value in current.targets.items()
    ]
    if not others:
        alone = table(["Figure", "Shipped"], [row[:2] for row in rows])
        return f"{alone}\n\nNo other seed of these models has been scored."
    return table(["Figure", "Shipped", f"Mean of {1 + len(others)} seeds", "Range"], rows)


def _goals(goals: Sequence[GoalFigures], *, brief: bool = False) -> Column:
    column: Column = {}
    for row in goals:
        patients = f"{row.patients}{'†' * row.too_few_patients}"
        names = (patients,) if brief else (str(row.strips), patients, tables.goal(row))
        missed = " **missed**" * (row.passed is False)
        column[row.name, *names] = f"{share(row.observed)} ({share(row.lower_limit)}){missed}"
    return column


def _report_only(trial: Trial) -> Column:
    return {(row.name, str(row.strips)): share(row.shock_rate) for row in trial.figures.report_only}


def _time_to_decision(trial: Trial) -> str:
    rows = [
        [name, *(number(s, 0) for s in (times.median_s, times.percentile_90_s, times.longest_s))]
        for name, times in trial.figures.time_to_decision.items()
    ]
    return table(["Strips", "Median", "90th percentile", "Longest"], rows)


def _spans(trial: Trial) -> Column:
    pairs = ([trial.span(span, hz) for hz in (60, 50)] for span in NON_SHOCKABLE_SPANS)
    return {
        (pair[0].name, str(pair[0].seconds)): "/".join(number(each.shock_rate, 1) for each in pair)
        for pair in pairs
    }


def _mixed_noise(trial: Trial) -> Column:
    return {
        (row.noise, row.snr_band, f"{row.snr_db:g}"): _both(row.accuracy)
        for row in trial.stress.mixed_noise
    }


def _noise_alone(trial: Trial) -> Column:
    rows = trial.stress.noise_alone
    return {
        (f"{title} ({name})",): share(min(r.specificity or 0 for r in rows if r.noise == name))
        for name, title in NOISES.items()
    }


def _invariance(trial: Trial) -> Column:
    return {
        (row.change,): f"{_both(row.accuracy)} ({share(row.shock_changed)})"
        for row in trial.stress.invariance
    }
