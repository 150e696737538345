"""As much of GDB's remote protocol as it takes to flip a bit in QEMU, in flash too."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager

_INTERRUPT = b"\x03"


class Debugger:
    def __init__(self, connection: socket.socket) -> None:
        connection.settimeout(30)
        self._connection = connection

    def flip(self, address: int, bit: int) -> None:
        with self._halted():
            byte = int(self._ask(f"m{address:x},1"), 16) ^ 1 << bit
            self._ask(f"M{address:x},1:{byte:02x}")
            if int(self._ask(f"m{address:x},1"), 16) != byte:
                raise ConnectionError(f"QEMU did not write to {address:#x}")

    def reset(self) -> None:
        with self._halted():
            self._ask(f"qRcmd,{b'system_reset'.hex()}")

    @contextmanager
    def _halted(self) -> Iterator[None]:
        self._connection.sendall(_INTERRUPT)
        self._receive()
        yield
        self._send("c")
        self._take_until(b"+")

    def _ask(self, command: str) -> str:
        self._send(command)
        return self._receive()

    def _send(self, command: str) -> None:
        self._connection.sendall(f"${command}#{sum(command.encode()) % 256:02x}".encode())

    def _receive(self) -> str:
        self._take_until(b"$")
        body = self._take_until(b"#")
        self._connection.recv(2, socket.MSG_WAITALL)  # the checksum
        self._connection.sendall(b"+")
        return body.decode()

    def _take_until(self, end: bytes) -> bytes:
        taken = b""
        while (byte := self._connection.recv(1)) != end:
            if not byte:
                raise ConnectionError("the emulator has stopped")
            taken += byte
        return taken
