from itertools import groupby

import numpy as np
import pytest

from shockable.methods.core import CoreDetector
from shockable.methods.detector import Advice, Reason
from shockable.methods.model import blank_model
from shockable.methods.model_description import FORMAT_1
from shockable.methods.registry import load_detector
from shockable.records import synthetic
from shockable.records.signal import INVALID, to_samples
from shockable.reference.advisor import SHOCK_AHEAD_SCORE


def lead_off(seconds):
    return np.full(round(250 * seconds), INVALID, np.int16)


def answer(samples, detector=None):
    return (detector or load_detector()).answer_strips(samples[np.newaxis])[0]


def monitor(*parts):
    return load_detector().monitor(parts)


def with_constant_score(folder, log_odds, method="advisor"):
    model = blank_model(FORMAT_1)
    model.biases[-1][0] = 1024 * log_odds
    (folder / "constant.shkm").write_bytes(model.to_file_bytes())
    return CoreDetector(method, model_file=folder / "constant.shkm")


@pytest.mark.parametrize(
    ("samples", "advice"),
    [
        (synthetic.sinus(10), Advice.NO_SHOCK),
        (synthetic.sinus(10, rate_bpm=35), Advice.NO_SHOCK),
        (synthetic.sinus(10, rate_bpm=190), Advice.NO_SHOCK),
        (synthetic.vt(10), Advice.SHOCK),
        (synthetic.fibrillation(10), Advice.SHOCK),
        (synthetic.fibrillation(10, amplitude_uv=400), Advice.SHOCK),
        (synthetic.fibrillation(10, amplitude_uv=80), Advice.ASYSTOLE),
        (synthetic.asystole(10), Advice.ASYSTOLE),
        (lead_off(10), Advice.NOISE),
    ],
    ids=["sinus", "slow", "svt", "vt", "vf", "small vf", "tiny vf", "asystole", "lead off"],
)
def test_a_plain_rhythm_is_settled_within_5_s(samples, advice):
    row = answer(samples)
    assert row["advice"] == advice
    assert row["end"] <= 5 * 250


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(("log_odds", "seconds"), [(30, 3), (4, 4), (2, 8), (1, 9), (0.5, 10)])
def test_weaker_evidence_takes_longer_but_never_over_10_s(tmp_path, sign, log_odds, seconds):
    row = answer(synthetic.sinus(15), with_constant_score(tmp_path, sign * log_odds))
    assert row["end"] == 250 * seconds
    assert row["advice"] == (Advice.SHOCK if sign > 0 else Advice.NO_SHOCK)
    assert row["reason"] == (Reason.TIME_LIMIT if seconds == 10 else Reason.SCORE)


def test_evidence_that_leans_neither_way_is_no_shock(tmp_path):
    row = answer(synthetic.fibrillation(10), with_constant_score(tmp_path, 0))
    assert row["advice"] == Advice.NO_SHOCK


def test_net_takes_its_10_s_however_sure(tmp_path):
    assert answer(synthetic.vt(15), with_constant_score(tmp_path, 30, "net"))["end"] == 2500


@pytest.mark.parametrize("samples", [synthetic.asystole(20), lead_off(20)], ids=["flat", "off"])
def test_no_score_outranks_the_checks(tmp_path, samples):
    rows = with_constant_score(tmp_path, 30).monitor([samples])
    assert len(rows) and Advice.SHOCK not in rows["advice"]


def test_a_short_strip_gets_the_best_advice_at_its_end():
    assert answer(synthetic.fibrillation(2))["advice"] == Advice.SHOCK
    assert answer(synthetic.fibrillation(1.9))["advice"] == Advice.NO_ANSWER
    assert answer(lead_off(2))["advice"] == Advice.NOISE


def test_monitoring_follows_each_change_within_8_s():
    parts = [synthetic.sinus, synthetic.fibrillation, synthetic.asystole, synthetic.vt, lead_off]
    rows = monitor(*(part(20) for part in [*parts, synthetic.sinus]))
    firsts = [next(group) for _, group in groupby(rows, lambda row: row["advice"])]
    # Asystole ends before the evidence for VT suffices, unless its first score is high.
    if firsts[3]["advice"] == Advice.NO_SHOCK:
        assert firsts.pop(3)["score"] <= SHOCK_AHEAD_SCORE / 256
    assert [Advice(row["advice"]).label for row in firsts] == [
        *("no-shock", "shock", "asystole", "shock", "noise", "no-shock")
    ]
    assert all(0 < row["end"] / 250 - 20 * number <= 8 for number, row in enumerate(firsts))


def test_a_short_run_of_vt_draws_no_shock():
    rows = monitor(synthetic.sinus(15), synthetic.vt(2), synthetic.sinus(15))
    assert set(rows["advice"]) == {Advice.NO_SHOCK}


def test_a_noisy_second_neither_ends_nor_repeats_a_shock_advice():
    gap = np.concatenate([lead_off(1)[:200], synthetic.fibrillation(1)[:50]])
    rows = monitor(synthetic.fibrillation(10), gap, synthetic.fibrillation(10, seed=1))
    assert set(rows["advice"]) == {Advice.SHOCK}
    assert 11 * 250 not in rows["end"] and 12 * 250 in rows["end"]


@pytest.mark.parametrize("rate_bpm", [20, 25, 30])
def test_a_very_slow_rhythm_does_not_flicker(rate_bpm):
    rows = monitor(synthetic.sinus(90, rate_bpm=rate_bpm))
    assert Advice.SHOCK not in rows["advice"]
    assert np.count_nonzero(np.diff(rows["advice"])) <= 1


@pytest.mark.parametrize("method", ["advisor", "net"])
@pytest.mark.parametrize("peak_uv", [300, 1000, 5000])
def test_a_tone_too_fast_for_a_heart_draws_no_shock(method, peak_uv):
    hertz = np.arange(12, 105, 0.5)[:, np.newaxis]
    tones = to_samples(peak_uv * np.sin(2 * np.pi * hertz * np.arange(2500) / 250))
    advice = load_detector(method).answer_strips(tones)["advice"]
    assert hertz[advice == Advice.SHOCK].ravel().tolist() == []


@pytest.mark.parametrize("method", ["advisor", "net"])
@pytest.mark.parametrize("peak_uv", [250, 500, 2000])
@pytest.mark.parametrize("hertz", [0.5, 1, 2, 2.5, 3, 4, 5, 8, 10])
def test_a_simulators_square_wave_draws_no_shock(method, peak_uv, hertz):
    square = peak_uv * np.sign(np.sin(2 * np.pi * hertz * np.arange(5000) / 250 + 0.1))
    assert Advice.SHOCK not in load_detector(method).monitor([to_samples(square)])["advice"]
