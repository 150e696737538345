"""Rebuild the shipped models of the published methods: a final one and one for each fold.

Each file equals what `shockable train` gives for that fold. This only prepares the records once.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from running import run
from shockable.databases.catalogue import HOLTER_DATABASES
from shockable.databases.folds import FOLDS
from shockable.methods.published import LEARNED, shipped_model
from shockable.methods.published.model_file import write_published_model
from shockable.scoring.dataset import load_shipped_records
from shockable.scoring.record import LabelledRecord
from shockable.training.published.examples import prepare
from shockable.training.published.settings import parse_settings
from shockable.training.published.tuning import fit_and_tune
from shockable.training.recorded_noise import find_noise

SEED = 0


def train_folds(
    records: Sequence[LabelledRecord],
    method: str,
    folds: Sequence[int | None],
    folder: Path,
    *,
    plain: bool,
) -> None:
    noise = None if plain else find_noise(records, "nstdb")
    settings = parse_settings(method, {"augment": "no"} if plain else {})
    materials = prepare(records, settings)
    for fold in folds:
        kept = [each for each in materials if each.record.fold != fold]
        model = fit_and_tune(kept, settings, noise, SEED, fold)
        path = folder / shipped_model(method, fold).name
        write_published_model(model, path)
        print(path.name, path.stat().st_size, model.threshold, model.training, file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", action="append", choices=LEARNED, help="default: all four")
    parser.add_argument(
        "--fold", action="append", type=int, choices=FOLDS, help="default: each, and the final one"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: over the shipped models")
    parser.add_argument("--plain", action="store_true", help="--option augment=no; needs --out")
    arguments = parser.parse_args()
    shipped = shipped_model(LEARNED[0], None).parent
    folder = arguments.out or shipped
    if arguments.plain and folder.resolve() == shipped.resolve():
        parser.error("--plain does not make the shipped models; give another folder with --out")
    records = load_shipped_records(HOLTER_DATABASES)
    folder.mkdir(parents=True, exist_ok=True)
    for method in arguments.method or LEARNED:
        train_folds(
            records, method, arguments.fold or (None, *FOLDS), folder, plain=arguments.plain
        )


if __name__ == "__main__":
    run(main)
