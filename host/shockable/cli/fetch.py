"""`shockable fetch`"""

import argparse

from shockable.cli.output import print_message
from shockable.databases.catalogue import DATABASES, NAMES, Download
from shockable.databases.download import PHYSIONET, fetch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names", nargs="+", choices=NAMES, metavar="NAME", help=f"any of {', '.join(NAMES)}"
    )
    parser.add_argument(
        "--mirror",
        default=PHYSIONET,
        metavar="URL",
        help="a server that holds PROJECT/1.0.0/ as PhysioNet does (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    # What PhysioNet lacks comes last, so that saying where to get it does not stop the rest.
    databases = [DATABASES[name] for name in dict.fromkeys(arguments.names)]
    for database in sorted(databases, key=lambda each: not isinstance(each.source, Download)):
        print(fetch(database.name, mirror=arguments.mirror), flush=True)
        print_message(f"{database.name} is {database.credit}, {database.terms}")
    return 0
