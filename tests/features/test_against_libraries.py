import antropy
import EntropyHub
import numpy as np
import pytest
import pywt
from pytest import approx
from scipy import signal, stats

from shockable import features
from shockable.features.binary import binary_sequence, count_phrases
from shockable.records import synthetic

SIGNALS = {
    "sinus": features.smoothed(synthetic.sinus(8)),
    "fibrillation": features.smoothed(synthetic.fibrillation(8)),
    "noise": np.random.default_rng(0).normal(size=2000),
    "ties": np.random.default_rng(0).integers(0, 6, 2000).astype(float),
}
each_signal = pytest.mark.parametrize("ecg", SIGNALS.values(), ids=SIGNALS)


@each_signal
@pytest.mark.parametrize("length", [127, 128, 129, 2000])
def test_sample_entropy(ecg, length):
    ecg = ecg[:length]
    expected = EntropyHub.SampEn(ecg, m=2, r=0.2 * ecg.std())[0][2]
    assert features.sample_entropy(ecg) == approx(expected, rel=1e-12)


@each_signal
@pytest.mark.parametrize("length", [19, 20, 57, 171])
def test_fuzzy_entropy(ecg, length):
    ecg = features.z_scored(ecg[::3][:length])
    expected = EntropyHub.FuzzEn(ecg, m=2, r=(0.2 * ecg.std(), 2))[0][1]
    assert features.fuzzy_entropy(ecg) == approx(expected, abs=1e-5)


@each_signal
def test_lempel_ziv_against_a_search_of_the_text(ecg):
    bits = binary_sequence(ecg[None])[0]
    text, start, phrases = bits.tobytes(), 0, 0
    for end in range(1, len(text) + 1):
        if end == len(text) or text[start:end] not in text[: end - 1]:
            start, phrases = end, phrases + 1
    assert count_phrases(bits) == phrases


@each_signal
def test_lempel_ziv(ecg):
    bits = binary_sequence(ecg[None])[0]
    assert count_phrases(bits) == antropy.lziv_complexity(bits.astype(int))


@each_signal
def test_moments(ecg):
    assert features.kurtosis(ecg) == approx(stats.kurtosis(ecg, fisher=False))
    expected = [
        (band.mean(), band.std(), stats.skew(band), stats.kurtosis(band, fisher=False))
        for band in pywt.wavedec(ecg - ecg.mean(), "db4", level=5)
    ]
    assert features.db4_statistics(ecg) == approx(np.ravel(expected), abs=1e-9)


@each_signal
def test_median_frequency(ecg):
    hz, power = signal.periodogram(ecg, 250, np.hamming(2000))
    assert features.median_frequency(ecg) == approx(np.average(hz, weights=power), rel=2e-3)


@pytest.mark.parametrize("name", ["sinus", "fibrillation", "noise"])
def test_phase_space_grids(name):
    slow = SIGNALS[name][::5]
    grid = np.histogram2d(slow[:-25], slow[25:], 40, [[slow.min(), slow.max()]] * 2)[0]
    assert features.psr(SIGNALS[name]) == (grid > 0).mean()
    grid = np.histogram2d(slow, signal.hilbert(slow).imag, 40)[0]
    assert features.hilb(SIGNALS[name]) == (grid > 0).mean()
