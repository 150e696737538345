"""Runs a program for as long as a `with` block, and never longer."""

import os
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from shockable.device.project import first_error
from shockable.errors import ShockableError

# Waits for the end of its input, which comes even when this program is killed outright.
_UNDERTAKER = 'read -r _; kill -s KILL -- "-$0"'


@contextmanager
def supervised(
    command: Sequence[str],
    inherited: Sequence[int] = (),
    environment: Mapping[str, str] | None = None,
    folder: Path | None = None,
) -> Iterator[subprocess.Popen[bytes]]:
    """Run a program, and end it and its children with the block or with this process.

    If the program stops by itself and the block then fails, the error gives the program's words.
    """
    with (
        tempfile.TemporaryFile("w+", errors="replace") as log,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            pass_fds=inherited,
            env=environment,
            cwd=folder,
            start_new_session=True,
        ) as program,
    ):
        try:
            with _undertaker(program.pid):
                try:
                    yield program
                except ShockableError as error:
                    if not has_ended(program):
                        raise
                    log.seek(0)
                    raise ShockableError(
                        f"{Path(command[0]).name} stopped: {first_error(log.read())}"
                    ) from error
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(program.pid, signal.SIGKILL)


def _undertaker(group: int) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        ["/bin/sh", "-c", _UNDERTAKER, str(group)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def has_ended(program: subprocess.Popen[bytes]) -> bool:
    with suppress(subprocess.TimeoutExpired):
        program.wait(0.2)
    return program.returncode is not None
