"""The network in floating point."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from shockable.methods.model import SUM_PER_STEP
from shockable.methods.model_description import ENVELOPE_BYTES
from shockable.reference.window import SECONDS as WINDOW_SECONDS
from shockable.training.front_end import Inputs
from shockable.training.quantise import (
    ENVELOPE_STEP,
    INPUT_STEP,
    MEASURE_STEP,
    FloatLayer,
    largest_weight,
)
from shockable.training.recipe import Recipe

# The measures are learnt around these values, which `float_layers` folds into the biases.
_MEASURE_CENTRES = (50, 90, 160, 70, 110, 70, 10, 230)


def windows(seconds: int, length: int = WINDOW_SECONDS) -> Tensor:
    """For each second, whether it has each second in view."""
    return torch.ones(seconds, seconds).tril().triu(1 - length)


class Network(nn.Module):
    def __init__(self, recipe: Recipe) -> None:
        super().__init__()
        self.recipe = recipe
        self.shape = shape = recipe.shape
        first, *later = shape.channels
        widths = (1, first + shape.envelope * ENVELOPE_BYTES, *later)
        self.convolutions = nn.ParameterList(
            nn.Linear(taps * width, outputs).weight
            for taps, width, outputs in zip(shape.taps, widths, shape.channels, strict=False)
        )
        self.norms = nn.ModuleList(nn.BatchNorm2d(channels) for channels in later)
        for norm in self.norms:  # a gain that is learnt can fall to 0, and its channel is then lost
            norm.weight.requires_grad_(False)
        self.hidden = nn.Linear(2 * shape.channels[-1] + len(_MEASURE_CENTRES), shape.hidden)
        self.score = nn.Linear(shape.hidden, 1)

    def matrices(self) -> list[Tensor]:
        """The weights of every layer but the last, a row for each output."""
        return [*self.convolutions, self.hidden.weight]

    def offsets(self) -> list[Tensor]:
        """What is added to each normalised channel."""
        return [norm.get_parameter("bias") for norm in self.norms]

    def forward(self, inputs: Inputs, window: Tensor) -> tuple[Tensor, list[Tensor]]:
        """Log-odds by example and row of `window`, first with the measures and then without; and
        each inner layer's outputs, with the channel on axis 1."""
        outputs = self._frames(inputs)
        hidden = self._hidden_units(outputs[-1], torch.from_numpy(inputs.measures), window)
        return self.score(hidden).squeeze(-1), [*outputs, hidden.flatten(0, -2)]

    def _frames(self, inputs: Inputs) -> list[Tensor]:
        frames = (torch.from_numpy(inputs.levels) * INPUT_STEP)[:, None, None]
        outputs, steps = [], torch.tensor([INPUT_STEP])
        for layer, (taps, matrix) in enumerate(
            zip(self.shape.taps, self.convolutions, strict=True)
        ):
            # Two-dimensional and channels-last only because PyTorch runs that form fastest.
            kernel = matrix.view(len(matrix), 1, taps, -1).permute(0, 3, 1, 2)
            padded = functional.pad(frames, (taps - 2, 0))
            padded = padded.contiguous(memory_format=torch.channels_last)
            sums = functional.conv2d(padded, kernel, stride=(1, 2))
            if self.training:
                sums, steps = self._as_if_rounded(layer, sums, steps)
            frames = self.norms[layer - 1](sums).relu_() if layer else sums.abs()
            outputs.append(frames)
            if layer == 0 and self.shape.envelope:
                envelope = torch.from_numpy(inputs.envelope)[:, None] * ENVELOPE_STEP
                frames = torch.cat([frames, envelope.permute(0, 3, 1, 2)], 1)
        return outputs

    def _as_if_rounded(self, layer: int, sums: Tensor, steps: Tensor) -> tuple[Tensor, Tensor]:
        """The sums with noise in proportion to the step that `quantise` will give each channel, and
        those steps. `steps` are the inputs'."""
        if layer == 1 and self.shape.envelope:
            steps = torch.cat([steps, torch.full([ENVELOPE_BYTES], ENVELOPE_STEP)])
        scaled = self.convolutions[layer] * steps.repeat(self.shape.taps[layer]) * SUM_PER_STEP
        steps = scaled.abs().amax(1) / largest_weight(layer, self.recipe.narrow_layers)
        noise = torch.empty_like(sums).uniform_(-0.5, 0.5)
        noisy = torch.addcmul(sums, noise, self.recipe.rounding_noise * steps[:, None, None])
        return noisy, steps.detach() * (_gains(self.norms[layer - 1]) if layer else 1)

    def _hidden_units(self, frames: Tensor, measures: Tensor, window: Tensor) -> Tensor:
        count, seconds, _ = measures.shape
        by_second = frames[:, :, 0].transpose(1, 2).reshape(count, seconds, -1, frames.shape[1])
        window = window / window.sum(-1, keepdim=True).clamp(min=1)
        summary = window @ torch.cat([by_second.mean(2), by_second.amax(2)], 2)
        given = window @ measures.float()
        centred = (torch.stack([given, 0 * given]) - torch.tensor(_MEASURE_CENTRES)) * MEASURE_STEP
        features = torch.cat([summary.expand(2, -1, -1, -1), centred], 3)
        return functional.relu(self.hidden(features))


def _gains(norm: nn.Module) -> Tensor:
    return torch.rsqrt(norm.get_buffer("running_var") + 1e-5)


@torch.no_grad()
def float_scores(
    network: Network, inputs: Inputs, window: NDArray[np.float32] | None = None
) -> NDArray[np.float32]:
    """By use of the measures, example and second. Without `window`, every second is usable."""
    seen = windows(inputs.measures.shape[1]) if window is None else torch.from_numpy(window)
    scores: Tensor = network(inputs, seen)[0]
    return scores.numpy()


@torch.no_grad()
def float_layers(network: Network, sample: Inputs, quantile: float) -> list[FloatLayer]:
    """The layers as plain matrices, with that quantile of each output over the sample."""
    _, outputs = network(sample, windows(sample.measures.shape[1]))
    matrices = []
    for layer, weights in enumerate(network.convolutions):
        biases = torch.zeros(len(weights))
        if layer:
            norm, gain = network.norms[layer - 1].state_dict(), _gains(network.norms[layer - 1])
            weights, biases = weights * gain[:, None], norm["bias"] - norm["running_mean"] * gain
        matrices.append((weights, biases))
    centres = torch.tensor(_MEASURE_CENTRES) * MEASURE_STEP
    hidden = network.hidden
    matrices.append((hidden.weight, hidden.bias - hidden.weight[:, -len(centres) :] @ centres))
    matrices.append((network.score.weight, network.score.bias))

    ranges = [np.quantile(each.transpose(0, 1).flatten(1), quantile, axis=1) for each in outputs]
    return [
        FloatLayer(weights.double().numpy(), biases.double().numpy(), largest)
        for (weights, biases), largest in zip(matrices, [*ranges, np.zeros(1)], strict=True)
    ]
