"""QEMU and Renode, each running an image behind a port."""

import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from shockable.device import renode
from shockable.device.ports import Port, SocketPort
from shockable.device.project import Board, find_program
from shockable.device.qemu_inbox import InboxPort
from shockable.device.supervision import has_ended, supervised
from shockable.errors import ShockableError

RENODE_START_LIMIT_S = 180.0  # it needs about 5 s of a processor, which it may have to share


def qemu_command(board: Board, elf: Path, uart: str) -> list[str]:
    """`uart` is what QEMU's -serial takes."""
    if board.qemu_machine is None:
        raise ShockableError(f"QEMU has no machine for {board.name}: use renode: or serial:")
    words = [find_program("qemu-system-arm"), "-machine", board.qemu_machine, "-kernel", str(elf)]
    unused_uarts = ["-serial", "null"] * board.qemu_serial_index
    return [*words, "-display", "none", "-monitor", "none", *unused_uarts, "-serial", uart]


@contextmanager
def run_qemu(
    board: Board, elf: Path, options: Sequence[str] = (), inherited: Sequence[int] = ()
) -> Iterator[Port]:
    """`options` are more of QEMU's own, and `inherited` the descriptors that they name."""
    (uart, qemu_uart), (qtest, qemu_qtest) = socket.socketpair(), socket.socketpair()
    with uart, qemu_uart, qtest, qemu_qtest:
        command = [
            *qemu_command(board, elf, "chardev:uart"),
            *("-chardev", f"socket,id=uart,fd={qemu_uart.fileno()}"),
            *("-accel", "tcg", "-qtest-log", "none", "-qtest", "chardev:qtest"),
            *("-chardev", f"socket,id=qtest,fd={qemu_qtest.fileno()}"),
            *options,
        ]
        with supervised(command, [qemu_uart.fileno(), qemu_qtest.fileno(), *inherited]):
            qemu_uart.close()  # or we would not notice QEMU ending
            qemu_qtest.close()
            yield InboxPort(SocketPort(uart), qtest, elf)


@contextmanager
def run_renode(board: Board, elf: Path) -> Iterator[Port]:
    with socket.create_server(("127.0.0.1", 0)) as placeholder:
        port = placeholder.getsockname()[1]
    commands = [f"$elf=@{elf.name}", f"$port={port}", f"include @{board.name}.resc"]
    with (
        renode.scratch_folder([elf, board.file(".repl"), board.file(".resc")]) as scratch,
        renode.started(commands, scratch) as program,
        _connect(port, program) as connection,
    ):
        yield SocketPort(connection)


def _connect(port: int, program: subprocess.Popen[bytes]) -> socket.socket:
    give_up = time.monotonic() + RENODE_START_LIMIT_S
    while time.monotonic() < give_up and not has_ended(program):
        with suppress(ConnectionRefusedError):
            connection = socket.create_connection(("127.0.0.1", port))
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return connection
    raise ShockableError(
        f"Renode did not open the board's UART in {RENODE_START_LIMIT_S:g} s: "
        "run the board's .resc script by hand to see why"
    )
