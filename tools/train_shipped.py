"""Trains the six shipped models, rewrites the core's model_data.c, and prints what quantisation
costs on the held-out patients of CUDB and VFDB. Rebuild the C extension afterwards."""

from collections import Counter
from pathlib import Path

import numpy as np

from shockable.databases.catalogue import HOLTER_DATABASES
from shockable.databases.folds import FOLDS
from shockable.methods.core import CoreDetector
from shockable.methods.detector import Advice
from shockable.methods.model import shipped_model_file
from shockable.methods.model_source import model_source
from shockable.parallel import map_with_progress
from shockable.scoring.classes import NON_SHOCKABLE, SHOCKABLE
from shockable.scoring.dataset import load_records
from shockable.scoring.strips import classify_strips
from shockable.training import unquantised
from shockable.training.recipe import Recipe
from shockable.training.train import train_network

MODEL_SOURCE = Path(__file__).resolve().parents[1] / "firmware/core/src/model_data.c"
METHODS = ("advisor", "net")
FORMS = ("float32", "int8")

Tally = Counter[tuple[str, str, bool, bool]]  # by method, form, truth and advice


def train_one(fold: int | None) -> Tally:
    records = load_records(HOLTER_DATABASES)
    model, network = train_network(records, Recipe(), seed=0, hold_out_fold=fold)
    shipped_model_file(fold).write_bytes(model.to_file_bytes())

    tally: Tally = Counter()
    for record in (each for each in records if each.fold == fold and each.database != "mitdb"):
        samples = record.read()
        strips = classify_strips(record, samples=samples)
        for lead, classes, signal in zip(samples, strips.classes, record.signals, strict=True):
            scored = np.isin(classes, SHOCKABLE + NON_SHOCKABLE)
            cut, truth = strips.cut(lead)[scored], np.isin(classes[scored], SHOCKABLE).tolist()
            for method in METHODS if len(cut) else ():
                core = CoreDetector(method, model_file=shipped_model_file(fold))
                answers = (
                    unquantised.shocks(network, method, cut, signal.rails_uv),
                    core.answer_strips(cut, signal.rails_uv)["advice"] == Advice.SHOCK,
                )
                for form, shocks in zip(FORMS, answers, strict=True):
                    pairs = zip(truth, shocks.tolist(), strict=True)
                    tally.update((method, form, *pair) for pair in pairs)
    return tally


def main() -> None:
    tallies = map_with_progress(train_one, [None, *FOLDS], "models", processes=True)
    MODEL_SOURCE.write_text(model_source(shipped_model_file()), encoding="ascii")
    tally: Tally = sum(tallies, Counter())
    for method in METHODS:
        for form in FORMS:
            right, wrong = (
                np.array([tally[method, form, truth, truth == agrees] for truth in (True, False)])
                for agrees in (True, False)
            )
            sensitivity, specificity = 100 * right / (right + wrong)
            print(f"{method:8} {form:8} Se {sensitivity:.2f}  Sp {specificity:.2f}")


if __name__ == "__main__":
    main()
