"""The advisor's synthetic and augmented rhythms, as further windows for a published method."""

from collections.abc import Sequence

import numpy as np

from shockable.features.windows import SECOND, Floats
from shockable.methods.detector import Reason
from shockable.methods.published import learned
from shockable.methods.published.detector import gather
from shockable.records.signal import NO_RAILS
from shockable.training.artefacts import Artefact
from shockable.training.corpus import Corpus
from shockable.training.examples import draw_strips
from shockable.training.published.examples import MAINS_HZ, Flags, Material, WeightedRows, by_class
from shockable.training.published.recipe import RECIPE
from shockable.training.published.settings import Settings

Windows = tuple[Floats, Flags]

_FEWEST_DRAWN = 200  # gives each kind of rhythm a row or more
_MOST_DRAWN = 4000


def make_windows(
    materials: Sequence[Material], settings: Settings, noise: Artefact, random: np.random.Generator
) -> Windows:
    """From these patients alone, and about as many as they have real windows, up to a limit."""
    indexed = [each.indexed for each in materials if each.indexed]
    corpus = Corpus(indexed, RECIPE.sampling) if indexed else None
    if corpus is None or not corpus.has("organised"):
        return materials[0].rows[:0], materials[0].shockable[:0]
    total = int(np.clip(sum(len(each.rows) for each in materials), _FEWEST_DRAWN, _MOST_DRAWN))
    strips, shockable, _ = draw_strips(corpus, noise, RECIPE, total, random)
    length = settings.window_s * SECOND
    windows = strips[:, (corpus.length - length) // 2 :][:, :length]
    screened = gather(windows, settings.window_s, MAINS_HZ, NO_RAILS).screened
    passed = screened["reason"] == Reason.SCORE
    rows = learned.inputs(settings.method, windows[passed], MAINS_HZ, cache=False)
    return rows, shockable[passed]


def with_made_windows(real: WeightedRows, made: Sequence[Windows]) -> WeightedRows:
    """Within each class, the made windows weigh as much as the real ones."""
    rows, shockable = (np.concatenate(column) for column in zip(*made, strict=True))
    if len(rows) == 0:
        return real
    weights = np.r_[by_class(real.weights, real.shockable), by_class(np.ones(len(rows)), shockable)]
    shockable = np.r_[real.shockable, shockable]
    weights = by_class(weights, shockable)
    return WeightedRows(np.concatenate([real.rows, rows]), shockable, weights / weights.mean())
