"""Firmware images, built by PlatformIO and kept in the user's cache under a hash of their sources.

Each build works on its own copy of the project, so the package stays read-only and builds that
run at once cannot meet.
"""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from shockable.device.project import FIRMWARE, PROJECT, Board, find_program, first_error
from shockable.errors import ShockableError
from shockable.files import cache_dir
from shockable.methods.model_source import model_source
from shockable.parallel import job_count

MODEL_SOURCE = "firmware/core/src/model_data.c"
SETTINGS = (
    "ECG_GAIN",
    "ECG_SUPPLY_MV",
    "ECG_OFFSET_MV",
    "ECG_HEADROOM_MV",
    "ECG_MAINS_HZ",
    "ECG_LEAD_OFF_PIN",
)

Sources = Mapping[str, bytes]
"""Each file's content, by its path in the project."""


@dataclass(frozen=True)
class Image:
    elf: Path

    @property
    def hex(self) -> Path:
        return self.elf.with_suffix(".hex")

    @property
    def bin(self) -> Path:
        return self.elf.with_suffix(".bin")

    @property
    def files(self) -> tuple[Path, Path, Path]:
        return self.elf, self.hex, self.bin


def build_firmware(board: Board, model: Path | None = None, settings: Sequence[str] = ()) -> Image:
    """`model` replaces the shipped one. Each setting is NAME=NUMBER, with a name from SETTINGS."""
    flags = [setting_flag(setting) for setting in settings]
    return build_sources(board, project_sources(model), flags)


def project_sources(model: Path | None = None) -> dict[str, bytes]:
    sources = {
        path.relative_to(PROJECT).as_posix(): path.read_bytes()
        for path in [PROJECT / "platformio.ini", *FIRMWARE.rglob("*")]
        if path.is_file() and not {".pio", "__pycache__"} & set(path.relative_to(PROJECT).parts)
    }
    if model is not None:
        sources[MODEL_SOURCE] = model_source(model).encode()
    return sources


def write_sources(sources: Sources, folder: Path) -> None:
    for name, content in sources.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def build_sources(board: Board, sources: Sources, flags: Sequence[str] = ()) -> Image:
    """The cached image of exactly these sources and flags, built first if there is none."""
    folder = cache_dir() / "firmware" / f"{board.name}-{_fingerprint(sources, flags)}"
    image = Image(folder / "firmware.elf")
    if all(path.is_file() for path in image.files):
        return image
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".building-", dir=folder.parent) as scratch:
        project = Path(scratch).resolve()
        write_sources(sources, project)
        _run_platformio(project, board, flags)
        folder.mkdir(exist_ok=True)
        for path in image.files:
            (project / ".pio" / "build" / board.name / path.name).replace(path)
    return image


def platformio_environment(core_dir: Path) -> dict[str, str]:
    """None of the user's PlatformIO settings, and nothing that would go online."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PLATFORMIO_")}
    return kept | {
        "PLATFORMIO_CORE_DIR": str(core_dir),
        "PLATFORMIO_SETTING_ENABLE_TELEMETRY": "no",
        "PLATFORMIO_DISABLE_UPGRADE_CHECK": "true",
    }


def _run_platformio(project: Path, board: Board, flags: Sequence[str]) -> None:
    environment = platformio_environment(project / ".pio" / "core")
    environment["PLATFORMIO_BUILD_FLAGS"] = " ".join(flags)
    words = ["run", "--silent", "--environment", board.name, "--jobs", str(job_count())]
    done = subprocess.run(
        [sys.executable, "-m", "platformio", *words],
        cwd=project,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode != 0:
        said = first_error(done.stdout + done.stderr).replace(f"{project}{os.sep}", "")
        raise ShockableError(f"the firmware for {board.name} does not build: {said}")


def _fingerprint(sources: Sources, flags: Sequence[str]) -> str:
    compiler = subprocess.run([find_program("arm-none-eabi-gcc"), "--version"], capture_output=True)
    everything = (compiler.stdout, list(flags), sorted(sources.items()))
    return hashlib.sha256(repr(everything).encode()).hexdigest()[:16]


def setting_flag(setting: str) -> str:
    name, _, value = setting.partition("=")
    if name not in SETTINGS or not re.fullmatch(r"-?[0-9]{1,6}", value):
        raise ShockableError(
            f"{setting!r} is not a setting: give NAME=WHOLE_NUMBER, one of {', '.join(SETTINGS)}"
        )
    return f"-D{name}={int(value)}"  # C would read a leading 0 as octal
