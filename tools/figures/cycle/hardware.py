"""What a converter's rate, and an amplifier's band and gain, do to the headline."""

from functools import partial

import numpy as np
from scipy import signal

from figures.cycle.strips import Lead, answered, as_recorded, se_and_sp, without_gaps
from figures.markdown import table
from figures.trial import Trial
from shockable.methods.input_stage import MISSING, RATES_HZ, InputStage
from shockable.records.signal import INVALID, NO_RAILS, SAMPLE_RATE_HZ, Rails, Samples

OFFSET_UV = 300_000
BANDS_HZ = ((0.5, 40), (1, 30), (3, 30), (7, 24))
GAINS = (330, 1100)
# The defaults of firmware/app/front_end.h, on 12 bits.
HALF_SUPPLY_UV, HEADROOM_UV, HALF_COUNTS = 1_650_000, 100_000, 2048


def converters(trial: Trial) -> str:
    rates = [rate for rate in RATES_HZ if rate != SAMPLE_RATE_HZ]
    columns = [as_recorded(trial), *(answered(trial, partial(_converted, rate)) for rate in rates)]
    se, sp = zip(*map(se_and_sp, columns), strict=True)
    return table(["Hz", "Direct", *map(str, rates)], [["Se", *se], ["Sp", *sp]])


def front_ends(trial: Trial) -> str:
    def cell(band: tuple[float, float], gain: int) -> str:
        return "/".join(se_and_sp(answered(trial, partial(_amplified, band, gain))))

    header = ["Se/Sp", *(f"{low:g}-{high:g} Hz" for low, high in BANDS_HZ)]
    return table(header, [[f"Gain {g:,}", *(cell(band, g) for band in BANDS_HZ)] for g in GAINS])


def _converted(rate_hz: int, lead: Lead) -> tuple[Samples, Rails]:
    ecg = signal.resample_poly(
        without_gaps(lead.samples).astype(np.float32), rate_hz, SAMPLE_RATE_HZ, padtype="edge"
    )
    raw = np.rint(ecg).astype(np.int32) + OFFSET_UV
    if (invalid := lead.samples == INVALID).any():
        raw[invalid[np.arange(len(raw)) * SAMPLE_RATE_HZ // rate_hz]] = MISSING
    samples = InputStage(rate_hz).convert(raw)
    return np.pad(samples, (0, 2), "edge"), NO_RAILS


def _amplified(band_hz: tuple[float, float], gain: int, lead: Lead) -> tuple[Samples, Rails]:
    """Two Butterworth poles at each end of the band, and then the supply's limits."""
    sections = [
        signal.butter(2, corner, kind, fs=SAMPLE_RATE_HZ, output="sos")
        for corner, kind in zip(band_hz, ("highpass", "lowpass"), strict=True)
    ]
    ecg = without_gaps(lead.samples)
    step_uv = HALF_SUPPLY_UV / HALF_COUNTS / gain
    counts = np.rint(signal.sosfilt(np.vstack(sections), ecg - ecg[0]) / step_uv)
    samples = (counts.clip(-HALF_COUNTS, HALF_COUNTS - 1) * step_uv).astype(np.int16)
    samples[lead.samples == INVALID] = INVALID
    rail_uv = (HALF_SUPPLY_UV - HEADROOM_UV) // gain
    return samples, (-rail_uv, rail_uv)
