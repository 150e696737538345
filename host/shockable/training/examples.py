"""Labelled examples: augmented rhythms passed through the C core's own front end, so that the
network learns from exactly what it will be given."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from shockable.parallel import map_with_progress
from shockable.records.signal import Samples, to_samples
from shockable.training.artefacts import Artefact
from shockable.training.augmentation import augment
from shockable.training.corpus import Corpus
from shockable.training.front_end import Inputs, front_end
from shockable.training.recipe import Recipe
from shockable.training.rhythms import Drawn, draw_rhythms
from shockable.training.waveforms import log_uniform

_AT_ONCE = 2000
_MINED_KINDS = ("everyday", "noisy")


class LabelledStrips(NamedTuple):
    samples: Samples
    shockable: NDArray[np.bool_]
    trusted: NDArray[np.bool_]


class Examples(NamedTuple):
    inputs: Inputs
    shockable: NDArray[np.bool_]
    trusted: NDArray[np.bool_]
    """Whether the label is beyond doubt."""


def make_examples(corpus: Corpus, noise: Artefact, recipe: Recipe, seed: int) -> Examples:
    def batch(number: int) -> Examples:
        random = np.random.default_rng([seed, corpus.length, number])
        return _through_core(draw_strips(corpus, noise, recipe, _AT_ONCE, random))

    return joined(map_with_progress(batch, range(-(-recipe.examples // _AT_ONCE)), "examples"))


def mine_examples(
    corpus: Corpus,
    noise: Artefact,
    recipe: Recipe,
    seed: int,
    score: Callable[[Inputs], NDArray[np.float32]],
) -> list[Examples]:
    """Fresh examples from the non-shockable strips that `score` finds most like a shock.

    Only the sets of many patients are mined: elsewhere the hardest strips are the mislabelled.
    """
    stretches = np.concatenate([corpus.single_leads(kind) for kind in _MINED_KINDS])
    if len(stretches) == 0:
        return []
    random = np.random.default_rng([seed, 2**32 - 1])
    scores = []
    for part in np.array_split(stretches, -(-len(stretches) // _AT_ONCE)):
        waves, _ = corpus.play(part, np.ones((len(part), 1), np.float32), random)
        scores.append(score(front_end(to_samples(waves))))
    count = 1 + int(recipe.mining.hardest * len(stretches))
    hardest = stretches[np.argsort(np.concatenate(scores), kind="stable")[-count:]]

    def batch() -> Examples:
        speeds = log_uniform(random, *recipe.mining.drawn.speed, _AT_ONCE)
        waves, _ = corpus.play(random.choice(hardest, _AT_ONCE), speeds, random)
        return _through_core(_augmented([Drawn(waves, False, True)], noise, recipe, random))

    return [batch() for _ in range(round(recipe.mining.drawn.share * recipe.examples / _AT_ONCE))]


def draw_strips(
    corpus: Corpus, noise: Artefact, recipe: Recipe, total: int, random: Generator
) -> LabelledStrips:
    rhythms = draw_rhythms(corpus, noise, recipe.rhythms, total, random)
    return _augmented(rhythms, noise, recipe, random)


def joined(parts: Sequence[Examples]) -> Examples:
    inputs, shockable, trusted = zip(*parts, strict=True)
    columns = Inputs(*map(np.concatenate, zip(*inputs, strict=True)))
    return Examples(columns, np.concatenate(shockable), np.concatenate(trusted))


def _augmented(
    rhythms: Iterable[Drawn], noise: Artefact, recipe: Recipe, random: Generator
) -> LabelledStrips:
    parts, *labels = zip(*rhythms, strict=True)
    shockable, trusted = (np.repeat(each, list(map(len, parts))) for each in labels)
    waves = np.concatenate(parts)
    augment(waves, shockable, noise, recipe.augmentation, random)
    return LabelledStrips(to_samples(waves), shockable, trusted)


def _through_core(strips: LabelledStrips) -> Examples:
    return Examples(front_end(strips.samples), strips.shockable, strips.trusted)
