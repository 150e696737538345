"""Trains the six shipped models and rewrites the core's model_data.c; rebuild the C extension and
run `make figures` afterwards. With --out, it trains a trial set and changes nothing that ships."""

import argparse
import json
from collections import Counter
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

import running
from shockable.databases.folds import FOLDS
from shockable.errors import ShockableError
from shockable.files import atomic_write
from shockable.methods.core import CoreDetector
from shockable.methods.detector import Advice
from shockable.methods.model import read_model, shipped_model_file
from shockable.methods.model_source import model_source
from shockable.parallel import map_with_progress
from shockable.scoring.classes import NON_SHOCKABLE, SHOCKABLE
from shockable.scoring.dataset import load_shipped_records
from shockable.scoring.figures import HEADLINE_DATABASES
from shockable.scoring.record import LabelledRecord
from shockable.scoring.strips import classify_strips
from shockable.training import unquantised
from shockable.training.corpus import Corpus, IndexedRecord, index_records
from shockable.training.network import Network
from shockable.training.recipe import Recipe
from shockable.training.recorded_noise import RecordedNoise, find_noise
from shockable.training.train import train_network

TOOLS = Path(__file__).resolve().parent
MODEL_SOURCE = TOOLS.parent / "firmware/core/src/model_data.c"
# The floating-point networks are not kept, so what quantisation costs is counted here.
QUANTISATION = TOOLS / "figures/quantisation.json"
METHODS = ("advisor", "net")

Tally = Counter[str]  # by method, form, truth and advice


@cache
def material() -> tuple[list[IndexedRecord], RecordedNoise]:
    records = load_shipped_records()
    noise = find_noise(records, None)
    if noise is None:
        raise ShockableError("nstdb: not found; run `shockable fetch nstdb`")
    return index_records(records), noise


def train_one(folder: Path, seed: int, fold: int | None) -> Tally:
    indexed, noise = material()
    recipe = Recipe()
    kept = [each for each in indexed if fold is None or each.record.fold != fold]
    model, network = train_network(Corpus(kept, recipe.sampling), noise, recipe, seed, fold)
    file = folder / shipped_model_file(fold).name
    with atomic_write(file) as temporary:
        temporary.write_bytes(model.to_file_bytes())
    records = [each.record for each in indexed if each.record.database in HEADLINE_DATABASES]
    return compare_forms(network, file, [each for each in records if each.fold == fold])


def compare_forms(network: Network, file: Path, records: Sequence[LabelledRecord]) -> Tally:
    tally: Tally = Counter()
    thresholds = read_model(file).description.thresholds
    for record in records:
        samples = record.read()
        strips = classify_strips(record, samples=samples)
        for lead, classes, signal in zip(samples, strips.classes, record.signals, strict=True):
            scored = np.isin(classes, SHOCKABLE + NON_SHOCKABLE)
            cut, truth = strips.cut(lead)[scored], np.isin(classes[scored], SHOCKABLE)
            for method in METHODS if len(cut) else ():
                core = CoreDetector(method, model_file=file)
                answers = {
                    "float32": unquantised.shocks(
                        network, thresholds, method, cut, signal.rails_uv
                    ),
                    "int8": core.answer_strips(cut, signal.rails_uv)["advice"] == Advice.SHOCK,
                }
                for form, shocks in answers.items():
                    outcomes = np.array(["TN", "FP", "FN", "TP"])[2 * truth + shocks]
                    tally.update(f"{method} {form} {outcome}" for outcome in outcomes)
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, metavar="DIR")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if arguments.seed and not arguments.out:
        parser.error("seed 0 ships; give --out for another")
    folder = arguments.out or shipped_model_file().parent
    folder.mkdir(parents=True, exist_ok=True)
    train = partial(train_one, folder, arguments.seed)
    tally: Tally = sum(
        map_with_progress(train, [None, *FOLDS], "models", processes=True), Counter()
    )
    counts = folder / QUANTISATION.name if arguments.out else QUANTISATION
    counts.write_text(json.dumps(tally, indent=1, sort_keys=True) + "\n", "utf-8")
    if not arguments.out:
        MODEL_SOURCE.write_text(model_source(shipped_model_file()), encoding="ascii")


if __name__ == "__main__":
    running.run(main)
