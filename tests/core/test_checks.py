import numpy as np
import pytest

from core.signals import answer, sine, stage_uv
from shockable.methods.detector import Advice, Reason
from shockable.records import synthetic
from shockable.records.signal import INVALID


def verdict(row):
    return Advice(row["advice"]), Reason(row["reason"])


def test_an_invalid_sample_holds_the_last_valid_one():
    samples = np.array([INVALID, 5, INVALID, INVALID, -7, INVALID], np.int16)
    assert stage_uv("checks", samples).tolist() == [0, 5, 5, 5, -7, -7]


@pytest.mark.parametrize(
    ("value", "reason"),
    [(INVALID, Reason.INVALID), (1500, Reason.SATURATION), (-1400, Reason.SATURATION)],
)
def test_over_5_percent_of_lost_samples_is_noise(value, reason):
    samples = sine(5, 1000)
    samples[1000:1125] = value
    assert answer(samples, (-1400, 1500))["advice"] == Advice.SHOCK
    samples[1125] = value
    assert verdict(answer(samples, (-1400, 1500))) == (Advice.NOISE, reason)


def test_a_sample_just_inside_a_rail_is_not_saturated():
    assert answer(np.full(2500, 1499, np.int16), (-1400, 1500))["advice"] == Advice.ASYSTOLE


def test_slew_over_400_uv_a_millisecond_is_noise():
    gentle, steep = sine(10, 6200), sine(10, 6700)
    slews = [np.abs(np.diff(stage_uv("notch", each))).max() / 4 for each in (gentle, steep)]
    assert 380 < slews[0] < 400 < slews[1] < 440
    assert answer(gentle)["advice"] == Advice.SHOCK
    assert verdict(answer(steep)) == (Advice.NOISE, Reason.SLEW)


def test_under_150_uv_is_asystole():
    assert verdict(answer(sine(5, 77))) == (Advice.ASYSTOLE, Reason.LOW_AMPLITUDE)
    assert answer(sine(5, 80))["advice"] == Advice.SHOCK


def test_one_artefact_does_not_hide_asystole():
    samples = synthetic.asystole(10)
    samples[500:700] += 2000
    assert answer(samples)["advice"] == Advice.ASYSTOLE


def test_hum_off_the_notch_is_noise_and_not_fibrillation():
    assert verdict(answer(sine(50, 1000))) == (Advice.NOISE, Reason.HUM)
