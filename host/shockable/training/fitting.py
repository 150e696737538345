"""Gradient descent on the network."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from pytorch_optimizer import SOAP
from torch import Tensor
from tqdm import tqdm

from shockable.training.examples import Examples
from shockable.training.network import Network, windows
from shockable.training.recipe import Loss, Recipe
from shockable.training.waveforms import SECONDS


def fit(examples: Examples, recipe: Recipe, seed: int) -> Network:
    # One thread is as quick on so small a network, and gives the same result on any machine size.
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    network = Network(recipe)
    optimisers = _optimisers(network, recipe)
    weights = torch.tensor(recipe.loss.second_weights)
    for step in tqdm(range(recipe.steps), "training", leave=False, disable=None):
        rows = torch.randint(len(examples.shockable), (recipe.batch,)).numpy()
        scores, outputs = network(examples.inputs.take(rows), windows(SECONDS))
        loss = _losses(scores, examples.shockable[rows], examples.trusted[rows], recipe.loss)
        activity = torch.stack([each.mean() for each in outputs[1:-1]]).sum()
        network.zero_grad()
        (loss @ weights + recipe.loss.sparsity * activity).backward()  # type: ignore[no-untyped-call]
        done = (step + 0.5) / recipe.steps
        for optimiser in optimisers:
            for group in optimiser.param_groups:
                group["lr"] = recipe.learning_rate * min(done / recipe.warm_up, 1 - done)
            optimiser.step()
        _limit_crests(network.matrices(), recipe.crest_factor)
        for offsets in network.offsets():
            offsets.data.clamp_(min=recipe.lowest_offset)
    return network.eval()


def _optimisers(network: Network, recipe: Recipe) -> list[torch.optim.Optimizer]:
    decayed = [network.hidden.bias, *network.score.parameters()]
    groups: list[dict[str, Any]] = [
        {"params": decayed},
        {"params": network.offsets(), "weight_decay": 0},
    ]
    return [
        SOAP(
            network.matrices(),
            betas=recipe.soap_betas,
            weight_decay=recipe.weight_decay,
            precondition_frequency=recipe.soap_refresh_steps,
        ),
        torch.optim.AdamW(groups, weight_decay=recipe.weight_decay, fused=True),
    ]


@torch.no_grad()
def _limit_crests(matrices: Iterable[Tensor], crest_factor: float) -> None:
    for matrix in matrices:
        limits = crest_factor * matrix.square().mean(1, keepdim=True).sqrt()
        matrix.clamp_(-limits, limits)


def _losses(
    scores: Tensor, shockable: NDArray[np.bool_], trusted: NDArray[np.bool_], loss: Loss
) -> Tensor:
    """By second."""
    targets = torch.from_numpy(shockable)[:, None] * (1 - 2 * loss.smoothing) + loss.smoothing
    doubted = torch.from_numpy(~trusted)[:, None].float()
    yes, no = scores.sigmoid(), (-scores).sigmoid()
    if_shockable = torch.log(torch.lerp(yes, no, doubted * loss.doubt_shockable))
    if_not = torch.log(torch.lerp(no, yes, doubted * loss.doubt_non_shockable))
    losses = -(targets * if_shockable + (1 - targets) * if_not).mean(1)
    return torch.tensor([1, loss.without_measures_weight]) @ losses
