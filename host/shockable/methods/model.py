"""The network's model and its file.

A file is MAGIC, the format and the length of the notes (little-endian uint32), the description
(format 2 only), the biases (int32), the weights (int8, a row for each output), the notes (JSON),
and the SHA-256 of all that. A description is the number of convolutions, whether there is an
envelope, the hidden units, each convolution's taps and then channels (uint8), and the thresholds
(int16).
"""

import hashlib
import json
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shockable.errors import ShockableError
from shockable.methods.model_description import FORMAT_1, WEIGHT_ROOM, Description, Thresholds
from shockable.methods.model_memory import SUM_PER_STEP as SUM_PER_STEP
from shockable.methods.model_memory import CoreFields, core_fields

MAGIC = b"SHKMODEL"
FORMAT = 2  # the newest

INPUT_ZERO = 128
SUM_PER_LOG_ODDS = 1024
BIAS_LIMIT = 2**24

_SHIPPED = Path(__file__).with_name("models")
_HEAD = struct.Struct("<8sII")
_THRESHOLDS = struct.Struct(f"<{len(FORMAT_1.thresholds.numbers())}h")
_DIGEST_BYTES = 32
_LARGEST_FILE = 1 << 24
_DAMAGED = "the model is damaged ({}); copy or train it again"
_MISFIT = _DAMAGED.format("its header does not fit its contents")


@dataclass(frozen=True, eq=False)
class Model:
    weights: tuple[NDArray[np.int8], ...]
    biases: tuple[NDArray[np.int32], ...]
    notes: dict[str, Any] = field(default_factory=dict)
    """How it was made. No advice depends on these."""
    description: Description = FORMAT_1

    def __post_init__(self) -> None:
        shapes = self.description.shapes
        given = tuple(layer.shape for layer in self.weights)
        if given != shapes or [len(bias) for bias in self.biases] != [n for n, _ in shapes]:
            raise ValueError(f"the layers have the shapes {given}, and the description {shapes}")

    def to_file_bytes(self) -> bytes:
        notes = json.dumps(self.notes, sort_keys=True).encode()
        parts = [_HEAD.pack(MAGIC, self.description.format, len(notes))]
        parts += [_description_bytes(self.description)]
        parts += [bias.astype("<i4").tobytes() for bias in self.biases]
        parts += [weights.tobytes() for weights in self.weights]
        content = b"".join([*parts, notes])
        return content + hashlib.sha256(content).digest()

    def core_fields(self) -> CoreFields:
        return core_fields(self.description, self.weights, self.biases)

    def core_memory(self) -> bytes:
        """A `shk_model` as this machine lays it out."""
        checksum, answer, biases, weights = self.core_fields()
        head = struct.pack("=III", self.description.format, checksum, answer)
        return head + biases.tobytes() + weights.tobytes().ljust(WEIGHT_ROOM, b"\0")


def blank_model(description: Description) -> Model:
    """All zeros: enough to make the core compute the inputs that the description asks for."""
    weights = tuple(np.zeros(shape, np.int8) for shape in description.shapes)
    biases = tuple(np.zeros(len(layer), np.int32) for layer in weights)
    return Model(weights, biases, {}, description)


def shipped_model_file(fold: int | None = None) -> Path:
    """The model trained on every patient, or the one that never saw `fold`."""
    return _SHIPPED / ("final.shkm" if fold is None else f"fold{fold}.shkm")


def read_model(path: Path) -> Model:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE)
    except OSError as error:
        raise ShockableError(f"{path}: {error.strerror}; give a model file") from error
    try:
        return _parse(content)
    except ValueError as error:
        raise ShockableError(f"{path}: {error}") from error


def _parse(content: bytes) -> Model:
    if not content.startswith(MAGIC):
        raise ValueError("not a model of `advisor` or `net`; give a file from `shockable train`")
    if len(content) < _HEAD.size + _DIGEST_BYTES:
        raise ValueError(_DAMAGED.format("cut short"))
    _, version, notes_bytes = _HEAD.unpack_from(content)
    if version > FORMAT:
        raise ValueError(
            f"model format {version} is newer than this release's {FORMAT}; upgrade shockable"
        )
    content, digest = content[:-_DIGEST_BYTES], content[-_DIGEST_BYTES:]
    if hashlib.sha256(content).digest() != digest:
        raise ValueError(_DAMAGED.format("its checksum fails"))
    if version < 1:
        raise ValueError(_MISFIT)
    description, body = FORMAT_1, content[_HEAD.size :]
    if version == 2:
        description, body = _parse_description(body)

    counts = [outputs for outputs, _ in description.shapes]
    sizes = [outputs * inputs for outputs, inputs in description.shapes]
    notes_start = 4 * sum(counts) + sum(sizes)
    if len(body) != notes_start + notes_bytes:
        raise ValueError(_MISFIT)
    biases = np.frombuffer(body, "<i4", sum(counts)).astype(np.int32)
    weights = np.frombuffer(body, np.int8, sum(sizes), biases.nbytes)
    if biases.min() < -BIAS_LIMIT or biases.max() > BIAS_LIMIT:
        raise ValueError(_DAMAGED.format("a bias is out of range"))
    try:
        notes = json.loads(body[notes_start:])
    except (ValueError, RecursionError):
        notes = None
    if not isinstance(notes, dict):
        raise ValueError(_DAMAGED.format("its notes cannot be read"))
    layers = zip(np.split(weights, np.cumsum(sizes)[:-1]), description.shapes, strict=True)
    return Model(
        tuple(layer.reshape(shape) for layer, shape in layers),
        tuple(np.split(biases, np.cumsum(counts)[:-1])),
        notes,
        description,
    )


def _description_bytes(description: Description) -> bytes:
    if description.format == 1:
        return b""
    head = [len(description.taps), description.envelope, description.hidden]
    layers = bytes([*head, *description.taps, *description.channels])
    return layers + _THRESHOLDS.pack(*description.thresholds.numbers())


def _parse_description(body: bytes) -> tuple[Description, bytes]:
    """The description, and what follows it."""
    if not body or len(body) < 3 + 2 * body[0] + _THRESHOLDS.size:
        raise ValueError(_MISFIT)
    count, envelope, hidden = body[:3]
    if envelope > 1:
        raise ValueError("the model asks for an input that this release lacks; upgrade shockable")
    layers, rest = tuple(body[3 : 3 + 2 * count]), body[3 + 2 * count :]
    try:
        thresholds = Thresholds.from_numbers(list(_THRESHOLDS.unpack_from(rest)))
        described = Description(layers[:count], layers[count:], bool(envelope), hidden, thresholds)
    except ValueError as error:
        raise ValueError(f"the model is beyond the core's limits: {error}") from error
    return described, rest[_THRESHOLDS.size :]
