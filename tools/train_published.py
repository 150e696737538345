"""Rebuild the shipped models of the published methods: a final one and one for each fold.

Each file equals what `shockable train` gives for that fold. This only prepares the records once.
"""

import argparse

from shockable.databases.catalogue import HOLTER_DATABASES
from shockable.databases.folds import FOLDS
from shockable.errors import ShockableError
from shockable.methods.published import LEARNED, shipped_model
from shockable.methods.published.model_file import write_model
from shockable.scoring.dataset import load_records
from shockable.training.published.examples import prepare
from shockable.training.published.settings import parse_settings
from shockable.training.published.tuning import fit_and_tune
from shockable.training.recorded_noise import find_noise

SEED = 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", action="append", choices=LEARNED, help="default: all four")
    parser.add_argument(
        "--fold", action="append", type=int, choices=FOLDS, help="default: each, and the final one"
    )
    parser.add_argument("--plain", action="store_true", help="as with --option augment=no")
    arguments = parser.parse_args()
    records = load_records(HOLTER_DATABASES)
    noise = None if arguments.plain else find_noise(records, "nstdb")
    for method in arguments.method or LEARNED:
        settings = parse_settings(method, {"augment": "no"} if arguments.plain else {})
        materials = prepare(records, settings)
        for fold in arguments.fold or (None, *FOLDS):
            kept = [each for each in materials if each.record.fold != fold]
            model = fit_and_tune(kept, settings, noise, SEED, fold)
            path = shipped_model(method, fold)
            write_model(model, path)
            print(path.name, path.stat().st_size, model.threshold, model.training, flush=True)


if __name__ == "__main__":
    try:
        main()
    except ShockableError as error:
        raise SystemExit(str(error)) from None
