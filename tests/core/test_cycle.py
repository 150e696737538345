"""Marks, the button and the limit of asystole, through the Python interface."""

import numpy as np
import pytest

from shockable.errors import ShockableError
from shockable.methods.detector import Advice, Reason
from shockable.methods.marks import Mark, Span, mark_strips
from shockable.methods.registry import CORE_METHODS, load_detector
from shockable.records import synthetic
from shockable.records.signal import INVALID, NO_RAILS
from shockable.reference.arithmetic import ROUNDED
from shockable.reference.cycle import run_cycle
from shockable.reference.detector import run_reference


@pytest.mark.parametrize("method", [*CORE_METHODS, "tci"])
def test_a_mark_is_noise_and_what_follows_is_a_fresh_analysis(method):
    detector, after = load_detector(method), synthetic.fibrillation(12, seed=1)
    artefact = synthetic.vt(3, amplitude_uv=20_000)[:601]
    samples = np.concatenate([synthetic.fibrillation(11)[:2700], artefact, after])
    spans = [Span(2900, 3301), Span(2700, 3000), Span(-9, 0), Span(10**6, 10**7)]
    results = detector.monitor(np.array_split(samples, 7), NO_RAILS, spans)

    marked = results[(results["end"] > 2700) & (results["end"] <= 3301)]
    assert marked[["end", "advice", "reason"]].tolist() == [
        (end, Advice.NOISE, Reason.COMPRESSIONS) for end in (2701, 2951, 3201)
    ]
    fresh = detector.monitor([after])
    fresh["end"] += 3301
    assert len(fresh) and results[results["end"] > 3301].tobytes() == fresh.tobytes()


def test_a_strip_with_one_marked_sample_is_noise():
    results = load_detector().answer_strips(synthetic.fibrillation(40).reshape(4, -1))
    marked = mark_strips(results, 2500, [Span(4999, 5000, Mark.MOTION), Span(7500, 7501)])
    reasons = [Reason.SCORE, Reason.MOTION, Reason.SCORE, Reason.COMPRESSIONS]
    assert marked["reason"].tolist() == reasons
    assert marked["advice"].tolist() == [Advice.SHOCK, Advice.NOISE] * 2


def test_the_shock_stands_until_the_very_sample():
    samples = synthetic.fibrillation(20)
    samples[[2600, 2700, 2749, 3100, 3101]] = INVALID
    stands = load_detector().shock_stands(samples, NO_RAILS, [Span(3600, 3601, Mark.LEAD_OFF)])
    assert stands[2500:3101].all() and not stands[3101:3249].any()
    assert stands[3249:3600].all() and not stands[3600:4350].any()


def seconds_of_shock(after):
    """Those that follow a change from fibrillation."""
    results = load_detector().monitor([synthetic.fibrillation(20), after])
    shocks = results["end"][results["advice"] == Advice.SHOCK] // 250 - 20
    assert 0 in shocks
    return shocks[shocks > 0].tolist()


def test_a_shock_advice_is_withdrawn_quickly():
    assert seconds_of_shock(synthetic.sinus(10)) in ([], [1], [1, 2])
    assert seconds_of_shock(np.zeros(2500, np.int16)) in ([], [1])
    assert seconds_of_shock(synthetic.asystole(10)) in ([], [1])


def test_a_withdrawn_advice_returns_only_on_fresh_evidence():
    samples = synthetic.fibrillation(30)
    samples[3600:4000] = 0
    results = load_detector().monitor([samples])
    advice = dict(zip(results["end"] // 250, results["advice"] == Advice.SHOCK, strict=True))
    assert [advice[second] for second in (14, 16, 17, 30)] == [True, False, False, True]


def test_a_lead_that_comes_off_ends_the_advice_within_the_second_and_it_may_return():
    samples = synthetic.fibrillation(14)
    samples[2600:2770] = INVALID
    results = load_detector().monitor([samples])[-5:]
    assert results["end"].tolist() == [2500, 2750, 3000, 3250, 3500]
    assert results["advice"].tolist() == [Advice.SHOCK, Advice.NOISE, *[Advice.SHOCK] * 3]


@pytest.mark.parametrize("method", CORE_METHODS)
@pytest.mark.parametrize("asystole_uv", [80, 200])
def test_the_core_equals_the_reference(method, asystole_uv):
    random = np.random.default_rng(asystole_uv)
    fading = np.interp(np.arange(15_000), [0, 6000, 10_000, 13_000, 15_000], [1, 1, 0.05, 0.2, 1])
    samples = (synthetic.fibrillation(60) * fading).astype(np.int16)
    for at in [2748, 2999, 3249, 3498, *random.integers(3500, 15_000, 8)]:
        samples[at : at + random.choice([1, 2, 3, 70, 300])] = INVALID
    spans = [Span(5300, 5700, Mark.MOTION), Span(5400, 5500, Mark.COMPRESSIONS | Mark.LEAD_OFF)]

    def analyse(part):
        return run_reference(method, part, ROUNDED, asystole_uv=asystole_uv)

    wanted, stands = run_cycle(analyse, samples, spans)
    detector = load_detector(method, asystole_uv=asystole_uv)
    results = detector.monitor([samples], NO_RAILS, spans)
    assert np.array_equal(results["end"], wanted.at + 1)
    assert np.array_equal(results["reason"], wanted.values[:, 1])
    assert np.array_equal(results["rate_bpm"], wanted.values[:, 6])
    assert stands.any() and np.array_equal(detector.shock_stands(samples, NO_RAILS, spans), stands)


@pytest.mark.parametrize(("limit", "is_asystole"), [(80, False), (200, True)])
def test_the_limit_decides_on_fine_fibrillation(limit, is_asystole):
    fine = synthetic.fibrillation(10, amplitude_uv=140)
    (result,) = load_detector(asystole_uv=limit).answer_strips(fine[np.newaxis])
    assert (result["advice"] == Advice.ASYSTOLE) == is_asystole


@pytest.mark.parametrize(("method", "limit"), [("advisor", 79), ("rules", 201), ("tci", 100)])
def test_a_limit_that_cannot_be_kept_is_refused(method, limit):
    with pytest.raises(ShockableError, match="--asystole"):
        load_detector(method, asystole_uv=limit)
