"""The `shockable` command: picks the subcommand, and turns errors into one line and a status."""

import argparse
import importlib
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

from shockable import __version__
from shockable.cli.output import print_message
from shockable.errors import ShockableError, ShockableWarning, describe

# Each is a module of this package with add_arguments(parser) and run(arguments) -> exit status.
# Only the chosen one is imported, which keeps start-up quick.
COMMANDS = {
    "demo": "analyse a synthetic recording; needs no data",
    "analyze": "give advice on recordings",
    "evaluate": "score a method on annotated records",
    "verify": "prove the C core against its reference, or a board against the host",
    "fetch": "download the PhysioNet databases",
    "train": "train a model on annotated records",
    "compare": "score every method on the same patients",
    "report": "write a validation report",
    "bench": "measure flash, RAM and instructions on emulated processors",
    "build": "build the firmware",
    "flash": "write the firmware to a board",
    "export": "write the core as one C file, or as an Arduino library",
}

_BAD_INPUT = 2
_INTERRUPTED = 130  # 128 and the signal's number, as shells report them
_BROKEN_PIPE = 141
_TERMINATED = 143


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        print_message(f"{message}; see `{self.prog} --help`")
        self.exit(_BAD_INPUT)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and give its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with _one_line_warnings(), _tidy_termination():
            arguments = _parse(list(sys.argv[1:] if argv is None else argv))
            status = int(arguments.run(arguments))
            sys.stdout.flush()
            return status
    except KeyboardInterrupt:
        print_message("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        _flush_or_discard_output()
        return _BROKEN_PIPE
    except (ShockableError, OSError) as error:
        _flush_or_discard_output()
        print_message(describe(error))
        return _BAD_INPUT


def _parse(words: list[str]) -> argparse.Namespace:
    # Without abbreviations, a new flag can never break a script that worked.
    parser = _Parser(
        prog="shockable",
        description="Shock or no shock from one ECG lead. Not a certified medical device.",
        epilog="Exit status: 0 done, 1 a check failed, 2 bad input or usage.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"shockable {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        if words[:1] == [name]:
            command = importlib.import_module(f"shockable.cli.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    if not words:
        parser.print_help(sys.stderr)
        parser.exit(_BAD_INPUT)
    return parser.parse_args(words)


@contextmanager
def _one_line_warnings() -> Iterator[None]:
    shown: set[str] = set()

    def show(message: Warning | str, *_origin: object, **_more: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print_message(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", ShockableWarning)
        warnings.showwarning = show
        yield


@contextmanager
def _tidy_termination() -> Iterator[None]:
    """Let `kill` unwind as Ctrl-C does, so that temporary files and emulators go too."""
    previous = signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _flush_or_discard_output() -> None:
    """Python flushes again as it exits, and would print a second error for the same fault."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
