"""Prints the figures of docs/integration.md for any set of models, with patients held out."""

import argparse
import sys
from contextlib import nullcontext
from pathlib import Path

from figures.cycle.withdrawal import with_threshold
from figures.integration import TRIALS
from figures.prepared import prepared
from figures.trial import Trial
from shockable.errors import ShockableError, describe
from shockable.methods.model import read_model, shipped_model_file


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", nargs="*", metavar="TRIAL", help=f"default: {', '.join(TRIALS)}")
    parser.add_argument(
        "--models",
        type=Path,
        default=shipped_model_file().parent,
        metavar="DIR",
        help="a folder with fold0.shkm to fold4.shkm and final.shkm (default: the shipped models)",
    )
    parser.add_argument(
        "--withdraw", type=int, metavar="N", help="try this threshold in place of the models' own"
    )
    parser.add_argument("--cache", type=Path, metavar="FILE", help="as for score_models.py")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.trials if name not in TRIALS]:
        parser.error(f"{unknown[0]}: no such trial; choose from {', '.join(TRIALS)}")
    return arguments


def main() -> None:
    arguments = parse_arguments()

    def model_file(fold: int | None) -> Path:
        return Path(arguments.models, shipped_model_file(fold).name)

    changed = arguments.withdraw is not None
    if read_model(model_file(None)).description.format == 1 and changed:
        raise ShockableError(f"{model_file(None)}: format 1 has no threshold to change")
    own = Trial(prepared(arguments.cache), model_file=model_file)
    with with_threshold(own, arguments.withdraw) if changed else nullcontext(own) as trial:
        for name in arguments.trials or TRIALS:
            print(f"{name}:\n{TRIALS[name](trial)}\n", flush=True)


if __name__ == "__main__":
    try:
        main()
    except (ShockableError, OSError) as error:
        print(describe(error), file=sys.stderr)
        sys.exit(2)
