"""`shockable fetch`"""

import argparse

from shockable.cli.output import print_message
from shockable.databases.catalogue import NAMES
from shockable.databases.download import PHYSIONET, fetch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names", nargs="+", choices=NAMES, metavar="NAME", help=f"any of {', '.join(NAMES)}"
    )
    parser.add_argument(
        "--mirror",
        default=PHYSIONET,
        metavar="URL",
        help="a server that holds NAME/1.0.0/ as PhysioNet does (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    for name in dict.fromkeys(arguments.names):
        print(fetch(name, mirror=arguments.mirror), flush=True)
    print_message("the data is PhysioNet's, under the Open Data Commons Attribution License")
    return 0
