"""The evidence thresholds, chosen on the training patients alone, and the model's description."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shockable.errors import ShockableError
from shockable.methods.model_description import SURE_AGES_S, Description, Thresholds
from shockable.reference.net import SCORE_ONE
from shockable.training.recipe import Recipe, Settling


class Choice(NamedTuple):
    shock_scale: float = 1
    no_shock_scale: float = 1
    least_mean: float = 0


def choose_thresholds(
    scores: NDArray[np.float32], shockable: NDArray[np.bool_], evidence: Settling
) -> Choice:
    """The candidate whose wrong and late answers cost least. `scores` go by example and second."""
    wrong_costs = np.where(shockable, 1, evidence.false_shock_cost)
    delay_costs = np.where(
        shockable, evidence.shock_delay_cost_per_s, evidence.no_shock_delay_cost_per_s
    )

    def cost(choice: Choice) -> float:
        shocks, ages = first_advice(scores, evidence, choice)
        return float(wrong_costs @ (shocks != shockable) + delay_costs @ ages)

    candidates = product(evidence.sure_scales, evidence.sure_scales, evidence.least_means)
    return min(map(Choice._make, candidates), key=cost)


def first_advice(
    scores: NDArray[np.float32], evidence: Settling, choice: Choice
) -> tuple[NDArray[np.bool_], NDArray[np.int64]]:
    """Whether each example is shocked, and after how many seconds: the evidence stage, for many
    examples of usable seconds at once."""
    count, seconds = scores.shape
    counted = np.clip(scores + evidence.decision_bias, -evidence.score_limit, evidence.score_limit)
    weights = np.r_[0, 0.5, np.ones(seconds - 2)]
    sums = np.cumsum(counted * weights, axis=1)
    leaning = sums > choice.least_mean * np.cumsum(weights)
    shocks, ages = leaning[:, -1].copy(), np.full(count, seconds)
    for age, sure in reversed(list(zip(SURE_AGES_S, evidence.sure[: seconds - 2], strict=False))):
        total, leans = sums[:, age - 1], leaning[:, age - 1]
        settled = np.where(
            leans, total >= sure * choice.shock_scale, -total >= sure * choice.no_shock_scale
        )
        shocks[settled], ages[settled] = leans[settled], age
    return shocks, ages


def describe_model(recipe: Recipe, choice: Choice | None = None) -> Description:
    def fixed(log_odds: float) -> int:
        return round(log_odds * SCORE_ONE)

    shape, evidence, choice = recipe.shape, recipe.evidence, choice or Choice()
    try:
        thresholds = Thresholds(
            score_limit=fixed(evidence.score_limit),
            sure_shock=tuple(fixed(each * choice.shock_scale) for each in evidence.sure),
            sure_no_shock=tuple(fixed(each * choice.no_shock_scale) for each in evidence.sure),
            least_mean=fixed(choice.least_mean),
            to_shock=fixed(evidence.to_shock),
            from_shock=fixed(evidence.from_shock),
            withdraw=fixed(evidence.withdraw),
            bias=fixed(evidence.decision_bias),
        )
        return Description(shape.taps, shape.channels, shape.envelope, shape.hidden, thresholds)
    except ValueError as error:
        raise ShockableError(f"the recipe is beyond the core's limits: {error}") from error
