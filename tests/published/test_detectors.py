import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from shockable import features
from shockable.errors import ShockableError
from shockable.methods import published
from shockable.methods.detector import Advice, Reason
from shockable.methods.published.detector import WindowDetector
from shockable.methods.published.model_file import read_published_model
from shockable.methods.published.single_feature import RULES
from shockable.records import synthetic
from shockable.records.signal import INVALID

pytestmark = pytest.mark.filterwarnings("error")
each_method = pytest.mark.parametrize("method", published.NAMES)
FIBRILLATION = synthetic.fibrillation(10)


def answer(detector, *strips, **keywords):
    return detector.answer_strips(np.stack(strips).astype(np.int16), **keywords)


def hum(hz):
    return np.sin(2 * np.pi * hz / 250 * np.arange(2500))


def scripted(window_s=2, step_s=2, threshold=0.5):
    """Scores each window by its first sample, in thousandths."""
    return WindowDetector(
        name="scripted",
        window_s=window_s,
        step_s=step_s,
        inputs=lambda windows, mains_hz, cache: windows[:, :1] / 1000,
        classify=lambda rows: rows[:, 0],
        threshold=threshold,
        mains_hz=60,
    )


@each_method
def test_fibrillation_is_shocked_and_sinus_rhythm_is_not(method):
    results = answer(published.load(method), FIBRILLATION, synthetic.sinus(10, rate_bpm=60))
    assert list(results["advice"]) == [Advice.SHOCK, Advice.NO_SHOCK]
    assert results["score"][0] > 0 > results["score"][1]
    assert list(results["end"]) == [2500, 2500]


@each_method
def test_flat_or_invalid_signal_is_never_shocked(method):
    gappy = FIBRILLATION.copy()
    gappy[::15] = INVALID
    cases = [
        (np.zeros(2500), Advice.ASYSTOLE, Reason.LOW_AMPLITUDE),
        (np.full(2500, 3000), Advice.ASYSTOLE, Reason.LOW_AMPLITUDE),
        (synthetic.asystole(10), Advice.ASYSTOLE, Reason.LOW_AMPLITUDE),
        (FIBRILLATION // 20, Advice.ASYSTOLE, Reason.LOW_AMPLITUDE),
        (100 * hum(60), Advice.ASYSTOLE, Reason.LOW_AMPLITUDE),
        # The notch takes a moment to settle, so the first second is not flat.
        (900 * hum(60), Advice.NO_SHOCK, Reason.LOW_AMPLITUDE),
        (np.r_[FIBRILLATION[:750], np.zeros(1750)], Advice.NO_SHOCK, Reason.LOW_AMPLITUDE),
        (900 * hum(50), Advice.NOISE, Reason.HUM),
        (np.full(2500, INVALID), Advice.NOISE, Reason.INVALID),
        (gappy, Advice.NOISE, Reason.INVALID),
        (np.sign(FIBRILLATION) * 5000, Advice.NOISE, Reason.SATURATION),
    ]
    strips, advice, reasons = zip(*cases, strict=True)
    results = answer(published.load(method), *strips, rails_uv=(-5000, 5000))
    assert (tuple(results["advice"]), tuple(results["reason"])) == (advice, reasons)
    assert np.isnan(results["score"]).all()


@each_method
def test_a_short_strip_gets_no_answer(method):
    detector = published.load(method)
    length = int(250 * detector.shortest_s)
    assert answer(detector, FIBRILLATION[: length - 1])["advice"][0] == Advice.NO_ANSWER
    assert answer(detector, FIBRILLATION[:length])["reason"][0] == Reason.SCORE
    assert len(detector.monitor([FIBRILLATION[: length - 1]])) == 0
    assert len(detector.answer_strips(np.empty((0, 2500), np.int16))) == 0


@pytest.mark.parametrize("length", [500, 501, 749, 1001, 2499, 2625])
def test_a_strip_of_any_length_is_answered(length):
    assert answer(published.load("cnn"), synthetic.fibrillation(11)[:length])["advice"][0] == 1


def test_a_strip_scores_the_mean_of_its_windows():
    strip = FIBRILLATION.copy()
    strip[::500] = [900, 800, 700, 600, 100]
    assert answer(scripted(), strip)["score"][0] == approx(0.62 - 0.5)
    assert answer(scripted(window_s=8), strip)["score"][0] == approx(0.85 - 0.5)
    strip[2100:2200] = INVALID  # 4% of the strip, but a fifth of the last window, which drops out
    assert answer(scripted(), strip)["score"][0] == approx(0.75 - 0.5)


def test_a_flat_window_votes_against_a_shock():
    strip = FIBRILLATION.copy()
    strip[::500] = strip[:500] = 1000
    assert answer(scripted(), strip)["score"][0] == approx(0.8 - 0.5)


@pytest.mark.parametrize(("window_s", "step_s"), [(2, 2), (8, 1), (3, 3)])
@pytest.mark.parametrize("block", [77, 500, 9999])
def test_monitoring_is_the_same_in_any_blocks(window_s, step_s, block):
    ecg, detector = synthetic.fibrillation(13.3), scripted(window_s, step_s, threshold=0.1)
    results = detector.monitor(ecg[at : at + block] for at in range(0, len(ecg), block))
    ends = np.arange(250 * window_s, len(ecg) + 1, 250 * step_s)
    assert np.array_equal(results["end"], ends)
    assert results["score"] == approx(ecg[ends - 250 * window_s] / 1000 - 0.1, abs=1e-6)


def test_tci_shocks_unless_four_of_six_seconds_are_slow():
    time = np.arange(2000) / 250
    for fast_s, advice in ((3, Advice.NO_SHOCK), (4, Advice.SHOCK)):
        ecg = 800 * np.sin(2 * np.pi * np.where(time < fast_s, 5, 2) * time)
        assert (features.crossing_intervals(features.smoothed(ecg)) < 400).sum() == fast_s - 1
        assert answer(published.load("tci"), ecg)["advice"][0] == advice


def test_the_spectral_rule_needs_all_four_conditions():
    values = np.array([1.5, 0.18, 0.46, 0.08]) + np.vstack(
        [np.zeros(4), np.diag([1, 1, -1, 1]) / 9]
    )
    assert list(RULES["spectral"].classify(values) > 0.5) == [True, False, False, False, False]


def test_shipped_models_are_small_and_never_saw_their_fold():
    total = 0
    for method in published.LEARNED:
        for fold in (None, *range(5)):
            path = published.shipped_model(method, fold)
            model, sha256 = read_published_model(path)
            assert model.training["folds"] == [each for each in range(5) if each != fold]
            assert published.load(method, fold=fold).model_hash == sha256
            total += path.stat().st_size
    assert total < 5_000_000


def test_no_training_library_is_needed_to_run():
    program = (
        "import sys\n"
        "from shockable.records import synthetic; from shockable.methods import published\n"
        "for name in published.NAMES:\n"
        "    assert len(published.load(name).monitor([synthetic.vt(9)]))\n"
        "assert not {'torch', 'sklearn', 'imblearn'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    ("method", "keywords", "message"),
    [
        ("forest", {"fold": 5}, "no fold 5"),
        ("tci", {"model": published.shipped_model("mlp")}, "takes no model"),
        ("forest", {"model": published.shipped_model("mlp")}, "give --method mlp"),
        ("svm", {}, "no method"),
    ],
)
def test_bad_choices_are_refused(method, keywords, message):
    with pytest.raises(ShockableError, match=message):
        published.load(method, **keywords)
