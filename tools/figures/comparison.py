"""The tables of docs/comparison.md."""

import tempfile
from pathlib import Path

from figures import published
from figures.markdown import table
from figures.prepared import prepared
from figures.trial import MAINS_HZ
from shockable.databases.catalogue import HOLTER_DATABASES
from shockable.databases.folds import FOLDS
from shockable.methods.published import LEARNED, shipped_model
from shockable.methods.registry import METHODS, load_detector
from shockable.report import comparison_table
from shockable.report.tables import share
from shockable.scoring.candidate import Candidate
from shockable.scoring.comparison import compare_answers
from shockable.scoring.curves import roc
from shockable.scoring.figures import accuracy
from shockable.scoring.outcomes import answer_records
from shockable.scoring.strips import DEFAULT_WINDOW_S

TIMINGS = {"speed"}
SLOW = {"plain", "papers"}

# The arguments of reproduce_papers.py.
PAPER_RUNS = (
    "forest --folds 3",
    "mlp",
    "cnn --folds 1 --epochs 5 --splits segment",
    "wavelet --classifiers cubic-svm",
    "wavelet --classifiers logistic lda --splits segment",
)
_COLUMNS = (
    "sensitivity",
    "specificity",
    "balanced_error",
    "auc",
    "mitdb_specificity",
    "aha_goals_met",
)


def figures() -> dict[str, str]:
    # The Holter records come first, so the outcomes' indices hold for them alone too.
    comparison = compare_answers(
        prepared().holter,
        [Candidate(method, None, MAINS_HZ) for method in METHODS],
        [published.answers(method, HOLTER_DATABASES) for method in METHODS],
        DEFAULT_WINDOW_S,
    )
    cells = {
        row.method: dict(zip(comparison_table.COLUMNS, comparison_table.cells(row), strict=True))
        for row in comparison.methods
    }
    header = ["Method", *(comparison_table.COLUMNS[column][0] for column in _COLUMNS)]
    rows = [[f"`{name}`", *(row[column] for column in _COLUMNS)] for name, row in cells.items()]
    return {
        "comparison": f"{table(header, rows)}\n\n{comparison_table.comparison_verdict(comparison)}",
        "speed": ", ".join(
            f"`{name}` {cells[name]['host_ms_per_strip']}" for name in ("advisor", *LEARNED)
        ),
        "size": ", ".join(f"`{name}` {cells[name]['model_kb']}" for name in ("advisor", *LEARNED)),
    }


def slow_figures() -> dict[str, str]:
    import reproduce_papers  # needs the `train` extra, as the next function does

    rows = [
        [each.title, *map(share, (each.sensitivity, each.specificity, each.accuracy))]
        for words in PAPER_RUNS
        for each in reproduce_papers.reproduce(words.split())
    ]
    return {
        "papers": table(["Run", "Se", "Sp", "Accuracy"], rows),
        "plain": table(["`augment=no`", "Se", "Sp", "AUC"], map(_without_augmentation, LEARNED)),
    }


def _without_augmentation(method: str) -> list[str]:
    from train_published import train_folds

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        train_folds(prepared().holter, method, FOLDS, folder, plain=True)
        outcomes = answer_records(
            prepared().headline,
            lambda fold: load_detector(method, model=folder / shipped_model(method, fold).name),
        )
    headline, curve = accuracy(outcomes), roc(outcomes)
    values = (headline.sensitivity, headline.specificity, curve.area if curve else None)
    return [f"`{method}`", *map(share, values)]
