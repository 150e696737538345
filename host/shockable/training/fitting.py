"""Gradient descent on the network."""

from collections.abc import Callable

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from tqdm import tqdm

from shockable.training.examples import Examples, joined
from shockable.training.front_end import Inputs
from shockable.training.network import Network, float_scores, windows
from shockable.training.recipe import Loss, Recipe
from shockable.training.waveforms import SECONDS

Miner = Callable[[Callable[[Inputs], NDArray[np.float32]]], list[Examples]]
"""From a way to score strips to more examples."""


def fit(examples: Examples, mine: Miner, recipe: Recipe, seed: int) -> Network:
    # One thread is as quick on so small a network, and gives the same result on any machine size.
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    network = Network(recipe.shape, recipe.dropout)
    optimiser = torch.optim.AdamW(
        network.parameters(), weight_decay=recipe.weight_decay, fused=True
    )
    weights = torch.tensor(recipe.loss.second_weights)
    for step in tqdm(range(recipe.steps), "training", leave=False, disable=None):
        if step == int(recipe.mining.after * recipe.steps):
            network.eval()
            mined = mine(lambda inputs: float_scores(network, inputs)[0, :, -2:].mean(axis=1))
            examples = joined([examples, *mined])
            network.train()
        rows = torch.randint(len(examples.shockable), (recipe.batch,)).numpy()
        scores, outputs = network(examples.inputs.take(rows), windows(SECONDS))
        loss = _losses(scores, examples.shockable[rows], examples.trusted[rows], recipe.loss)
        activity = torch.stack([each.mean() for each in outputs[1:-1]]).sum()
        network.zero_grad()
        (loss @ weights + recipe.loss.sparsity * activity).backward()  # type: ignore[no-untyped-call]
        done = (step + 0.5) / recipe.steps
        optimiser.param_groups[0]["lr"] = recipe.learning_rate * min(
            done / recipe.warm_up, 1 - done
        )
        optimiser.step()
    return network.eval()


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
