"""Acharya's eleven layers, their augmentation and their training."""

from collections.abc import Callable

import numpy as np
import torch
from torch import nn

from shockable.features.windows import Floats
from shockable.methods.published.classifiers import LEAKY_SLOPE, Classifier
from shockable.training.published.examples import Flags, WeightedRows
from shockable.training.published.export import layer_arrays
from shockable.training.published.settings import Settings

_CONVOLUTIONS = ((1, 3, 5), (3, 5, 5), (5, 10, 5), (10, 10, 4))  # channels in, out, and taps
_JITTER = 0.1
_MOST_DRAWS_AN_EPOCH = 4096
_PAPER = {"batch": 10, "rate": 0.001, "momentum": 0.7, "lambda": 0.2}
_ADAM = {"batch": 64, "rate": 0.005}


def build_network(seed: int) -> nn.Sequential:
    """From 500 samples to two logits; the loss applies the softmax."""
    random = torch.Generator().manual_seed(seed)
    layers: list[nn.Module] = []
    # The same function as the paper's, in the form that trains fastest: pictures one row high,
    # channels last, and pooling before the rectifier.
    for inward, outward, taps in _CONVOLUTIONS:
        convolution = nn.Conv2d(inward, outward, (1, taps))
        layers += [convolution, nn.MaxPool2d((1, 2)), nn.LeakyReLU(LEAKY_SLOPE)]
    layers += [nn.Flatten(), nn.Linear(280, 10), nn.LeakyReLU(LEAKY_SLOPE)]
    layers += [nn.Linear(10, 5), nn.LeakyReLU(LEAKY_SLOPE), nn.Linear(5, 2)]
    network = nn.Sequential(*layers)
    parameters = list(network.parameters())
    for index, (weight, bias) in enumerate(zip(parameters[::2], parameters[1::2], strict=True)):
        nn.init.xavier_uniform_(weight, generator=random)
        if index == 3:
            nn.init.normal_(bias, generator=random)
        else:
            nn.init.constant_(bias, float(index < 3))
        if weight.dim() == 4:
            weight.data = weight.data.to(memory_format=torch.channels_last)
    return network


def rescaled_segments(rows: Floats, random: np.random.Generator) -> Floats:
    """The paper's synthetic segments: the deviation and the mean of z-scores moved up to 10%."""
    gain, offset = random.uniform(-_JITTER, _JITTER, (2, len(rows), 1))
    return np.asarray(rows * (1 + gain) + offset)


def fit_network(examples: WeightedRows, settings: Settings, decay: float, seed: int) -> Classifier:
    """Draws by weight, which balances the classes as the paper's copies do."""
    random = np.random.default_rng(seed)
    count = min(len(examples.rows), _MOST_DRAWS_AN_EPOCH)

    def epoch() -> tuple[Floats, Flags]:
        drawn = random.choice(
            len(examples.rows), count, p=examples.weights / examples.weights.sum()
        )
        # Both classes are varied: were only one, the variation itself would give it away.
        polarity = random.choice((-1, 1), (count, 1))
        return rescaled_segments(examples.rows[drawn], random) * polarity, examples.shockable[drawn]

    options = settings.options
    adam_decay = decay if options["optimiser"] == "adam" else None
    return export_network(train_cnn(epoch, int(options["epochs"]), adam_decay, seed))


def train_cnn(
    epoch: Callable[[], tuple[Floats, Flags]], epochs: int, adam_decay: float | None, seed: int
) -> nn.Sequential:
    """`epoch` gives each pass its rows, shuffled. Without `adam_decay` the paper's descent runs."""
    network = build_network(seed)
    optimiser: torch.optim.Optimizer
    if adam_decay is None:
        rate, momentum = _PAPER["rate"], _PAPER["momentum"]
        optimiser = torch.optim.SGD(network.parameters(), rate, momentum, fused=True)
    else:
        optimiser = torch.optim.AdamW(network.parameters(), weight_decay=adam_decay, fused=True)
    batch = int((_PAPER if adam_decay is None else _ADAM)["batch"])
    for done in range(epochs):
        rows, shockable = epoch()
        inputs = torch.tensor(rows, dtype=torch.float32)[:, None, None]
        labels = torch.tensor(shockable, dtype=torch.int64)
        for at in range(0, len(rows), batch):
            if adam_decay is None:
                optimiser.param_groups[0]["weight_decay"] = _PAPER["lambda"] / len(rows)
            else:
                progress = (done + at / len(rows)) / epochs
                optimiser.param_groups[0]["lr"] = _ADAM["rate"] * min(20 * progress, 1 - progress)
            optimiser.zero_grad()
            logits = network(inputs[at : at + batch])
            torch.autograd.backward(nn.functional.cross_entropy(logits, labels[at : at + batch]))
            optimiser.step()
    return network


def export_network(network: nn.Sequential) -> Classifier:
    values = [each.detach().numpy() for each in network.parameters()]
    values = [np.ascontiguousarray(each[:, :, 0] if each.ndim == 4 else each) for each in values]
    layers = list(zip(values[::2], values[1::2], strict=True))
    *hidden, (weight, bias) = layers[len(_CONVOLUTIONS) :]
    # A softmax over two logits is the logistic function of their difference.
    dense = [*hidden, (weight[1:] - weight[:1], bias[1:] - bias[:1])]
    arrays = {
        **layer_arrays("convolution", layers[: len(_CONVOLUTIONS)]),
        **layer_arrays("dense", [(weight.T, bias) for weight, bias in dense]),
    }
    return Classifier("convolutional", arrays)
