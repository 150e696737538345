"""Writes an image to a board, by the script that `pio run -t upload` runs."""

import subprocess
import sys

from shockable.device.build import Image
from shockable.device.project import FIRMWARE, Board
from shockable.errors import ShockableError

TOOLS = ("openocd", "pyocd")


def flash_image(
    board: Board, image: Image, tool: str | None = None, probe: str | None = None
) -> None:
    """Write the image and restart the board; by default with the tool that the board prefers.

    `probe` is part of a serial number, and is needed when several probes are attached.
    """
    script = FIRMWARE / "platform" / "builder" / "upload.py"
    choices = ([tool] if tool else []) + ([] if probe is None else [f"--probe={probe}"])
    done = subprocess.run(
        [sys.executable, "-B", script, board.file(".json"), image.hex, *choices],
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        raise ShockableError(done.stderr.strip().rpartition("\n")[2] or "flashing was interrupted")
