"""The model file of a published method: a NumPy archive with a JSON header, and no pickle.

The archive's comment, which ends the file, is MARK and the SHA-256 in hex of all before it.
"""

import hashlib
import io
import json
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from shockable.errors import ShockableError
from shockable.features import sets
from shockable.files import atomic_write
from shockable.methods.published.classifiers import KINDS, Classifier

FORMAT_VERSION = 1
MARK = b"shockable sha256 "
_SEAL_BYTES = len(MARK) + 64
_MOST_BYTES = 2**29
_MEND = "copy it again, or make a new one with `shockable train`"


@dataclass(frozen=True)
class PublishedModel:
    method: str
    window_s: int
    step_s: int
    threshold: float
    classifier: Classifier
    training: dict[str, Any]
    """How it was made, for people. Nothing depends on it."""


def write_published_model(model: PublishedModel, path: Path) -> None:
    header = {
        "format_version": FORMAT_VERSION,
        "features_version": sets.VERSION,
        "method": model.method,
        "window_s": model.window_s,
        "step_s": model.step_s,
        "threshold": model.threshold,
        "classifier": model.classifier.kind,
        "training": model.training,
    }
    with atomic_write(path) as temporary:
        temporary.write_bytes(pack(header, dict(model.classifier.arrays)))


def pack(header: object, arrays: dict[str, Any]) -> bytes:
    buffer = io.BytesIO()
    text = np.frombuffer(json.dumps(header).encode(), np.uint8)
    np.savez_compressed(buffer, header=text, **arrays)
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.comment = bytes(_SEAL_BYTES)
    body = buffer.getvalue()[:-_SEAL_BYTES]
    return body + _seal(body)


def read_published_model(path: Path) -> tuple[PublishedModel, str]:
    """The model, and the SHA-256 of its file."""
    try:
        if not path.is_file():
            raise ShockableError(f"{path}: no such file; give a model from `shockable train`")
        with path.open("rb") as file:
            content = file.read(min(path.stat().st_size, _MOST_BYTES))
    except OSError as error:
        raise ShockableError(f"{path}: {error.strerror}; give a readable model") from error
    if not content.startswith(b"PK"):
        raise ShockableError(f"{path}: not a model of a published method; check --method")
    if content[-_SEAL_BYTES:] != _seal(content[:-_SEAL_BYTES]):
        raise ShockableError(f"{path}: damaged, or not a model: the checksum fails; {_MEND}")
    try:
        return _unpack(content, path), hashlib.sha256(content).hexdigest()
    except ShockableError:
        raise
    except Exception as error:  # zipfile, zlib, NumPy and json each have their own kinds
        raise malformed(path) from error


def malformed(path: Path) -> ShockableError:
    return ShockableError(f"{path}: its contents do not make a model; {_MEND}")


def _seal(body: bytes) -> bytes:
    return MARK + hashlib.sha256(body).hexdigest().encode()


def _unpack(content: bytes, path: Path) -> PublishedModel:
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        if sum(member.file_size for member in archive.zip.infolist()) > _MOST_BYTES:
            raise malformed(path)
        header = json.loads(archive["header"].tobytes())
        _check_versions(header, path)
        arrays = {name: archive[name] for name in archive.files if name != "header"}
    window_s, step_s, threshold = header["window_s"], header["step_s"], header["threshold"]
    sound = (
        isinstance(header["method"], str)
        and type(window_s) is type(step_s) is int
        and 1 <= step_s <= window_s
        and type(threshold) is float
        and 0 < threshold < 1
        and header["classifier"] in KINDS
        and all(each.dtype.kind in "iuf" and np.isfinite(each).all() for each in arrays.values())
    )
    if not sound:
        raise malformed(path)
    classifier = Classifier(header["classifier"], arrays)
    return PublishedModel(
        header["method"], window_s, step_s, threshold, classifier, header["training"]
    )


def _check_versions(header: dict[str, Any], path: Path) -> None:
    for field, ours in (("format_version", FORMAT_VERSION), ("features_version", sets.VERSION)):
        if type(header[field]) is not int:
            raise malformed(path)
        if header[field] != ours:
            mend = "upgrade shockable" if header[field] > ours else "train the model again"
            raise ShockableError(
                f"{path}: its {field.replace('_', ' ')} is {header[field]}, "
                f"and this program reads {ours}; {mend}"
            )
