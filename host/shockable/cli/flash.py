"""`shockable flash`: builds the firmware and writes it to a board."""

import argparse

from shockable.cli.build import add_firmware_options
from shockable.cli.output import print_message
from shockable.device.build import build_firmware
from shockable.device.flash import TOOLS, flash_image
from shockable.device.project import board_names, find_board


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("board", metavar="BOARD", help=f"one of {', '.join(board_names())}")
    add_firmware_options(parser)
    parser.add_argument(
        "--tool",
        choices=TOOLS,
        help="what drives the debug probe (default: the board's own choice)",
    )
    parser.add_argument(
        "--probe",
        metavar="SERIAL",
        help="with several probes attached, any part of the serial number of the one to use",
    )


def run(arguments: argparse.Namespace) -> int:
    board = find_board(arguments.board)
    image = build_firmware(board, arguments.model, arguments.settings)
    flash_image(board, image, arguments.tool, arguments.probe)
    print_message(f"{board.name} is flashed. Connect a body only to an isolated board on a battery")
    return 0
