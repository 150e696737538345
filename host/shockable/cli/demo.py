"""`shockable demo`"""

import argparse
from pathlib import Path

from shockable.analysis.ecg_plot import check_plot_path, save_plot
from shockable.analysis.recordings import AnalysisOptions, analyze
from shockable.cli import options
from shockable.cli.advice_output import print_episodes
from shockable.cli.output import print_table
from shockable.records.synthetic import DEMO_RHYTHM_S, DEMO_RHYTHMS, demo_signal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_method_option(parser)
    options.add_target_option(parser)
    parser.add_argument(
        "--plot",
        type=Path,
        default=Path("shockable-demo.png"),
        metavar="FILE",
        help="where the plot goes (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    check_plot_path(arguments.plot)
    settings = AnalysisOptions(method=arguments.method, target=arguments.target)
    analyses = analyze(demo_signal(), settings)
    print("This recording is synthetic: it shows that the software runs, not how accurate it is.\n")
    print_table(
        ("from (s)", "to (s)", "rhythm"),
        [
            (index * DEMO_RHYTHM_S, (index + 1) * DEMO_RHYTHM_S, rhythm)
            for index, rhythm in enumerate(DEMO_RHYTHMS)
        ],
    )
    print()
    print_episodes(analyses)
    save_plot(analyses, arguments.plot)
    print(f"\nThe plot is in {arguments.plot}.")
    print("For a real recording: shockable fetch cudb && shockable analyze cudb/cu01")
    return 0
