import numpy as np
import pytest

from shockable.methods.detector import Advice
from shockable.methods.registry import load_detector
from shockable.records import synthetic
from shockable.reference import pacing

DELAY = 8


def cleaned(samples):
    return load_detector("advisor").start().trace(samples.astype(np.int16), "pacing")[1]


def paced(samples, width, height):
    spiked = samples.copy()
    for offset in range(width):
        spiked[100 + offset :: 214] += height
    return spiked


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("height", [-20000, 2000])
def test_spikes_up_to_12_ms_are_taken_out(width, height):
    rhythm = synthetic.fibrillation(10)
    left = cleaned(paced(rhythm, width, height)) - cleaned(rhythm)
    assert np.abs(left).max() < 300


@pytest.mark.parametrize("make", [synthetic.sinus, synthetic.vt, synthetic.fibrillation])
def test_a_rhythm_has_no_spikes(make):
    assert not pacing.find_spikes(make(20, amplitude_uv=5000).astype(float))[13:].any()


@pytest.mark.parametrize("peak_uv", [250, 650, 10_000])
def test_no_tone_has_spikes(peak_uv):
    for hertz in np.arange(1, 125, 0.1):
        tone = np.rint(peak_uv * np.sin(2 * np.pi * hertz * np.arange(500) / 250 + 1))
        assert not pacing.find_spikes(tone)[12:].any(), hertz


@pytest.mark.parametrize("hertz", [50, 60])
def test_either_mains_is_taken_out_without_ringing(hertz):
    hum = 2000 * np.sin(2 * np.pi * hertz * np.arange(500) / 250 + 1)
    assert np.abs(cleaned(hum)[pacing.WARM_UP :]).max() <= 4


def test_a_slow_wave_is_only_delayed():
    wave = np.rint(1000 * np.sin(2 * np.pi * 2 * np.arange(500) / 250))
    assert np.abs(cleaned(wave)[20:] - wave[20 - DELAY : -DELAY]).max() <= 5


@pytest.mark.parametrize(
    ("make", "advice"),
    [(synthetic.fibrillation, Advice.SHOCK), (synthetic.asystole, Advice.ASYSTOLE)],
)
def test_a_pacemaker_hides_neither_fibrillation_nor_asystole(make, advice):
    strips = paced(make(10), 2, 8000)[np.newaxis]
    assert load_detector("advisor").answer_strips(strips)["advice"].tolist() == [advice]
