"""Score a published method under its paper's own protocol, which is not this project's.

The papers deal segments into ten folds, so one patient is on both sides. Each experiment is also
run with the same segments dealt by patient, which shows what that leak is worth.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold

from running import run
from shockable.databases.catalogue import HOLTER_DATABASES
from shockable.databases.folds import FOLDS
from shockable.features.windows import SECOND, Floats
from shockable.methods.published import LEARNED, learned
from shockable.methods.published.classifiers import Classifier, squash
from shockable.parallel import map_with_progress
from shockable.records.annotations import read_annotations
from shockable.scoring.dataset import load_records
from shockable.scoring.record import LabelledRecord
from shockable.scoring.rhythm import Rhythm, runs
from shockable.training.published import export, fitting
from shockable.training.published.examples import Flags, WeightedRows
from shockable.training.published.settings import WAVELET_CLASSIFIERS, parse_settings
from shockable.training.published.tuning import choose_threshold

SEED = 0
ACHARYA_NON_SHOCKABLE = ("(N", "(NSR", "(B", "(HGEA", "(VER")

Starts = NDArray[np.int64]
Fit = Callable[[Floats, Flags], Classifier]


@dataclass(frozen=True)
class Segments:
    rows: Floats
    truth: Flags
    fold: NDArray[np.int64]

    def pick(self, kept: NDArray[np.intp]) -> "Segments":
        return Segments(self.rows[kept], self.truth[kept], self.fold[kept])


@dataclass(frozen=True)
class Result:
    """Counts of segments, and shares in percent."""

    title: str
    shockable: int
    other: int
    sensitivity: float
    specificity: float
    accuracy: float
    auc: float


def collect(
    records: list[LabelledRecord],
    method: str,
    window_s: int,
    label: Callable[[LabelledRecord, int], tuple[Starts, Flags]],
) -> Segments:
    """From the first lead; docs/comparison.md says where a paper takes another."""

    def cut(record: LabelledRecord) -> tuple[Floats, Flags, NDArray[np.int64]]:
        starts, truth = label(record, window_s * SECOND)
        windows = sliding_window_view(record.signals[0].samples(), window_s * SECOND)[starts]
        rows = learned.inputs(method, windows, 60, cache=True)
        return rows, truth, np.full(len(starts), record.fold)

    parts = map_with_progress(cut, records, "features")
    return Segments(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def share(flags: Flags, starts: Starts, length: int) -> Floats:
    total = np.r_[0, np.cumsum(flags)]
    return np.asarray((total[starts + length] - total[starts]) / length)


def verma_labels(record: LabelledRecord, length: int, step: int) -> tuple[Starts, Flags]:
    """Every window; any fibrillation in it makes it VF."""
    starts = np.arange(0, len(record.rhythm) - length + 1, step)
    return starts, share(record.rhythm == Rhythm.FIBRILLATION, starts, length) > 0


def karthika_labels(record: LabelledRecord, length: int) -> tuple[Starts, Flags]:
    """Consecutive windows without noise or asystole; VF if most of the window is."""
    starts = np.arange(0, len(record.rhythm) - length + 1, length)
    unfit = np.isin(record.rhythm, (Rhythm.NOISE, Rhythm.ASYSTOLE, Rhythm.UNKNOWN))
    starts = starts[share(unfit, starts, length) == 0]
    return starts, share(record.rhythm == Rhythm.FIBRILLATION, starts, length) > 0.5


def acharya_labels(record: LabelledRecord, length: int) -> tuple[Starts, Flags]:
    """Consecutive segments from the start of each stretch of a listed rhythm; any VT shocks."""
    listed = np.full(len(record.rhythm), record.database == "cudb")
    if record.database != "cudb":  # which marks little but fibrillation
        marks = read_annotations(record.path)
        for sample, symbol, note in zip(marks.samples, marks.symbols, marks.notes, strict=True):
            if symbol == "+":
                listed[round(sample * SECOND / marks.fs) :] = note in ACHARYA_NON_SHOCKABLE
    shockable = np.isin(record.rhythm, (Rhythm.VT, Rhythm.FIBRILLATION))
    kind = np.where(shockable, 2, listed & (record.rhythm != Rhythm.NOISE))
    stretches = zip(*runs(kind), strict=True)
    starts = np.concatenate([np.arange(a, b - length + 1, length) for a, b in stretches])
    starts = starts[kind[starts] > 0]
    return starts, shockable[starts]


def cross_validate(
    data: Segments, fit: Fit, splits: list[str], folds: int
) -> Iterator[tuple[str, Floats]]:
    """The score of each segment from the model that did not train on it; NaN past `folds`."""
    for split in splits:
        if split == "segment":
            dealer = StratifiedKFold(10, shuffle=True, random_state=SEED)
            tests = [test for _, test in dealer.split(data.rows, data.truth)][:folds]
        else:
            tests = [np.flatnonzero(data.fold == fold) for fold in FOLDS]

        def score(test: NDArray[np.intp]) -> Floats:
            classifier = fit(np.delete(data.rows, test, axis=0), np.delete(data.truth, test))
            return classifier(data.rows[test])

        scores = np.full(len(data.rows), np.nan)
        scores[np.concatenate(tests)] = np.concatenate(map_with_progress(score, tests, split))
        yield f"by {split}", scores


def measure(title: str, truth: Flags, scores: Floats, goal: str | None = None) -> Result:
    """With a goal, the threshold is tuned on these very scores, as the forest paper tunes it."""
    truth, scores = truth[~np.isnan(scores)], scores[~np.isnan(scores)]
    shocked = scores > (choose_threshold(truth, scores, goal) if goal else 0.5)
    return Result(
        title,
        shockable=int(truth.sum()),
        other=int((~truth).sum()),
        sensitivity=100 * shocked[truth].mean(),
        specificity=100 * (~shocked[~truth]).mean(),
        accuracy=100 * (shocked == truth).mean(),
        auc=100 * roc_auc_score(truth, scores),
    )


def forest(records: list[LabelledRecord], arguments: argparse.Namespace) -> Iterator[Result]:
    def fit(rows: Floats, truth: Flags) -> Classifier:
        trees = fitting.make_trees("forest", 1, arguments.trees, SEED)
        return export.from_trees(trees.fit(rows, truth))

    window_s, step_s = arguments.window, arguments.window if arguments.apart else 1
    data = collect(records, "forest", window_s, partial(verma_labels, step=step_s * SECOND))
    for split, scores in cross_validate(data, fit, arguments.splits, arguments.folds):
        for goal in ("se95", "sp95"):
            title = f"forest, {goal}, {split}"
            yield measure(title, data.truth, scores, goal)


def mlp(records: list[LabelledRecord], arguments: argparse.Namespace) -> Iterator[Result]:
    def fit(rows: Floats, truth: Flags) -> Classifier:
        weights = (len(truth) / 2 / np.bincount(truth))[truth.astype(int)]
        settings = parse_settings("mlp", {"epochs": "200"})
        return fitting.fit(WeightedRows(rows, truth, weights), settings, 0.003, SEED)

    # The paper names MITDB as its data, and VFDB in one sentence. MITDB has one patient with VF.
    for databases, splits in ((("mitdb",), ["segment"]), (("mitdb", "vfdb"), arguments.splits)):
        chosen = [record for record in records if record.database in databases]
        data = collect(chosen, "mlp", 8, karthika_labels)
        for split, scores in cross_validate(data, fit, splits, arguments.folds):
            yield measure(f"mlp, {'+'.join(databases)}, {split}", data.truth, scores)


def cnn(records: list[LabelledRecord], arguments: argparse.Namespace) -> Iterator[Result]:
    from shockable.training.published.cnn import export_network, rescaled_segments, train_cnn

    def fit(rows: Floats, truth: Flags) -> Classifier:
        random = np.random.default_rng(SEED)

        def epoch() -> tuple[Floats, Flags]:
            order = random.permutation(len(rows))
            return rows[order], truth[order]

        return export_network(train_cnn(epoch, arguments.epochs, None, SEED))

    # The paper makes its synthetic copies before it deals the folds, and tests on them too.
    real = collect(records, "cnn", 2, acharya_labels)
    count = len(real.rows)
    copies = np.resize(np.flatnonzero(real.truth), count - 2 * real.truth.sum())
    data = real.pick(np.r_[np.arange(count), copies])
    data.rows[count:] = rescaled_segments(data.rows[count:], np.random.default_rng(SEED))
    for split, scores in cross_validate(data, fit, arguments.splits, arguments.folds):
        yield measure(f"cnn, with copies, {split}", data.truth, scores)
        yield measure(f"cnn, real only, {split}", real.truth, scores[:count])


def wavelet(records: list[LabelledRecord], arguments: argparse.Namespace) -> Iterator[Result]:
    def fit_on_all(rows: Floats, truth: Flags) -> Classifier:
        """`shockable train` thins the rows of an SVM; the paper does not."""
        scaling = fitting.fit_scaling(rows)
        svm = fitting.make_svm("cubic-svm", 1, rows.shape[1]).fit(squash(rows, **scaling), truth)
        return Classifier("cubic-svm", {**export.from_svm(svm).arrays, **scaling})

    def fit_as_trained(name: str, rows: Floats, truth: Flags) -> Classifier:
        settings = parse_settings("wavelet", {"classifier": name})
        examples = WeightedRows(rows, truth, np.ones(len(rows)))
        return fitting.fit(examples, settings, fitting.STRENGTHS[name][0], SEED)

    data = collect(records, "wavelet", 2, acharya_labels)
    for name in arguments.classifiers:
        fit = fit_on_all if name == "cubic-svm" else partial(fit_as_trained, name)
        for split, scores in cross_validate(data, fit, arguments.splits, arguments.folds):
            yield measure(f"wavelet, {name}, {split}", data.truth, scores)


def reproduce(words: Sequence[str] | None = None) -> Iterator[Result]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=LEARNED)
    parser.add_argument("--window", type=int, choices=(3, 5, 8), default=8, help="forest")
    parser.add_argument("--apart", action="store_true", help="forest: windows do not overlap")
    parser.add_argument("--folds", type=int, choices=range(1, 11), default=10, help="of the ten")
    parser.add_argument("--trees", type=int, default=20, help="forest; the paper grows 1000")
    parser.add_argument("--epochs", type=int, default=40, help="cnn")
    parser.add_argument(
        "--classifiers",
        nargs="+",
        choices=WAVELET_CLASSIFIERS,
        default=["cubic-svm"],
        help="wavelet",
    )
    parser.add_argument(
        "--splits", nargs="+", choices=("segment", "patient"), default=["segment", "patient"]
    )
    arguments = parser.parse_args(words)
    experiments = {"forest": forest, "mlp": mlp, "cnn": cnn, "wavelet": wavelet}
    return experiments[arguments.method](load_records(HOLTER_DATABASES), arguments)


def main() -> None:
    for each in reproduce():
        print(
            f"{each.title:<48} {each.shockable:>6} + {each.other:>6}  Se {each.sensitivity:6.2f}  "
            f"Sp {each.specificity:6.2f}  Acc {each.accuracy:6.2f}  AUC {each.auc:6.2f}",
            flush=True,
        )


if __name__ == "__main__":
    run(main)
