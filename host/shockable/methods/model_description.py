"""What a model says of itself: its inputs, its layers and its thresholds, within the core's limits.

Each convolution has a stride of two frames. The core pads channels to fours and a layer's inputs
to eights; `shapes` is without that padding and `places` with it.
"""

from dataclasses import astuple, dataclass
from typing import NamedTuple

INPUTS_A_SECOND = 96
ENVELOPE_BYTES = 2
MEASURES = 8
SURE_AGES_S = range(3, 10)

CONVOLUTIONS = range(2, 6)
MOST_OUTPUTS = 24
MOST_INPUTS = 96
MOST_FRAME_BYTES = 352
MOST_SCORE_LIMIT = 4096
# The room in a `shk_model`. In format 2 the description takes the start of the weights'.
BIAS_ROOM = 104
WEIGHT_ROOM = 6080
DESCRIPTION_BYTES = 100

_INT16 = (-(2**15), 2**15 - 1)


def _require(name: str, value: int, low: int, high: int) -> None:
    if value != int(value) or not low <= value <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {value}")


def _round_up(count: int, multiple: int) -> int:
    return count + -count % multiple


@dataclass(frozen=True)
class Thresholds:
    """How scores become advice. All are log-odds in 1/256."""

    score_limit: int
    """No single second counts for more."""
    sure_shock: tuple[int, ...]
    """The sum of scores that settles on a shock, at each of SURE_AGES_S."""
    sure_no_shock: tuple[int, ...]
    """How far below zero it must be to settle on no shock."""
    least_mean: int
    """The first advice is no shock while the mean score is lower."""
    to_shock: int
    """Once settled, the evidence that turns the advice to a shock."""
    from_shock: int
    withdraw: int
    """A shock advice ends when 4 * score - 3 * the score before falls under this."""
    bias: int
    """The operating point: added to every score."""

    def __post_init__(self) -> None:
        _require("score_limit", self.score_limit, 1, MOST_SCORE_LIMIT)
        for name in ("sure_shock", "sure_no_shock"):
            sums = tuple(getattr(self, name))
            object.__setattr__(self, name, sums)
            if len(sums) != len(SURE_AGES_S):
                raise ValueError(f"{name} needs {len(SURE_AGES_S)} sums, not {len(sums)}")
            for each in sums:
                _require(name, each, 1, _INT16[1])
        _require("least_mean", self.least_mean, 0, _INT16[1])
        _require("to_shock", self.to_shock, 1, _INT16[1])
        _require("from_shock", self.from_shock, 1, _INT16[1])
        _require("withdraw", self.withdraw, *_INT16)
        _require("bias", self.bias, *_INT16)

    def numbers(self) -> list[int]:
        """In the order of the file and of the core."""
        limit, shock, no_shock, *rest = astuple(self)
        return [int(each) for each in (limit, *shock, *no_shock, *rest)]

    @classmethod
    def from_numbers(cls, numbers: list[int]) -> "Thresholds":
        middle, end = 1 + len(SURE_AGES_S), 1 + 2 * len(SURE_AGES_S)
        return cls(numbers[0], tuple(numbers[1:middle]), tuple(numbers[middle:end]), *numbers[end:])


class LayerPlace(NamedTuple):
    """A layer as the core holds it: the fields of `shk_layer_description`, `start` in bytes."""

    taps: int
    channels: int
    frame: int
    inputs: int
    start: int
    biases: int
    weights: int

    @property
    def outputs(self) -> int:
        return _round_up(self.channels, 4)


@dataclass(frozen=True)
class Description:
    """Raises ValueError for one that the core would refuse."""

    taps: tuple[int, ...]
    """How many frames each convolution sees."""
    channels: tuple[int, ...]
    envelope: bool
    """Whether the envelope follows the first convolution's channels in each of its frames."""
    hidden: int
    thresholds: Thresholds

    def __post_init__(self) -> None:
        object.__setattr__(self, "taps", tuple(self.taps))
        object.__setattr__(self, "channels", tuple(self.channels))
        if len(self.taps) != len(self.channels):
            raise ValueError("taps and channels must each have one number for each convolution")
        _require("the number of convolutions", len(self.taps), CONVOLUTIONS[0], CONVOLUTIONS[-1])
        _require("envelope", self.envelope, 0, 1)
        _require("hidden", self.hidden, 1, MOST_OUTPUTS)
        for taps, channels in zip(self.taps, self.channels, strict=True):
            _require("taps", taps, 2, MOST_INPUTS)
            _require("channels", channels, 1, MOST_OUTPUTS)
        last = self.places[-1]
        for what, needed, room in (
            ("inputs to one layer", max(place.inputs for place in self.places), MOST_INPUTS),
            ("bytes of frames", last.start, MOST_FRAME_BYTES),
            ("biases", last.biases + last.outputs, BIAS_ROOM),
            ("bytes for its weights", last.weights + last.outputs * last.inputs, WEIGHT_ROOM),
        ):
            if needed > room:
                raise ValueError(f"the network needs {needed} {what}, and the core has {room}")

    @property
    def format(self) -> int:
        """The core knows format 1's description by heart; any other is stored with the model."""
        fields = (self.taps, self.channels, self.envelope, self.hidden, self.thresholds)
        return 1 if fields == _FORMAT_1_FIELDS else 2

    @property
    def frame_bytes(self) -> tuple[int, ...]:
        """The values in one frame of each convolution's input."""
        return (1, self.channels[0] + ENVELOPE_BYTES * self.envelope, *self.channels[1:-1])

    @property
    def frames_a_second(self) -> int:
        """Of the last convolution."""
        return INPUTS_A_SECOND >> len(self.taps)

    @property
    def shapes(self) -> tuple[tuple[int, int], ...]:
        """Outputs and inputs of each layer. A convolution's go frame by frame, oldest first."""
        convolutions = zip(self.channels, self.taps, self.frame_bytes, strict=True)
        return (
            *((channels, taps * frame) for channels, taps, frame in convolutions),
            (self.hidden, 2 * self.channels[-1] + MEASURES),
            (1, self.hidden),
        )

    @property
    def places(self) -> list[LayerPlace]:
        """The hidden layer's frames are the last convolution's of one second."""
        places = []
        frame, start, biases = 1, 0, 0
        weights = 0 if self.format == 1 else DESCRIPTION_BYTES
        layers = zip(
            (*self.taps, self.frames_a_second, 1), (*self.channels, self.hidden, 1), strict=True
        )
        for number, (taps, channels) in enumerate(layers):
            held = _round_up(taps * frame, 8)
            inputs = 2 * frame + MEASURES if number == len(self.taps) else held
            place = LayerPlace(taps, channels, frame, inputs, start, biases, weights)
            places.append(place)
            envelope = ENVELOPE_BYTES * (self.envelope and number == 0)
            frame = place.outputs + (envelope if channels + envelope > place.outputs else 0)
            start += held
            biases += place.outputs
            weights += place.outputs * inputs
        return places

    @property
    def macs_per_8_seconds(self) -> int:
        """Multiply-accumulates that the kernels are given, padding included."""
        runs = [*(INPUTS_A_SECOND >> (n + 1) for n in range(len(self.taps))), 1, 1]
        return 8 * sum(n * p.outputs * p.inputs for n, p in zip(runs, self.places, strict=True))


_SURE = (2048, 2560, 3072, 3072, 3072, 2560, 1536)
_FORMAT_1_FIELDS = (
    (16, 4, 4, 4, 4),
    (8, 12, 16, 24, 24),
    False,
    16,
    Thresholds(1536, _SURE, _SURE, 0, to_shock=4096, from_shock=2560, withdraw=-2560, bias=0),
)
FORMAT_1 = Description(*_FORMAT_1_FIELDS)
