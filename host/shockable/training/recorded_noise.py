"""Real movement artefact for training, from NSTDB."""

import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator

from shockable.errors import ShockableError, ShockableWarning
from shockable.files import StrPath
from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.scoring import noise
from shockable.scoring.measures import Floats
from shockable.scoring.record import LabelledRecord
from shockable.training.artefacts import Artefact
from shockable.training.recipe import Span
from shockable.training.waveforms import Waves, log_uniform, play, uniform

_SHORTEST_S = 30  # the part for training must hold two of the longest examples, of 8 s


class RecordedNoise:
    def __init__(self, noises: dict[str, Floats]) -> None:
        self._lengths = np.array([noises[name].shape[1] for name in noise.NOISES])
        channels = np.concatenate([noises[name] for name in noise.NOISES], axis=1)
        self._channels = channels.astype(np.float32)

    def __call__(
        self,
        count: int,
        length: int,
        random: Generator,
        shares: Sequence[float] | None = None,
        speed: Span = (1, 1),
    ) -> Waves:
        kinds = random.choice(len(self._lengths), count, p=shares)
        ends = np.cumsum(self._lengths)[kinds]
        starts = random.integers(ends - self._lengths[kinds], ends - 2 * length)
        speeds = log_uniform(random, *speed, count)
        waves = play(self._channels, starts, length, speeds, uniform(random, 0, np.pi, count))
        return np.asarray(waves - waves.mean(axis=1, keepdims=True))


def in_shares(source: Artefact, shares: Sequence[float], speed: Span) -> Artefact:
    """Wander, electrode motion and muscle in these shares, unless hiss stands in for them."""
    return (
        partial(source, shares=shares, speed=speed) if isinstance(source, RecordedNoise) else source
    )


def find_noise(records: Sequence[LabelledRecord], source: StrPath | None) -> RecordedNoise | None:
    """From `source`, or else from wherever NSTDB lies. Warns if that is nowhere."""
    if source is None:
        try:
            source = noise.find_database(records)
        except ShockableError:
            warnings.warn(
                "NSTDB not found, so the model will not learn real movement artefact; "
                "run `shockable fetch nstdb`, or give --noise",
                ShockableWarning,
                stacklevel=3,
            )
            return None
    noises = noise.training_noise(source)
    for name, channels in noises.items():
        if channels.shape[1] < noise.training_length(_SHORTEST_S * SAMPLE_RATE_HZ):
            raise ShockableError(
                f"{Path(source) / name}: too short to train on; give {_SHORTEST_S} s or more"
            )
    return RecordedNoise(noises)
