"""What the firmware's tests share."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from shockable.device.build import build_firmware
from shockable.device.emulators import qemu_command
from shockable.device.ports import SocketPort
from shockable.device.project import find_board
from shockable.device.supervision import supervised

HERE = Path(__file__).parent
CHECKOUT = HERE.parents[1]
ONE_BOARD_A_PROCESSOR = ["microbit", "stm32vldiscovery", "netduinoplus2"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def image_of(board):
    return build_firmware(find_board(board))


@contextmanager
def qemu_uart(board, elf=None, options=(), inherited=()):
    """A board in QEMU whose every byte goes through its UART."""
    ours, theirs = socket.socketpair()
    with ours, theirs:
        command = qemu_command(find_board(board), elf or image_of(board).elf, "chardev:uart")
        command += ["-chardev", f"socket,id=uart,fd={theirs.fileno()}", *map(str, options)]
        with supervised(command, [theirs.fileno(), *inherited]):
            theirs.close()
            yield SocketPort(ours)


@contextmanager
def qemu_on_a_pty(board, folder):
    """Gives the name of the port."""
    command = qemu_command(find_board(board), image_of(board).elf, "pty")
    announcement = folder / "announcement"
    announcement.touch()
    with supervised(["sh", "-c", 'exec "$@" >"$0" 2>&1', announcement, *command]):
        give_up = time.monotonic() + 60
        while "(label" not in announcement.read_text():
            assert time.monotonic() < give_up
            time.sleep(0.05)
        yield announcement.read_text().split("redirected to ")[1].split()[0]


def stand_in(folder, name, python):
    """Writes a program that takes the place of a tool, for a PATH that starts with `folder`."""
    program = folder / name
    program.write_text(f"#!{sys.executable}\n{python}")
    program.chmod(0o755)
    return program
