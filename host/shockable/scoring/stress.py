"""What noise, and changes that should not matter, do to the advice on the headline's strips."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from shockable.methods.detector import Advice, Detector
from shockable.parallel import map_with_progress
from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Rails, Samples, to_samples
from shockable.scoring import measures, noise, recorders
from shockable.scoring.classes import NON_SHOCKABLE, SHOCKABLE
from shockable.scoring.figures import headline_indices
from shockable.scoring.measures import Floats
from shockable.scoring.record import LabelledRecord
from shockable.scoring.statistics import Accuracy, Flags, percent
from shockable.scoring.strips import classify_strips, window_samples

SNRS_DB = (6.0, 0.0)
# The ECG's band is the harder test of wander; the whole band is easier to compare with other work.
SNR_BANDS: dict[str, Callable[[Floats], Floats]] = {
    "1-30 Hz": noise.band_power,
    "whole": lambda microvolts: np.asarray(np.var(microvolts, axis=-1)),
}
NOISE_ALONE_SCALES = (0.25, 0.5, 1.0, 2.0, 4.0)
HUM_PEAK_TO_PEAK_UV = 500
MAINS_HZ = (50, 60)

MainsDetectorFactory = Callable[[int | None, int], Detector]
"""From a fold and the mains frequency to a detector."""


@dataclass(frozen=True)
class MixedNoise:
    noise: str
    snr_band: str
    """Where the two powers are measured: one of SNR_BANDS."""
    snr_db: float
    accuracy: Accuracy


@dataclass(frozen=True)
class NoiseAlone:
    noise: str
    scale: float
    """Times its recorded size."""
    median_amplitude_uv: float
    strips: int
    shocks: int
    specificity: float | None


@dataclass(frozen=True)
class Invariance:
    change: str
    strips: int
    advice_changed: float | None
    """Percent of strips with any other advice than before."""
    shock_changed: float | None
    """Percent of strips that gained or lost a shock."""
    accuracy: Accuracy


@dataclass(frozen=True)
class Stress:
    mixed_noise: list[MixedNoise]
    noise_alone: list[NoiseAlone]
    invariance: list[Invariance]


@dataclass(frozen=True)
class _Change:
    name: str
    gain: float = 1.0
    offset_uv: int = 0
    hum_hz: int | None = None
    notch_hz: int | None = None
    """None leaves the detector's mains setting alone."""

    def apply(self, strips: Samples, rails: Rails) -> tuple[Samples, Rails]:
        if self.hum_hz is not None:
            phase = 2 * np.pi * self.hum_hz * np.arange(strips.shape[-1]) / SAMPLE_RATE_HZ
            start = np.arange(len(strips))[:, np.newaxis]  # radians: each strip meets another phase
            return noise.add(strips, HUM_PEAK_TO_PEAK_UV / 2 * np.sin(phase + start), rails), rails
        # The rails move with the signal, so that the detector is on trial and not the converter.
        changed = to_samples(strips * self.gain + self.offset_uv)
        low, high = sorted(to_samples(np.array(rails) * self.gain + self.offset_uv).tolist())
        return np.where(strips == INVALID, strips, changed), (low, high)


_CHANGES = (
    _Change("polarity reversed", gain=-1.0),
    *(_Change(f"gain {gain:g}", gain=gain) for gain in (0.5, 2.0, 4.0)),
    *(_Change(f"offset {mv:+d} mV", offset_uv=1000 * mv) for mv in (5, -5)),
    *(_Change(f"{hz} Hz hum", hum_hz=hz, notch_hz=hz) for hz in MAINS_HZ),
    _Change("50 Hz hum, mains set to 60", hum_hz=50, notch_hz=60),
    _Change("60 Hz hum, mains set to 50", hum_hz=60, notch_hz=50),
)

# What was done to the strips: a change, a recorder, a noise at an SNR, or nothing (by mains).
_Trial = _Change | str | tuple[str, str, float] | int
_Advices = dict[_Trial, NDArray[np.uint8]]


def measure_stress(
    records: Sequence[LabelledRecord],
    detector_for: MainsDetectorFactory,
    noises: Mapping[str, Floats],
    *,
    window_s: float,
    mains_hz: int,
    snrs_db: Sequence[float] = SNRS_DB,
) -> Stress:
    """`noises` is `noise.held_out_noise()`, or empty to leave the noise trials out."""
    detector_for = cache(detector_for)

    def try_record(record: LabelledRecord) -> list[tuple[Flags, _Advices]]:
        samples = record.read()
        strips = classify_strips(record, window_s, samples=samples)
        detectors = {hz: detector_for(record.fold, hz) for hz in MAINS_HZ}
        leads = []
        for lead, signal in enumerate(record.signals):
            counted = np.isin(strips.classes[lead], SHOCKABLE + NON_SHOCKABLE)
            if not counted.any():
                continue
            clean, rails = strips.cut(samples[lead])[counted], signal.rails_uv
            # Seeded by name, so that a record meets the same noise in any company.
            seed = zlib.crc32(ascii((record.name, lead)).encode())
            advices = _try_changes(clean, rails, detectors, mains_hz)
            advices |= _try_noises(clean, rails, detectors[mains_hz], noises, snrs_db, seed)
            for name in recorders.RECORDERS:
                recorded = strips.cut(recorders.record(name, samples[lead]))[counted]
                advices[name] = detectors[mains_hz].answer_strips(recorded, rails)["advice"]
            leads.append((np.isin(strips.classes[lead][counted], SHOCKABLE), advices))
        return leads

    headline = [records[index] for index in headline_indices(records)]
    leads = [lead for each in map_with_progress(try_record, headline, "stress") for lead in each]
    shockable = np.concatenate([np.empty(0, bool), *(truth for truth, _ in leads)])

    def advice(trial: _Trial) -> NDArray[np.uint8]:
        return np.concatenate([np.empty(0, np.uint8), *(each[trial] for _, each in leads)])

    return Stress(
        mixed_noise=[
            MixedNoise(*trial, Accuracy.of(shockable, advice(trial) == Advice.SHOCK))
            for trial in [
                (name, band, snr) for band in SNR_BANDS for name in noises for snr in snrs_db
            ]
        ],
        noise_alone=[
            _noise_alone(name, channels, scale, detector_for(None, mains_hz), window_s)
            for name, channels in noises.items()
            for scale in NOISE_ALONE_SCALES
            if channels.shape[1] >= window_samples(window_s)
        ],
        invariance=[
            _invariance(each.name, shockable, advice(each.notch_hz or mains_hz), advice(each))
            for each in _CHANGES
        ]
        + [
            _invariance(name, shockable, advice(mains_hz), advice(name))
            for name in recorders.RECORDERS
        ],
    )


def _try_changes(
    clean: Samples, rails: Rails, detectors: Mapping[int, Detector], mains_hz: int
) -> _Advices:
    advices: _Advices = {
        hz: detector.answer_strips(clean, rails)["advice"] for hz, detector in detectors.items()
    }
    for change in _CHANGES:
        detector = detectors[change.notch_hz or mains_hz]
        advices[change] = detector.answer_strips(*change.apply(clean, rails))["advice"]
    return advices


def _try_noises(
    clean: Samples,
    rails: Rails,
    detector: Detector,
    noises: Mapping[str, Floats],
    snrs_db: Sequence[float],
    seed: int,
) -> _Advices:
    random = np.random.default_rng(seed)
    bridged = np.stack([measures.hold_last_valid(strip) for strip in clean])
    powers = {band: power_of(bridged) for band, power_of in SNR_BANDS.items()}
    advices: _Advices = {}
    for name, channels in noises.items():
        drawn = noise.draw_noise(channels, len(clean), clean.shape[1], random)
        for band, power_of in SNR_BANDS.items():
            at_0_db = noise.scale_to_snr(drawn, powers[band], 0.0, power_of)
            for snr_db in snrs_db:
                mixed = noise.add(clean, at_0_db * 10 ** (-snr_db / 20), rails)
                advices[name, band, snr_db] = detector.answer_strips(mixed, rails)["advice"]
    return advices


def _noise_alone(
    name: str, channels: Floats, scale: float, detector: Detector, window_s: float
) -> NoiseAlone:
    length = window_samples(window_s)
    strips = scale * channels[:, : channels.shape[1] // length * length].reshape(-1, length)
    shocks = int(np.sum(detector.answer_strips(to_samples(strips))["advice"] == Advice.SHOCK))
    amplitude = float(np.median(measures.amplitude_uv(measures.band_pass(strips))))
    return NoiseAlone(
        name, scale, amplitude, len(strips), shocks, percent(len(strips) - shocks, len(strips))
    )


def _invariance(
    name: str, shockable: Flags, before: NDArray[np.uint8], after: NDArray[np.uint8]
) -> Invariance:
    shocked = after == Advice.SHOCK
    return Invariance(
        change=name,
        strips=len(before),
        advice_changed=percent(int(np.sum(before != after)), len(before)),
        shock_changed=percent(int(np.sum((before == Advice.SHOCK) != shocked)), len(before)),
        accuracy=Accuracy.of(shockable, shocked),
    )
