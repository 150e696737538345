"""A model as the C core holds it: the fields of `shk_model`."""

import struct
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shockable.methods.model_description import (
    BIAS_ROOM,
    CONVOLUTIONS,
    ENVELOPE_BYTES,
    MEASURES,
    WEIGHT_ROOM,
    Description,
)

SUM_PER_STEP = 256  # of an activation

_LAYER = struct.Struct("<6BH")


class CoreFields(NamedTuple):
    checksum: int
    known_answer: int
    biases: NDArray[np.int32]
    weights: NDArray[np.int8]
    """Those that the model has; the struct's other bytes are zeros."""


def core_fields(
    description: Description,
    weights: Sequence[NDArray[np.int8]],
    biases: Sequence[NDArray[np.int32]],
) -> CoreFields:
    rows, padded_biases = [], []
    for number, place in enumerate(description.places):
        rows.append(np.zeros((place.outputs, place.inputs), np.int8))
        rows[-1][: place.channels, _columns(description, number)] = weights[number]
        padded_biases.append(np.pad(biases[number], (0, place.outputs - place.channels)))
    blocks = [w.reshape(len(w) // 4, 4, -1, 4).transpose(0, 2, 1, 3).ravel() for w in rows]
    described = np.frombuffer(description_memory(description), np.int8)
    all_weights = np.concatenate([described, *blocks])
    all_biases = np.concatenate(padded_biases).astype(np.int32)
    all_biases = np.pad(all_biases, (0, BIAS_ROOM - len(all_biases)))
    answer = _known_answer(rows, padded_biases)
    covered = struct.pack("<I", answer) + all_biases.astype("<i4").tobytes()
    checksum = zlib.crc32(covered + all_weights.tobytes().ljust(WEIGHT_ROOM, b"\0"))
    return CoreFields(checksum, answer, all_biases, all_weights)


def _columns(description: Description, number: int) -> list[int]:
    """Where each of a layer's inputs lies among the padded ones."""
    place = description.places[number]
    if number == 0:
        return list(range(place.taps))
    in_frame = list(range(description.places[number - 1].channels))
    if number == len(description.taps):
        maxima = [place.frame + each for each in in_frame]
        return [*in_frame, *maxima, *range(place.inputs - MEASURES, place.inputs)]
    if number == 1 and description.envelope:
        in_frame += range(place.frame - ENVELOPE_BYTES, place.frame)
    return [tap * place.frame + each for tap in range(place.taps) for each in in_frame]


def description_memory(description: Description) -> bytes:
    """A `shk_description`, or nothing for format 1."""
    if description.format == 1:
        return b""
    layers = b"".join(
        _LAYER.pack(*place._replace(start=place.start // 4)) for place in description.places
    )
    return (
        struct.pack("<BBxx", len(description.taps), description.envelope)
        + layers.ljust((CONVOLUTIONS[-1] + 2) * _LAYER.size, b"\0")
        + np.array(description.thresholds.numbers(), "<i2").tobytes()
    )


def _known_answer(weights: list[NDArray[np.int8]], biases: list[NDArray[np.int32]]) -> int:
    """What `shk_model_self_test` must find."""
    answer = 0
    for layer, (rows, bias) in enumerate(zip(weights, biases, strict=True)):
        sums = rows @ (151 * np.arange(rows.shape[1]) % 256)
        rectified = np.abs(sums + bias) + SUM_PER_STEP // 2 if layer == 0 else sums + bias
        outputs = np.clip(rectified // SUM_PER_STEP, 0, 255).astype(np.uint8)
        answer = zlib.crc32(outputs.tobytes() + sums[:4].astype("<i4").tobytes(), answer)
    return answer
