"""The core as an Arduino library, for the IDE's "Add .ZIP Library"."""

import io
import zipfile
from collections.abc import Sequence
from pathlib import Path

from shockable.device.amalgamation import amalgamate
from shockable.device.project import FIRMWARE

_SKELETON = FIRMWARE / "arduino"


def arduino_library(model: Path | None = None, switches: Sequence[str] = ()) -> bytes:
    """The zip file. The same inputs give the same bytes."""
    files = {
        path.relative_to(_SKELETON).as_posix(): path.read_text(encoding="utf-8")
        for path in sorted(_SKELETON.rglob("*"))
        if path.is_file()
    }
    for name, text in amalgamate(model, switches).items():
        files[f"src/{name}"] = text
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            entry = zipfile.ZipInfo(f"shockable/{name}")
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return content.getvalue()
