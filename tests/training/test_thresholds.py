from dataclasses import replace

import numpy as np
import pytest

from shockable.errors import ShockableError
from shockable.reference import evidence as reference
from shockable.reference.arithmetic import IDEAL
from shockable.training.recipe import Recipe, Settling, Shape
from shockable.training.thresholds import Choice, choose_thresholds, describe_model, first_advice


@pytest.mark.parametrize("seconds", [8, 10])
def test_the_search_gives_the_advice_of_the_evidence_stage(seconds):
    random = np.random.default_rng(0)
    scores = random.normal(random.normal(0, 3, (300, 1)), 2, (300, seconds)).astype(np.float32)
    choice = Choice(1.25, 0.75, 0.5)
    settings = Settling(decision_bias=1)  # exact in the core's units
    thresholds = describe_model(Recipe(evidence=settings), choice).thresholds
    expected = []
    for row in scores:
        evidence = reference.Evidence(IDEAL, thresholds)
        for score in row:
            evidence.add(256 * float(score) + thresholds.bias, is_flat=False)
            if evidence.settle(may_hurry=True):
                break
        expected.append((evidence.shockable, evidence.age))
    assert len(set(expected)) > 10
    assert np.array_equal(np.transpose(first_advice(scores, settings, choice)), expected)


def test_weak_scores_on_artefact_raise_the_least_mean():
    evidence = replace(Settling(), decision_bias=0, least_means=(0, 0.5, 1, 1.5))
    scores = np.repeat([[0.6], [1.2], [5], [-5]], 8, axis=1).astype(np.float32)
    assert choose_thresholds(scores, np.array([0, 1, 1, 0], bool), evidence).least_mean == 1
    assert choose_thresholds(scores, np.array([1, 1, 1, 0], bool), evidence).least_mean == 0


def test_a_shape_that_the_core_cannot_run_is_refused():
    with pytest.raises(ShockableError, match="beyond the core's limits: channels"):
        describe_model(Recipe(Shape(channels=(6, 12, 16, 16, 200))))
