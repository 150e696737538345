"""`shockable report`: the validation report as one page, with its figures as JSON."""

import argparse
from pathlib import Path

from shockable.cli.evaluate import add_scoring_arguments
from shockable.errors import printable
from shockable.report import tables
from shockable.report.writer import DEFAULT_STRIPS, write_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scoring_arguments(parser)
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("report.html"),
        metavar="FILE",
        help="the page to write; the JSON goes beside it (default: %(default)s)",
    )
    for command in ("verify", "bench"):
        parser.add_argument(
            f"--{command}",
            type=Path,
            action="append",
            default=[],
            metavar="FILE",
            help=f"the output of `shockable {command} --format json`; may be repeated",
        )
    parser.add_argument(
        "--strips",
        type=int,
        default=DEFAULT_STRIPS,
        metavar="N",
        help="the most wrong strips to draw (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    evaluation = write_report(
        arguments.sources,
        arguments.out,
        arguments.method,
        model=arguments.model,
        window_s=arguments.window,
        mains_hz=arguments.mains,
        verify=arguments.verify,
        bench=arguments.bench,
        strips=arguments.strips,
        fs=arguments.fs,
        units=arguments.units,
    )
    headline = evaluation.headline
    print(printable(f"Wrote {arguments.out} and {arguments.out.with_suffix('.json')}"))
    print(
        f"{printable(tables.headline_name(evaluation))}: Se {tables.share(headline.sensitivity)}, "
        f"Sp {tables.share(headline.specificity)}"
    )
    print("AHA goals: " + ", ".join(f"{row.name} {tables.verdict(row)}" for row in evaluation.aha))
    print(evaluation.setup.held_out_note)
    return 0
