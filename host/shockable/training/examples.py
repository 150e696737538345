"""Labelled examples: augmented rhythms passed through the C core's own front end, so that the
network learns from exactly what it will be given."""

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
from shockable.training.recorded_noise import in_shares
from shockable.training.rhythms import draw_rhythms

_AT_ONCE = 2000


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
        strips = draw_strips(corpus, noise, recipe, _AT_ONCE, random)
        return Examples(front_end(strips.samples), strips.shockable, strips.trusted)

    batches = map_with_progress(batch, range(-(-recipe.examples // _AT_ONCE)), "examples")
    inputs, shockable, trusted = zip(*batches, strict=True)
    columns = Inputs(*map(np.concatenate, zip(*inputs, strict=True)))
    return Examples(columns, np.concatenate(shockable), np.concatenate(trusted))


def draw_strips(
    corpus: Corpus, noise: Artefact, recipe: Recipe, total: int, random: Generator
) -> LabelledStrips:
    mixed = in_shares(noise, recipe.augmentation.noise_shares, recipe.augmentation.noise_speed)
    rhythms = draw_rhythms(corpus, mixed, recipe.rhythms, total, random)
    parts, *labels = zip(*rhythms, strict=True)
    shockable, trusted = (np.repeat(each, list(map(len, parts))) for each in labels)
    waves = np.concatenate(parts)
    augment(waves, shockable, noise, recipe.augmentation, random)
    return LabelledStrips(to_samples(waves), shockable, trusted)
