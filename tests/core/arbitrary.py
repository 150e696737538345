"""Seeded input of every kind: rhythms, noise, spikes, rails and gaps, in pieces of any length."""

import numpy as np

from core.signals import sine, square
from shockable.records import synthetic
from shockable.records.signal import INVALID, NO_RAILS, to_samples

RHYTHMS = (
    synthetic.sinus,
    synthetic.vt,
    synthetic.fibrillation,
    synthetic.artefact,
    synthetic.asystole,
)


def _piece(random):
    length = int(random.choice([random.integers(1, 300), random.integers(300, 4000)]))
    seconds, size = length / 250, 10 ** random.uniform(1, 4.8)
    kind = random.integers(10)
    if kind < 4:
        rhythm = RHYTHMS[random.integers(len(RHYTHMS))]
        return rhythm(seconds, int(random.integers(1000))) * 10 ** random.uniform(-1, 0.7)
    if kind == 4:
        return random.uniform(-size, size, length)
    if kind == 5:
        return sine(10 ** random.uniform(0, 2.09), size, seconds) * 1.0
    if kind == 6:
        return square(10 ** random.uniform(-0.5, 1.8), int(min(size, 32767)), seconds) * 1.0
    if kind == 7:
        return random.normal(0, size, length) * (random.random(length) < 0.02)
    return np.full(length, random.choice([np.nan, 0, size, -size]))


def arbitrary_input(seed, seconds=45):
    """Samples, rails and a mains frequency."""
    random = np.random.default_rng(seed)
    length = int(250 * seconds + random.integers(2500))
    pieces = []
    while sum(map(len, pieces)) < length:
        pieces.append(_piece(random))
    samples = to_samples(np.concatenate(pieces)[:length])
    samples[random.random(length) < random.choice([0, 0, 0.001, 0.05])] = INVALID
    rails_uv = (NO_RAILS, (-5120, 5117), (-32768, 900))[random.choice(3, p=[0.6, 0.3, 0.1])]
    return samples, rails_uv, int(random.choice([50, 60]))
