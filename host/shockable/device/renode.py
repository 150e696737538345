"""Where Renode is, and how to start it without leaving anything behind."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from shockable.device.supervision import supervised
from shockable.errors import ShockableError
from shockable.files import cache_dir

CONDA_PACKAGE = "renode-cli=1.16.1"


def pinned_folder() -> Path:
    """Where `make test` installs Renode."""
    return cache_dir() / CONDA_PACKAGE.replace("=", "-")


def conda_arguments() -> list[str]:
    """What micromamba, mamba and conda all take to install it there."""
    where = ["--prefix", str(pinned_folder()), "--override-channels", "--channel", "conda-forge"]
    return ["create", "--yes", *where, CONDA_PACKAGE]


def find_renode() -> Path:
    """The one on the PATH, or else the pinned one."""
    program = shutil.which("renode") or shutil.which("renode", path=pinned_folder() / "bin")
    if program is None:
        raise ShockableError(
            "renode is not on the PATH: install Renode from renode.io, or with "
            f"`micromamba {subprocess.list2cmdline(conda_arguments())}`"
        )
    return Path(program)


@contextmanager
def scratch_folder(files: Iterable[Path]) -> Iterator[Path]:
    """Holds copies, because Renode's monitor takes a path only up to its first space."""
    with tempfile.TemporaryDirectory(prefix="shockable-", ignore_cleanup_errors=True) as scratch:
        for file in files:
            shutil.copy(file, scratch)
        yield Path(scratch)


@contextmanager
def started(commands: Sequence[str], scratch: Path) -> Iterator[subprocess.Popen[bytes]]:
    """Renode, given these commands of its monitor. Its settings and litter go to `scratch`."""
    program = find_renode()
    environment = os.environ | {
        "TMPDIR": str(scratch),
        "XDG_CONFIG_HOME": str(scratch),
        "DOTNET_CLI_TELEMETRY_OPTOUT": "1",
        "DOTNET_EnableDiagnostics": "0",
        "DOTNET_TieredPGO": "0",  # profiling costs more than it saves in runs this short
    }
    prefix = program.resolve().parents[1]
    if (prefix / "conda-meta").is_dir():  # what activating that environment would set
        environment |= {"CONDA_PREFIX": str(prefix), "DOTNET_ROOT": str(prefix / "lib" / "dotnet")}
    words = [str(program), "--disable-gui", "--console", "--plain", "-e", "; ".join(commands)]
    with supervised(words, environment=environment, folder=scratch) as renode:
        yield renode
