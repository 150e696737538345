"""Net: the convolutions over a whole lead at once, and the classifier on top of them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shockable.methods.model import INPUT_ZERO, SUM_PER_LOG_ODDS, SUM_PER_STEP, Model
from shockable.reference.arithmetic import Arithmetic, Floats
from shockable.reference.trace import Trace

SCORE_ONE = 256
SCORE_LIMIT = 2**15 - 1


def convolve(
    inputs: Trace, envelope: Trace | None, length: int, model: Model, arithmetic: Arithmetic
) -> list[Trace]:
    """Each convolution's frames, with the samples on which the core makes them."""
    layers = []
    frames, at = inputs.values + INPUT_ZERO, inputs.at
    for layer, taps in enumerate(model.description.taps):
        # The second layer starts with one frame of silence already in hand.
        early = int(layer == 1)
        silence = np.full((taps - 2 + early, frames.shape[1]), 0 if layer else INPUT_ZERO)
        at = at[1 - early :: 2] + min(layer, 1)
        at = at[at < length]
        padded = np.concatenate([silence, frames, np.zeros((2, frames.shape[1]))])
        windows = sliding_window_view(padded, taps, axis=0)[::2][: len(at)]
        rows = windows.transpose(0, 2, 1).reshape(len(at), taps * frames.shape[1])
        frames = _activations(rows, model, layer, arithmetic)
        layers.append(Trace(at, frames))
        if layer == 0 and envelope is not None:
            frames = np.hstack([frames, envelope.values])
    return layers


def classify(features: Floats, model: Model, arithmetic: Arithmetic) -> tuple[Floats, Floats]:
    """The hidden units and the score of each row of features."""
    hidden = _activations(features, model, len(model.description.taps), arithmetic)
    sums = _sums(hidden, model, -1)[:, 0]
    bias = model.description.thresholds.bias
    score = arithmetic.cut_all(sums * SCORE_ONE / SUM_PER_LOG_ODDS + bias)
    return hidden, np.clip(score, -SCORE_LIMIT, SCORE_LIMIT)


def _sums(rows: Floats, model: Model, layer: int) -> Floats:
    return np.asarray(rows @ model.weights[layer].T.astype(np.float64) + model.biases[layer])


def _activations(rows: Floats, model: Model, layer: int, arithmetic: Arithmetic) -> Floats:
    steps = _sums(rows, model, layer) / SUM_PER_STEP
    # Every later layer's biases already hold the half that rounding adds.
    exact = np.abs(steps) if layer == 0 else steps - 0.5
    return arithmetic.nearest_all(np.clip(exact, 0, 255))
