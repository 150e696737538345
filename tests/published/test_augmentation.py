from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from scoring.synthetic_records import write_noise
from shockable.errors import ShockableError
from shockable.scoring.rhythm import Rhythm
from shockable.training.artefacts import hiss
from shockable.training.published import train, tuning
from shockable.training.published.augmentation import make_windows, with_made_windows
from shockable.training.published.examples import WeightedRows, prepare
from shockable.training.published.settings import parse_settings

QUICK = {"trees": "5"}


def test_made_windows_weigh_as_much_as_real_ones_within_each_class():
    real = WeightedRows(np.zeros((3, 1)), np.array([True, False, False]), np.array([1.5, 1.0, 0.5]))
    made = [(np.ones((4, 1)), np.full(4, True)), (np.ones((1, 1)), np.full(1, False))]
    assert with_made_windows(real, made).weights == approx([2, 4 / 3, 2 / 3, 0.5, 0.5, 0.5, 0.5, 2])


@pytest.mark.parametrize("method", ["forest", "cnn"])
def test_made_windows_are_of_both_classes_and_shaped_as_real_ones(patients, method):
    settings = parse_settings(method, {})
    materials = prepare(patients[:1], settings)
    rows, shockable = make_windows(materials, settings, hiss, np.random.default_rng(0))
    assert rows.shape == (len(shockable), materials[0].rows.shape[1])
    assert np.isfinite(rows).all()
    assert 0.1 < shockable.mean() < 0.9


def test_no_window_is_made_from_a_patient_whom_the_model_is_tuned_on(
    patients, tmp_path, monkeypatch
):
    """Each made row carries its patient's fold, where a real row would have a feature."""
    mark, fitted_on, checked = -1000, [], []
    fit, strip_scores = tuning.fit, tuning._strip_scores

    def marked(materials, *_):
        marks = [mark - each.record.fold for each in materials]
        width = materials[0].rows.shape[1]
        return np.tile(np.c_[marks], width).astype(float), np.zeros(len(marks), bool)

    def noting_fit(examples, *rest):
        classifier = fit(examples, *rest)
        fitted_on.append((classifier, {mark - row[0] for row in examples.rows if row[0] <= mark}))
        return classifier

    def checking_scores(classifier, materials):
        seen = next(folds for each, folds in fitted_on if each is classifier)
        checked.append(seen == set(range(5)) - {each.record.fold for each in materials})
        return strip_scores(classifier, materials)

    monkeypatch.setenv("SHOCKABLE_JOBS", "1")
    monkeypatch.setattr(tuning, "make_windows", marked)
    monkeypatch.setattr(tuning, "fit", noting_fit)
    monkeypatch.setattr(tuning, "_strip_scores", checking_scores)
    train("forest", patients, tmp_path / "model", 0, None, QUICK)
    assert len(checked) >= 3 and all(checked)
    assert fitted_on[-1][1] == set(range(5))


@pytest.mark.parametrize("augment", ["yes", "no"])
def test_the_model_says_what_was_added(patients, tmp_path, augment):
    model = train("forest", patients, tmp_path / "model", 0, None, QUICK | {"augment": augment})
    assert (model.training["made_windows"] > 0) == (augment == "yes")
    assert model.training["recorded_noise"] == (augment == "yes")


def test_patients_with_no_organised_rhythm_give_no_made_windows(patients):
    settings = parse_settings("forest", {})
    arrest = replace(patients[0], rhythm=np.full(15000, Rhythm.FIBRILLATION, np.uint8))
    rows, _ = make_windows(prepare([arrest], settings), settings, hiss, np.random.default_rng(0))
    assert len(rows) == 0


def test_noise_that_would_go_unused_is_refused(patients, tmp_path):
    with pytest.raises(ShockableError, match="leave out --noise"):
        train("forest", patients, tmp_path / "model", 0, None, {"augment": "no"}, tmp_path)


def test_noise_must_last_30_s(patients, tmp_path):
    short, enough = (write_noise(tmp_path / f"noise{s}", s) for s in (29, 30))
    with pytest.raises(ShockableError, match=r"noise29.bw: too short to train on; give 30 s"):
        train("forest", patients, tmp_path / "model", 0, None, QUICK, short)
    model = train("forest", patients, tmp_path / "model", 0, None, QUICK, enough)
    assert model.training["recorded_noise"]
