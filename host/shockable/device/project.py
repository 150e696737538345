"""The PlatformIO project, in a checkout or inside the installed package, and its boards."""

import configparser
import json
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

from shockable.errors import ShockableError

_PACKAGE = Path(__file__).resolve().parents[1]
PROJECT = _PACKAGE / "_project" if (_PACKAGE / "_project").is_dir() else _PACKAGE.parents[1]
FIRMWARE = PROJECT / "firmware"

_ARM_TOOLCHAIN = "the Arm GNU toolchain (Debian: gcc-arm-none-eabi and libnewlib-arm-none-eabi)"
_WHAT_TO_INSTALL = {
    "arm-none-eabi-gcc": _ARM_TOOLCHAIN,
    "arm-none-eabi-objdump": _ARM_TOOLCHAIN,
    "qemu-system-arm": "QEMU (Debian: qemu-system-arm)",
}


@dataclass(frozen=True)
class Board:
    """What firmware/boards/NAME/NAME.json says."""

    name: str
    cpu: str
    qemu_machine: str | None
    qemu_serial_index: int
    chips: tuple[str, ...]

    def file(self, suffix: str) -> Path:
        return FIRMWARE / "boards" / self.name / f"{self.name}{suffix}"


def board_names() -> list[str]:
    """In the order of platformio.ini."""
    return [name.removeprefix("env:") for name in _settings() if name.startswith("env:")]


def find_board(name: str) -> Board:
    if name not in board_names():
        raise ShockableError(f"no board is called {name!r}: choose from {', '.join(board_names())}")
    manifest = json.loads((FIRMWARE / "boards" / name / f"{name}.json").read_text())
    build, qemu = manifest["build"], manifest.get("qemu", {})
    return Board(
        name, build["cpu"], qemu.get("machine"), qemu.get("serial_index", 0), tuple(build["chips"])
    )


def build_flags() -> list[str]:
    """The compiler flags that every environment shares."""
    return shlex.split(_settings()["env"]["build_flags"])


def find_program(name: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise ShockableError(f"{name} is not on the PATH: install {_WHAT_TO_INSTALL[name]}")
    return path


def first_error(output: str) -> str:
    """The line of a tool's output that best says why it failed."""
    lines = [line.strip() for line in output.splitlines() if line.strip()]
    signs = ("error:", "undefined reference", "overflowed", "cannot find")
    telling = (line for line in lines if any(sign in line.lower() for sign in signs))
    return next(telling, lines[-1] if lines else "it said nothing")


def _settings() -> configparser.ConfigParser:
    settings = configparser.ConfigParser(interpolation=None)
    settings.read_string((PROJECT / "platformio.ini").read_text())
    return settings
