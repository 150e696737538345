"""From floating-point layers to a model of int8 weights and 8-bit activations.

The core divides every sum by 256 and has no other scale. So each output gets a step of its own,
the finest that fits both its weights into int8 and its range into a byte, and the next layer's
weights absorb that step.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shockable.methods.model import BIAS_LIMIT, INPUT_ZERO, SUM_PER_LOG_ODDS, SUM_PER_STEP, Model
from shockable.methods.model_description import ENVELOPE_BYTES, MEASURES, Description

# What one count of each kind of input is worth in the floating-point network.
INPUT_STEP = 1 / 48
ENVELOPE_STEP = 1 / 64
MEASURE_STEP = 1 / 64


@dataclass(frozen=True)
class FloatLayer:
    weights: NDArray[np.float64]
    biases: NDArray[np.float64]
    largest: NDArray[np.float64]
    """The value that each output seldom exceeds."""


def quantise(
    layers: list[FloatLayer], description: Description, narrow_layers: int, notes: dict[str, Any]
) -> Model:
    """The weights of the first `narrow_layers` get 7 bits."""
    taps = description.taps
    *inner, last = layers
    weights, biases = [], []
    steps = np.array([INPUT_STEP])
    for number, layer in enumerate(inner):
        is_convolution = number < len(taps)
        if number == 1 and description.envelope:
            steps = np.append(steps, np.full(ENVELOPE_BYTES, ENVELOPE_STEP))
        input_steps = (
            np.tile(steps, taps[number])
            if is_convolution
            else np.concatenate([steps, steps, np.full(MEASURES, MEASURE_STEP)])
        )
        scaled = layer.weights * input_steps * SUM_PER_STEP
        most = largest_weight(number, narrow_layers)
        steps = np.maximum(np.abs(scaled).max(axis=1) / most, layer.largest / 255) + 1e-12
        if not is_convolution:
            steps = _fit_score_weights(steps, last.weights[0])
        weights.append(_to_int8(scaled / steps[:, np.newaxis]))
        if number == 0:
            biases.append(-INPUT_ZERO * weights[0].sum(axis=1, dtype=np.int32))
        else:  # the half turns the core's truncation into rounding
            biases.append(_to_bias((layer.biases / steps + 0.5) * SUM_PER_STEP))
    weights.append(_to_int8(last.weights * steps * SUM_PER_LOG_ODDS))
    biases.append(_to_bias(last.biases * SUM_PER_LOG_ODDS))
    return Model(tuple(weights), tuple(biases), notes, description)


def largest_weight(layer: int, narrow_layers: int) -> int:
    return 63 if layer < narrow_layers else 127


def _fit_score_weights(steps: NDArray[np.float64], weights: NDArray[np.float64]) -> Any:
    """The score's scale is fixed, so the hidden steps grow until its weights are whole numbers."""
    per_step = np.abs(weights) * SUM_PER_LOG_ODDS + 1e-9
    return np.minimum(np.ceil(steps * per_step), 127) / per_step


def _to_int8(values: NDArray[np.float64]) -> NDArray[np.int8]:
    return np.clip(np.rint(values), -127, 127).astype(np.int8)


def _to_bias(values: NDArray[np.float64]) -> NDArray[np.int32]:
    return np.clip(np.rint(values), -BIAS_LIMIT, BIAS_LIMIT).astype(np.int32)
