"""`shockable compare`: one table of every method, and their ROC curves on request."""

import argparse
from pathlib import Path

from shockable.analysis.ecg_plot import check_plot_path
from shockable.cli import options, output
from shockable.errors import printable
from shockable.methods.registry import METHODS
from shockable.report import comparison_table as table
from shockable.report import tables
from shockable.report.roc_plot import save_roc_plot
from shockable.scoring.comparison import Comparison, compare
from shockable.scoring.strips import DEFAULT_WINDOW_S

_KEY = """\
Window: the least signal that gets an answer. BER: balanced error rate. All: nothing excluded.
AHA: goals met, of those tested. ms/strip: processor time on this host, without the cache."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="+",
        metavar="DIR",
        help="annotated records, a database's name or a strip list, as `evaluate` takes them",
    )
    parser.add_argument(
        "--method",
        action="append",
        choices=list(METHODS),
        metavar="NAME",
        help=f"compare only this one; repeat for more (default: all of {', '.join(METHODS)})",
    )
    options.add_window_option(parser, DEFAULT_WINDOW_S)
    options.add_mains_option(parser)
    parser.add_argument(
        "--fs", type=options.positive_number, metavar="HZ", help="sample rate of listed CSV files"
    )
    parser.add_argument("--units", choices=("V", "mV", "uV"), help="unit of listed CSV files")
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw the ROC curves to a PNG, SVG or PDF"
    )
    options.add_format_option(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.plot:
        check_plot_path(arguments.plot)
    comparison = compare(
        arguments.sources,
        arguments.method,
        window_s=arguments.window,
        mains_hz=arguments.mains,
        fs=arguments.fs,
        units=arguments.units,
    )
    if arguments.format == "json":
        output.print_json(comparison.as_dict())
    elif arguments.format == "csv":
        output.print_csv(list(table.COLUMNS), map(table.values, comparison.methods))
    else:
        _print_table(comparison)
    if arguments.plot:
        save_roc_plot(comparison, arguments.plot)
    return 0


def _print_table(comparison: Comparison) -> None:
    print(printable(table.caption(comparison)))
    output.print_table(table.TITLES, map(table.cells, comparison.methods))
    if any(tables.is_set(row.database) for row in comparison.methods[0].figures.databases):
        by_database = table.methods_by_database(comparison)
        print(f"\n{by_database.title}")
        output.print_table(by_database.header, by_database.rows)
    held_out = dict.fromkeys(r.setup.held_out_note for r in comparison.methods if r.model_bytes)
    notes = [_KEY, table.trained_on(comparison), *held_out, table.comparison_verdict(comparison)]
    print("", *filter(None, notes), sep="\n")
