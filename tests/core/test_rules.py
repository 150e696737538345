import numpy as np
import pytest

from core.signals import RULES, answer, bumps, sine
from shockable.methods.detector import Advice, Reason
from shockable.records import synthetic
from shockable.records.read import read_signals
from shockable.records.signal import to_samples
from shockable.reference.rules import match_rule
from shockable.scoring.evaluation import evaluate


@pytest.mark.parametrize(
    ("counts", "rule"),
    [
        ((249, 949, 2000), Reason.RULE1),
        ((249, 950, 2000), Reason.NONE),
        ((200, 840, 800), Reason.NONE),
        ((200, 840, 801), Reason.RULE1),
        ((250, 599, 2000), Reason.RULE2),
        ((400, 599, 2000), Reason.NONE),
        ((399, 600, 2000), Reason.NONE),
        ((250, 951, 0), Reason.RULE3),
        ((249, 1099, 2000), Reason.NONE),
        ((249, 1100, 2000), Reason.RULE4),
    ],
)
def test_the_rules_at_their_thresholds(counts, rule):
    assert match_rule(*counts) is rule


@pytest.mark.parametrize(
    ("rhythm", "advice"),
    [
        (synthetic.sinus, Advice.NO_SHOCK),
        (synthetic.vt, Advice.SHOCK),
        (synthetic.fibrillation, Advice.SHOCK),
        (synthetic.asystole, Advice.ASYSTOLE),
    ],
)
def test_advice_comes_every_10_s(rhythm, advice):
    results = RULES.monitor([rhythm(35)])
    assert results["end"].tolist() == [2500, 5000, 7500]
    assert set(results["advice"]) == {advice}


@pytest.mark.parametrize(("beats", "advice"), [(30, Advice.NO_SHOCK), (31, Advice.SHOCK)])
def test_even_waves_are_shockable_over_180_a_minute(beats, advice):
    row = answer(bumps({(beat + 0.4) * 10 / beats: 2000 for beat in range(beats)}, width_s=0.012))
    assert (row["advice"], row["reason"], row["rate_bpm"]) == (advice, Reason.WAVE_RATE, 6 * beats)


@pytest.mark.parametrize("hz", [2, 5, 9])
def test_uneven_waves_get_kuo_and_dillmans_rate(hz):
    swelling = to_samples(sine(hz, 1000) * np.linspace(0.3, 2, 2500))
    assert int(answer(swelling)["rate_bpm"]) == pytest.approx(60 * hz, rel=0.02)


def test_no_wave_in_the_last_5_s_is_asystole():
    row = answer(np.concatenate([sine(3, 800, seconds=4), sine(3, 110, 2), sine(3, 50, 4)]))
    assert (row["advice"], row["reason"]) == (Advice.ASYSTOLE, Reason.NO_WAVES)


def test_a_short_strip_is_concluded_with_counts_scaled_to_10_s():
    whole, short = answer(sine(7, 1000)), answer(sine(7, 1000, seconds=4))
    assert (short["end"], short["advice"]) == (1000, Advice.SHOCK)
    assert int(short["count2"]) == pytest.approx(int(whole["count2"]), abs=20)
    assert answer(sine(7, 1000)[:999])["advice"] == Advice.NO_ANSWER


def test_cu01_draws_a_shock_only_once_it_fibrillates(physionet):
    (signal,) = read_signals(physionet / "cudb" / "cu01")
    results = RULES.monitor(signal.blocks(), signal.rails_uv)
    shock, end_s = results["advice"] == Advice.SHOCK, results["end"] / 250
    assert not shock[end_s <= 214].any()
    assert shock[end_s >= 224].all()


@pytest.mark.parametrize(("name", "least"), [("vfdb", (94, 93)), ("cudb", (83, 85))])
def test_accuracy(physionet, name, least):
    found = evaluate(physionet / name, "rules").headline
    assert found.sensitivity >= least[0]
    assert found.specificity >= least[1]
