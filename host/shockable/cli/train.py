"""`shockable train`"""

import argparse
from pathlib import Path

from shockable.cli.options import add_method_option, positive_number
from shockable.cli.output import print_message
from shockable.databases.folds import FOLDS
from shockable.methods.registry import CORE_METHODS, METHODS, is_learned


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="+",
        metavar="DIR",
        help="a folder, a database's name or a strip list; a set's reserved half is left out",
    )
    add_method_option(parser, list(filter(is_learned, METHODS)))
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="the model file (default: model.shkm or NAME.npz)"
    )
    parser.add_argument(
        "--c-source",
        type=Path,
        metavar="FILE",
        help="the model as C, for advisor and net (default: beside the model, ending in _data.c)",
    )
    parser.add_argument("--seed", type=int, default=0, help="(default: %(default)s)")
    parser.add_argument(
        "--hold-out-fold",
        type=int,
        choices=FOLDS,
        help="leave out this fold's patients of the public databases",
    )
    parser.add_argument(
        "--noise", metavar="DIR", help="NSTDB's folder (default: beside the records, or fetched)"
    )
    parser.add_argument(
        "--option",
        type=_key_and_value,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a setting of the method, such as steps=6000; may be repeated",
    )
    parser.add_argument(
        "--fs", type=positive_number, metavar="HZ", help="rate of listed CSV files that give none"
    )
    parser.add_argument("--units", metavar="V|mV|uV", help="unit of listed files that give none")


def run(arguments: argparse.Namespace) -> int:
    from shockable.training.train import train

    in_core = arguments.method in CORE_METHODS
    out = arguments.out or Path("model.shkm" if in_core else f"{arguments.method}.npz")
    c_source = arguments.c_source or (out.parent / f"{out.stem}_data.c" if in_core else None)
    train(
        arguments.sources,
        out,
        arguments.method,
        c_source=c_source,
        seed=arguments.seed,
        hold_out_fold=arguments.hold_out_fold,
        noise_source=arguments.noise,
        options=dict(arguments.option),
        fs=arguments.fs,
        units=arguments.units,
    )
    print_message(f"wrote {out}" + (f" and {c_source}" if c_source else ""))
    return 0


def _key_and_value(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE")
    return key, value
