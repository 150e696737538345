"""Writes a HEX file to a board, for `pio run -t upload` and `shockable flash` alike.

Usage: python upload.py BOARD.json IMAGE.hex [openocd|pyocd] [--probe=SERIAL]
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from probes import Probe, seen_by_openocd, seen_by_pyocd

TIME_LIMIT_S = 120
HOW_TO_INSTALL = {"openocd": "Debian: apt install openocd", "pyocd": "pip install pyocd"}


def write_image(board: Path, image: Path, tool: str | None, probe: str | None) -> None:
    """Write the image and restart the board; by default with the tool its manifest prefers."""
    manifest = json.loads(board.read_text())
    settings = manifest["upload"]
    tool = tool or settings["protocol"]
    if tool not in HOW_TO_INSTALL:
        sys.exit(f"{tool}: not an upload tool; choose openocd or pyocd")
    # pip puts pyocd beside this Python, which need not be on the PATH.
    places = os.pathsep.join([os.environ.get("PATH", ""), sysconfig.get_path("scripts")])
    program = shutil.which(tool, path=places)
    if program is None:
        sys.exit(f"{tool} is not on the PATH; install it ({HOW_TO_INSTALL[tool]})")

    if tool == "pyocd":
        serial = _choose(seen_by_pyocd(program), probe)
        words = ["load", "--no-wait", "--target", settings["pyocd_target"]]
        words += [*([f"--uid={serial}"] if serial else []), image.name]
    else:
        scripts = settings["openocd_scripts"]
        serial = _choose(seen_by_openocd(any("cmsis-dap" in name for name in scripts)), probe)
        words = ["-s", str(board.resolve().parent)]
        words += [word for script in scripts for word in ("-f", script)]
        if serial:
            words += ["-c", f"adapter serial {{{serial}}}"]
        for server in ("gdb", "tcl", "telnet"):
            words += ["-c", f"{server}_port disabled"]
        words += ["-c", f"program {{{image.name}}} verify reset exit"]
    try:
        done = subprocess.run(
            [program, *words],
            cwd=image.parent,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=TIME_LIMIT_S,
        )
    except subprocess.TimeoutExpired:
        sys.exit(f"{tool} did not end in {TIME_LIMIT_S} s; replug the board")
    if done.returncode != 0:
        hint = settings.get(f"{tool}_hint")
        why = _why(done, settings) + (f"; {hint}" if hint else "")
        sys.exit(f"{tool} could not write to the {manifest['name']}{why}")


def _choose(attached: list[Probe], asked: str | None) -> str | None:
    """The serial number to give the tool, if it needs one. Any part of one will do in `asked`."""
    if asked is not None and not re.fullmatch(r"[\w.:-]+", asked):
        sys.exit(f"{asked!r} is not the serial number of a probe")
    if not attached or (asked is None and len(attached) == 1):
        return asked
    fitting = [probe for probe in attached if (asked or "").lower() in probe.serial.lower()]
    fitting = [probe for probe in fitting if probe.serial == asked] or fitting
    if len(fitting) == 1:
        return fitting[0].serial
    listing = ", ".join(f"{probe.serial} ({probe.name})" for probe in attached)
    how_many = f"{len(fitting) or 'no'} probes " + (f"match {asked}" if asked else "are attached")
    sys.exit(f"{how_many}; choose one with --probe: {listing}")


def _why(done: subprocess.CompletedProcess[str], settings: dict[str, Any]) -> str:
    if "not recognized" in done.stdout:
        return f": it lacks this chip; run `pyocd pack install {settings['pyocd_target']}`"
    if "Enter the number of the debug probe" in done.stdout:
        return ": several probes are attached; choose one of `pyocd list` with --probe"
    lines = [line.strip() for line in done.stdout.splitlines() if line.strip()]
    errors = [line for line in lines if line.startswith("Error")]
    said = errors[0] if errors else lines[-1] if lines else f"status {done.returncode}"
    said = re.sub(r"^\d+ [CE] | \[\w+\]$", "", said)  # pyOCD's time, level and module
    return (
        f" ({said}); check that its debug probe is plugged in and that you may use the USB device"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("board", type=Path)
    parser.add_argument("image", type=Path)
    parser.add_argument("tool", nargs="?")
    parser.add_argument("--probe")
    write_image(**vars(parser.parse_known_args()[0]))  # upload_flags may hold other tools' flags
