"""Models of many shapes, with random weights."""

import struct
import zlib
from dataclasses import replace

import numpy as np

from shockable.methods.model import Model
from shockable.methods.model_description import FORMAT_1, Description

THRESHOLDS = replace(
    FORMAT_1.thresholds,
    score_limit=1200,
    sure_shock=(900, 1500, 2000, 2100, 2200, 1800, 700),
    sure_no_shock=(1700, 1600, 1400, 1300, 1100, 1000, 500),
    least_mean=150,
    to_shock=2500,
    from_shock=1300,
    bias=-77,
)
DESCRIPTIONS = {
    "format 1": FORMAT_1,
    "envelope in the padding": Description(
        (16, 4, 4, 4, 4), (6, 12, 16, 16, 16), True, 16, THRESHOLDS
    ),
    "envelope after it": Description((16, 4, 4, 4), (8, 12, 16, 24), True, 24, THRESHOLDS),
    "odd": Description((13, 3, 5, 2, 7), (7, 5, 9, 3, 11), True, 13, THRESHOLDS),
    "long and shallow": Description((96, 4, 3), (17, 21, 6), False, 3, THRESHOLDS),
    "least": Description((2, 2), (1, 1), True, 1, THRESHOLDS),
}
# Taps, channels and hidden units, with an envelope. Each breaks one limit, which its key names.
BEYOND_LIMITS = {
    "convolutions .* not 1": ((4,), (4,), 4),
    "convolutions .* not 6": ((4,) * 6, (4,) * 6, 4),
    "taps": ((4, 1), (4, 4), 4),
    "channels .* not 0": ((4, 4), (4, 0), 4),
    "channels .* not 25": ((4, 2, 2, 2, 2), (4, 4, 25, 4, 4), 4),
    "hidden": ((4, 4), (4, 4), 25),
    "104 inputs": ((96, 17), (4, 4), 4),
    "360 bytes of frames": ((16, 9), (4, 12), 4),
    "108 biases": ((2,) * 5, (24, 16, 16, 16, 16), 16),
    "6276 bytes for its weights": ((16, 4, 4, 4, 4), (8, 12, 16, 24, 24), 16),
}


def random_model(description, spread=40):
    random = np.random.default_rng(spread)
    shapes = description.shapes
    weights = [random.integers(-spread, spread, shape, np.int8) for shape in shapes]
    biases = [random.integers(-3000, 9000, shape[0], np.int32) for shape in shapes]
    biases[0] = -128 * weights[0].sum(axis=1, dtype=np.int32)
    return Model(tuple(weights), tuple(biases), {}, description)


def random_model_file(folder, description, spread=40):
    path = folder / "random.shkm"
    path.write_bytes(random_model(description, spread).to_file_bytes())
    return path


def constant_model(description, score):
    """Random weights that the last layer ignores, so that every second scores `score`."""
    model = random_model(description)
    model.weights[-1][:] = 0
    model.biases[-1][0] = 4 * score
    return model


def unchecked(kind, *fields):
    """A Description or Thresholds whose limits were not checked, as another tool might write."""
    made = object.__new__(kind)
    made.__dict__.update(zip(kind.__dataclass_fields__, fields, strict=True))
    return made


def resealed(memory):
    """A `shk_model` with the checksum that its contents have now."""
    return memory[:4] + struct.pack("=I", zlib.crc32(memory[8:])) + memory[8:]
