import numpy as np
import pytest
from scipy.signal import find_peaks, periodogram

from shockable.records import synthetic

RHYTHMS = [
    synthetic.sinus,
    synthetic.vt,
    synthetic.fibrillation,
    synthetic.artefact,
    synthetic.asystole,
]


@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_the_seed_decides_the_samples(rhythm):
    samples = rhythm(4, seed=1)
    assert samples.dtype == np.int16 and samples.shape == (1000,)
    assert np.array_equal(samples, rhythm(4, seed=1))
    assert not np.array_equal(samples, rhythm(4, seed=2))


@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_the_amplitude_is_the_one_asked_for(rhythm):
    seconds = rhythm(30, amplitude_uv=700).reshape(30, -1)
    assert np.median(np.ptp(seconds, axis=1)) == pytest.approx(700, rel=0.1)


@pytest.mark.parametrize(("rhythm", "rate"), [(synthetic.sinus, 110), (synthetic.vt, 200)])
def test_the_rate_is_the_one_asked_for(rhythm, rate):
    beats, _ = find_peaks(rhythm(60, rate_bpm=rate), prominence=800, distance=25)
    assert len(beats) == pytest.approx(rate, rel=0.03)


def test_fibrillation_wanders_and_tachycardia_does_not():
    def strongest_lines(samples):
        frequency, power = periodogram(samples.reshape(-1, 500), 250, nfft=4096)
        return frequency[power.argmax(axis=1)]

    fibrillation = strongest_lines(synthetic.fibrillation(60, rate_bpm=300))
    assert fibrillation.mean() == pytest.approx(5, rel=0.08)
    assert fibrillation.std() > 3 * strongest_lines(synthetic.vt(60, rate_bpm=300)).std()
