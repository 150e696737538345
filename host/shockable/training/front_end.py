"""What the C core gives its network."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shockable.methods.model import blank_model
from shockable.methods.model_description import (
    ENVELOPE_BYTES,
    FORMAT_1,
    INPUTS_A_SECOND,
    MEASURES,
    Description,
)
from shockable.records.signal import NO_RAILS, SAMPLE_RATE_HZ, Samples
from shockable_bindings.core import Core

# The inputs do not depend on the network, so the core runs the cheapest.
_SMALLEST = Description((2,) * 5, (1,) * 5, True, 1, FORMAT_1.thresholds)


class Inputs(NamedTuple):
    """Each goes by strip first."""

    levels: NDArray[np.int8]
    """By time, at 96 Hz."""
    envelope: NDArray[np.uint8]
    """By time, at 48 Hz, and channel."""
    measures: NDArray[np.uint8]
    """By second and measure."""

    def take(self, rows: NDArray[np.intp] | slice) -> "Inputs":
        return Inputs(self.levels[rows], self.envelope[rows], self.measures[rows])


def front_end(strips: Samples) -> Inputs:
    """For strips of whole seconds, each seen by a fresh detector."""
    seconds = strips.shape[1] // SAMPLE_RATE_HZ
    frames = seconds * INPUTS_A_SECOND // 2 - 1  # the core starts as if on one frame of silence
    core = Core("advisor", 60, NO_RAILS, blank_model(_SMALLEST).core_memory())
    levels, envelope, measures = core.trace_strips(
        strips,
        ("leveller", 2 * frames),
        ("envelope", ENVELOPE_BYTES * frames),
        ("measures", seconds * MEASURES),
    )
    padded = np.pad(envelope.astype(np.uint8), ((0, 0), (ENVELOPE_BYTES, 0)))
    return Inputs(
        np.pad(levels.astype(np.int8), ((0, 0), (2, 0))),
        padded.reshape(len(strips), frames + 1, ENVELOPE_BYTES),
        measures.astype(np.uint8).reshape(len(strips), seconds, MEASURES),
    )
