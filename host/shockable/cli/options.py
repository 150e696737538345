"""Options that several commands share, so that they are spelt and checked alike."""

import argparse
import math
from collections.abc import Sequence
from pathlib import Path

from shockable.records.options import ReadOptions

FORMATS = ("table", "csv", "json")


def add_method_option(parser: argparse.ArgumentParser, offered: Sequence[str] = ()) -> None:
    """--method, as `method`. A command that takes only those `offered` says why of the others."""
    from shockable.methods.registry import DEFAULT_METHOD, METHODS

    parser.add_argument(
        "--method",
        choices=list(METHODS),
        default=DEFAULT_METHOD,
        metavar="NAME",
        help=f"one of {', '.join(offered or METHODS)} (default: %(default)s)",
    )


def add_model_option(parser: argparse.ArgumentParser) -> None:
    """--model, as `model`: a Path or None."""
    parser.add_argument(
        "--model",
        type=Path,
        metavar="FILE",
        help="a model from `shockable train`, in place of the shipped one",
    )


def add_mains_option(parser: argparse.ArgumentParser) -> None:
    """--mains, as `mains`."""
    parser.add_argument(
        "--mains",
        type=int,
        choices=(50, 60),
        default=60,
        help="frequency of the mains hum to remove, in Hz (default: %(default)s)",
    )


def add_asystole_option(parser: argparse.ArgumentParser) -> None:
    """--asystole, as `asystole`."""
    from shockable.methods.core import ASYSTOLE_UV

    parser.add_argument(
        "--asystole",
        type=int,
        default=ASYSTOLE_UV,
        metavar="UV",
        help="under this many µV peak to peak is asystole: 80 to 200 (default: %(default)s)",
    )


def add_detector_options(parser: argparse.ArgumentParser) -> None:
    """--method, --model and --mains."""
    add_method_option(parser)
    add_model_option(parser)
    add_mains_option(parser)


def add_target_option(parser: argparse.ArgumentParser) -> None:
    """--target, as `target`."""
    parser.add_argument(
        "--target",
        default="host",
        help="where the core runs: host (default), qemu:BOARD, renode:BOARD, serial:PORT, or "
        "live:BOARD[,ECG_GAIN=N...] for live mode through the converter, in Renode",
    )


def add_gain_option(parser: argparse.ArgumentParser | argparse._ArgumentGroup) -> None:
    """--gain, as `gain`."""
    parser.add_argument(
        "--gain",
        type=float,
        metavar="COUNTS",
        help="for raw ADC counts: how many make 1 mV, or 1 of --units",
    )


def add_format_option(parser: argparse.ArgumentParser) -> None:
    """--format, as `format`."""
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="table",
        help="table for people, csv or json for programs (default: table)",
    )


def add_window_option(parser: argparse.ArgumentParser, default: float | None = None) -> None:
    """--window, as `window`: seconds."""
    otherwise = "monitor without a break" if default is None else f"{default:g}"
    parser.add_argument(
        "--window",
        type=positive_number,
        default=default,
        metavar="S",
        help=f"cut into strips of S seconds, each seen by a fresh detector (default: {otherwise})",
    )


def read_options(arguments: argparse.Namespace, lead: str | None) -> ReadOptions:
    """From --fs, --units, --gain, --from and --to."""
    return ReadOptions(
        lead, arguments.fs, arguments.units, arguments.gain, arguments.from_s, arguments.to_s
    )


def positive_number(text: str) -> float:
    """An argparse type: finite and above 0."""
    if not 0 < _number(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
    return float(text)


def non_negative_number(text: str) -> float:
    """An argparse type: finite and 0 or more."""
    if not 0 <= _number(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of 0 or more")
    return float(text)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
