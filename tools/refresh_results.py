"""Score the core's methods on the three databases, and rewrite the tables in docs/results.md."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

from shockable import Evaluation, evaluate
from shockable.databases.catalogue import HOLTER_DATABASES
from shockable.files import atomic_write
from shockable.methods.registry import CORE_METHODS, DEFAULT_METHOD
from shockable.report import tables
from shockable.report.tables import Table, number, share
from shockable.scoring.candidate import Candidate
from shockable.scoring.dataset import load_records
from shockable.scoring.figures import HEADLINE_DATABASES
from shockable.scoring.monitoring import monitor_records, monitoring_figures
from shockable.scoring.noise import NOISES
from shockable.scoring.statistics import Accuracy
from shockable.scoring.stress import Stress

PAGE = Path(__file__).resolve().parents[1] / "docs" / "results.md"
SHORT_WINDOW_S = 4
METHODS = sorted(CORE_METHODS, key=lambda method: (method != DEFAULT_METHOD, method))

Column = dict[tuple[str, ...], str]
"""One method's cells, by the cells that name their rows."""


def both(accuracy: Accuracy) -> str:
    return f"{share(accuracy.sensitivity)} / {share(accuracy.specificity)}"


def accuracy(result: Evaluation) -> Column:
    short = evaluate(HEADLINE_DATABASES, result.setup.method, window_s=SHORT_WINDOW_S)
    rows = {
        "**Headline**: CUDB and VFDB": result.headline,
        f"The same on {SHORT_WINDOW_S} s strips": short.headline,
        **{each.database.upper(): each.accuracy for each in result.databases},
        "Nothing excluded: CUDB and VFDB": result.headline_nothing_excluded,
        "Nothing excluded: all three": result.nothing_excluded,
    }
    return {
        (name, f"{each.shockable} / {each.non_shockable}"): both(each)
        for name, each in rows.items()
    }


def aha(result: Evaluation) -> Column:
    return {
        (
            row.name,
            str(row.strips),
            f"{row.patients} (needs {row.least_patients})"
            if row.too_few_patients
            else str(row.patients),
            tables.goal(row),
        ): f"{share(row.observed)} ({share(row.lower_limit)}) {tables.verdict(row)}"
        for row in result.aha
    }


def report_only(result: Evaluation) -> Column:
    return {(row.name, str(row.strips)): share(row.shock_rate) for row in result.report_only}


def time_to_decision(result: Evaluation) -> Column:
    return {
        (name,): " / ".join(
            number(each, 1) for each in (times.median_s, times.percentile_90_s, times.longest_s)
        )
        for name, times in result.time_to_decision.items()
    }


def stress(result: Evaluation) -> Stress:
    assert result.stress is not None
    return result.stress


def mixed_noise(result: Evaluation) -> Column:
    rows = stress(result).mixed_noise
    return {
        (NOISES[row.noise], row.snr_band, f"{row.snr_db:g}"): both(row.accuracy) for row in rows
    }


def noise_alone(result: Evaluation) -> Column:
    return {
        (NOISES[row.noise], f"{row.scale:g}", number(row.median_amplitude_uv, 0)): share(
            row.specificity
        )
        for row in stress(result).noise_alone
    }


def invariance(result: Evaluation) -> Column:
    return {
        (row.change,): f"{share(row.advice_changed)} / {share(row.shock_changed)}"
        for row in stress(result).invariance
    }


def models(result: Evaluation) -> Column:
    hashes = {model.fold: f"`{model.sha256[:12]}`" for model in result.setup.models}
    folds = sorted({record.fold for record in result.records if record.fold is not None})
    return {(str(fold),): hashes.get(fold, "none") for fold in folds}


SIDE_BY_SIDE: dict[str, tuple[list[str], Callable[[Evaluation], Column]]] = {
    "accuracy": (["Strips", "Shockable / not"], accuracy),
    "aha": (["Class", "Strips", "Patients", "Goal"], aha),
    "report-only": (["Class", "Strips"], report_only),
    "time": (["Strips"], time_to_decision),
    "mixed-noise": (["Noise", "SNR band", "SNR dB"], mixed_noise),
    "noise-alone": (["Noise", "Times recorded size", "Amplitude µV"], noise_alone),
    "invariance": (["Change"], invariance),
    "models": (["Fold"], models),
}


def measure() -> dict[str, Table]:
    results = [evaluate(HOLTER_DATABASES, method, stress=True) for method in METHODS]
    measured = {}
    for name, (header, column_of) in SIDE_BY_SIDE.items():
        columns = [column_of(result) for result in results]
        rows = [[*row, *(column[row] for column in columns)] for row in columns[0]]
        measured[name] = Table(name, [*header, *(f"`{method}`" for method in METHODS)], rows)
    default = Candidate(DEFAULT_METHOD, None, 60)
    leads = monitor_records(load_records(HOLTER_DATABASES), default.detector_for)
    return measured | {"monitoring": tables.monitoring(monitoring_figures(leads))}


def markdown(table: Table) -> str:
    lines = [table.header, ["---", *["--:"] * (len(table.header) - 1)], *table.rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    text = PAGE.read_text("utf-8")
    for name, table in measure().items():
        marked = re.search(f"<!-- table: {name} -->\n(.*?)<!-- end -->", text, re.DOTALL)
        if marked is None:
            raise SystemExit(f"{PAGE}: no markers for the table {name}; restore them")
        text = f"{text[: marked.start(1)]}{markdown(table)}\n{text[marked.end(1) :]}"
    with atomic_write(PAGE) as temporary:
        temporary.write_text(text, "utf-8")
    print(f"Rewrote {PAGE}")


if __name__ == "__main__":
    main()
