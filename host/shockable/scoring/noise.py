"""The MIT-BIH Noise Stress Test Database: its two parts, and mixing at a signal-to-noise ratio."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from shockable.databases import folders
from shockable.errors import ShockableError
from shockable.files import StrPath
from shockable.records.leads import MissingLeadError
from shockable.records.library import without_routine_warnings
from shockable.records.read import ReadOptions, read_signals
from shockable.records.signal import INVALID, NO_RAILS, Rails, Samples, to_samples
from shockable.scoring.measures import Floats, band_pass, hold_last_valid
from shockable.scoring.record import LabelledRecord

NOISES = {"bw": "baseline wander", "em": "electrode motion", "ma": "muscle"}


def find_database(records: Sequence[LabelledRecord]) -> Path:
    """NSTDB's folder: beside a folder of the records, or wherever the name `nstdb` leads."""
    beside = (record.path.resolve().parent.parent / "nstdb" for record in records)
    return next(filter(Path.is_dir, beside), None) or folders.resolve("nstdb")


def training_length(record_length: int) -> int:
    return record_length * 2 // 3


def training_noise(source: StrPath = "nstdb") -> dict[str, Floats]:
    """The first two thirds of each noise record, in microvolts by channel and time."""
    return {name: _parts(noise)[0] for name, noise in _read(source).items()}


def held_out_noise(source: StrPath = "nstdb") -> dict[str, Floats]:
    """The last third of each noise record, which no training may see."""
    return {name: _parts(noise)[1] for name, noise in _read(source).items()}


def draw_noise(noise: Floats, count: int, length: int, random: np.random.Generator) -> Floats:
    """Stretches from random channels and times, each without its mean."""
    channels = random.integers(len(noise), size=(count, 1))
    starts = random.integers(noise.shape[1], size=(count, 1))
    if length <= noise.shape[1]:
        starts %= noise.shape[1] - length + 1
    strips = noise[channels, (starts + np.arange(length)) % noise.shape[1]]
    return np.asarray(strips - strips.mean(axis=-1, keepdims=True))


def band_power(microvolts: Floats) -> Floats:
    """Mean square from 1 to 30 Hz, along the last axis."""
    return np.asarray(np.mean(band_pass(microvolts) ** 2, axis=-1))


def strip_power(strips: Samples) -> Floats:
    """`band_power` of strips that may hold invalid samples."""
    return band_power(np.stack([hold_last_valid(strip) for strip in strips]))


def scale_to_snr(
    noise: Floats,
    signal_power: Floats,
    snr_db: float | Floats,
    power_of: Callable[[Floats], Floats] = band_power,
) -> Floats:
    """Each row of `noise`, scaled so that its power lies `snr_db` below `signal_power`."""
    wanted = signal_power / 10 ** (np.asarray(snr_db) / 10)
    gain = np.sqrt(wanted / np.maximum(power_of(noise), np.finfo(np.float32).tiny))
    return np.asarray(noise * gain[..., np.newaxis])


def add(strips: Samples, microvolts: Floats, rails_uv: Rails = NO_RAILS) -> Samples:
    """The sum as the converter would give it: clipped, and still saturated or invalid if it was."""
    lost = (strips == INVALID) | (strips <= rails_uv[0]) | (strips >= rails_uv[1])
    return np.where(lost, strips, to_samples(np.clip(strips + microvolts, *rails_uv)))


def _read(source: StrPath) -> dict[str, Floats]:
    if str(source) != "nstdb" and not (source and Path(source).is_dir()):
        raise ShockableError(f"{str(source)!r}: not a folder; give one with NSTDB's bw, em and ma")
    folder = folders.resolve(source)
    return {name: _channels(folder / name) for name in NOISES}


def _channels(record: Path) -> Floats:
    try:
        with without_routine_warnings():
            leads = [read_signals(record, ReadOptions(lead=channel))[0] for channel in (0, 1)]
    except MissingLeadError:
        raise ShockableError(f"{record}: it has one channel; a noise record needs two") from None
    noise = np.stack([hold_last_valid(lead.samples()) for lead in leads])
    # A flat part would add nothing, and the result would still claim to be with noise.
    for part in _parts(noise):
        if (part == part[:, :1]).all(axis=1).any():
            raise ShockableError(f"{record}: a channel is flat; give a record of noise")
    return noise


def _parts(noise: Floats) -> list[Floats]:
    return np.split(noise, [training_length(noise.shape[1])], axis=1)
