"""`shockable export`: the core and a model, for a build that has neither CMake nor PlatformIO."""

import argparse
from pathlib import Path

from shockable.cli.options import add_model_option
from shockable.device.amalgamation import amalgamate, build_switches
from shockable.device.arduino import arduino_library
from shockable.files import atomic_write, check_writable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "kind",
        choices=("c", "arduino"),
        help="c writes shockable.c and shockable.h; arduino writes shockable.zip",
    )
    add_model_option(parser)
    parser.add_argument(
        "-D",
        "--define",
        dest="switches",
        action="append",
        default=[],
        metavar="SWITCH",
        help=f"fix a build switch in the header; may be repeated: {', '.join(build_switches())}",
    )
    parser.add_argument(
        "--out", type=Path, default=Path(), metavar="DIR", help="where to write (default: here)"
    )


def run(arguments: argparse.Namespace) -> int:
    choices = arguments.model, arguments.switches
    if arguments.kind == "arduino":
        files = {"shockable.zip": arduino_library(*choices)}
    else:
        files = {name: text.encode() for name, text in amalgamate(*choices).items()}
    arguments.out.mkdir(parents=True, exist_ok=True)
    for name in files:
        check_writable(arguments.out / name)
    for name, content in files.items():
        with atomic_write(arguments.out / name) as temporary:
            temporary.write_bytes(content)
        print(arguments.out / name)
    return 0
