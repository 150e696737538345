"""Scores sets of models, such as those of three seeds, with the C core and patients held out."""

import argparse
from pathlib import Path

from figures import targets
from figures.prepared import prepared
from figures.targets import Scores
from figures.trial import Trial
from running import run
from shockable.cli.output import print_table
from shockable.errors import ShockableError
from shockable.methods.model import shipped_model_file


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sets",
        nargs="*",
        type=Path,
        default=[shipped_model_file().parent],
        metavar="SET",
        help="a folder with fold0.shkm to fold4.shkm and final.shkm, or a file of this tool's "
        "JSON (default: the shipped models)",
    )
    parser.add_argument("--stress", action="store_true", help="add the stress trials")
    parser.add_argument("--json", action="store_true", help="print JSON in place of a table")
    parser.add_argument(
        "--cache",
        type=Path,
        metavar="FILE",
        help="a pickle of the prepared strips; delete it when the records or readers change",
    )
    parser.add_argument(
        "--seeds",
        action="store_true",
        help="store the figures as those of the seeds in docs/results.md, the shipped one first",
    )
    return parser.parse_args()


def scores_of(path: Path, arguments: argparse.Namespace) -> list[Scores]:
    if path.is_file():
        try:
            return targets.stored(path)
        except (ValueError, TypeError) as error:
            raise ShockableError(f"{path}: not the output of --json") from error

    def model_file(fold: int | None) -> Path:
        return path / shipped_model_file(fold).name

    if not model_file(None).is_file():
        raise ShockableError(f"{model_file(None)}: missing; give a folder of six models")
    trial = Trial(prepared(arguments.cache), model_file=model_file)
    return [targets.score(trial, stress=arguments.stress)]


def main() -> None:
    arguments = parse_arguments()
    named = [(path.name, each) for path in arguments.sets for each in scores_of(path, arguments)]
    scores = [each for _, each in named]
    if arguments.seeds:
        targets.store([Scores(each.models, each.targets, each.goals, {}) for each in scores])
    if arguments.json:
        print(targets.as_json(scores))
        return
    columns = [each.targets | each.goals | each.stress for each in scores]
    several = len(columns) > 1
    rows = []
    for figure in columns[0]:
        values = [column.get(figure) for column in columns]
        rows.append([figure, *map(targets.show, values), *(targets.spread(values) * several)])
    print_table(["Figure", *(name for name, _ in named), *(["Mean", "Range"] * several)], rows)


if __name__ == "__main__":
    run(main)
