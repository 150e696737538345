from dataclasses import replace

import numpy as np
import pytest
import torch
from pytest import approx
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier

from shockable.errors import ShockableError
from shockable.methods import published
from shockable.methods.detector import Advice
from shockable.parallel import map_with_progress
from shockable.records import synthetic
from shockable.training.published import cnn, export, fitting, train
from shockable.training.published.examples import Material, WeightedRows, balanced_examples
from shockable.training.published.settings import WAVELET_CLASSIFIERS, parse_settings
from shockable.training.published.tuning import _patient_groups, choose_threshold

RANDOM = np.random.default_rng(0)
ROWS, UNSEEN = RANDOM.normal(size=(2, 300, 6))
TRUTH = ROWS[:, 0] * ROWS[:, 1] + ROWS[:, 2] + RANDOM.normal(0, 0.3, 300) > 0.5


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("forest", {"trees": "10"}),
        ("forest", {"trees": "10", "window": "3", "overlap": "no", "goal": "sp95"}),
        ("forest", {"trees": "10", "window": "5", "goal": "se95"}),
        ("mlp", {"epochs": "100"}),
        ("cnn", {}),
        ("cnn", {"optimiser": "paper", "epochs": "20"}),
        *(("wavelet", {"classifier": name}) for name in WAVELET_CLASSIFIERS),
    ],
)
def test_each_variant_learns_synthetic_rhythms(patients, tmp_path, method, options):
    train(method, patients, tmp_path / "model", 0, None, options)
    detector = published.load(method, model=tmp_path / "model")
    results = detector.answer_strips(
        np.stack([synthetic.sinus(10, 9), synthetic.fibrillation(10, 9)])
    )
    assert results["score"][0] < results["score"][1]
    if "goal" not in options:
        assert list(results["advice"]) == [Advice.NO_SHOCK, Advice.SHOCK]
    assert detector.shortest_s == float(options.get("window", detector.shortest_s))


@pytest.mark.parametrize(
    ("method", "options"), [("forest", {"trees": "5"}), ("cnn", {"epochs": "1"})]
)
def test_only_the_seed_and_the_kept_folds_shape_a_model(patients, tmp_path, method, options):
    def made(records, seed):
        train(method, records, tmp_path / "model", seed, 4, options)
        return (tmp_path / "model").read_bytes()

    mislabelled = [*patients[:4], replace(patients[4], rhythm=patients[4].rhythm[::-1])]
    assert made(patients, 1) == made(mislabelled, 1) != made(patients, 2)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("tci", {}, "choose from forest"),
        ("forest", {"window": "4"}, "choose from 8, 5, 3"),
        ("forest", {"classifier": "knn"}, "no option 'classifier'"),
        ("forest", {"trees": "0"}, "a count from 1"),
        ("wavelet", {"trees": "5"}, "means nothing to cubic-svm"),
    ],
)
def test_bad_options_are_refused(patients, tmp_path, method, options, message):
    with pytest.raises(ShockableError, match=message):
        train(method, patients, tmp_path / "model", 0, None, options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("count", [0, 1])
def test_too_few_patients_are_refused(patients, tmp_path, count):
    with pytest.raises(ShockableError, match="give 2 or more"):
        train("wavelet", patients[:count], tmp_path / "model", options={"augment": "no"})


def material(record, shockable, other):
    truth = np.arange(shockable + other) < shockable
    return Material(record, np.zeros((len(truth), 1)), truth, [])


def test_classes_and_patients_weigh_the_same(patients):
    examples = balanced_examples([material(patients[0], 60, 900), material(patients[1], 0, 100)])
    weights = [part.sum() for part in np.split(examples.weights, [60, 960])]
    assert weights == approx([530, 265, 265])


def test_a_patient_stays_in_one_tuning_group(patients):
    materials = [material(record, 5, 5) for record in patients * 2]
    names = [{each.record.patient for each in group} for group in _patient_groups(materials, 0)]
    assert sorted(name for group in names for name in group) == [p.patient for p in patients]


def test_threshold_goals():
    scores = np.r_[np.linspace(0, 0.6, 1000), np.linspace(0.4, 1, 1000) - 1e-4]  # no ties
    truth = np.arange(2000) >= 1000
    assert (scores[truth] > choose_threshold(truth, scores, "se95")).mean() == 0.951
    assert (scores[~truth] <= choose_threshold(truth, scores, "sp95")).mean() == 0.951
    assert choose_threshold(truth, scores, "balanced") == approx(0.5, abs=0.002)


@pytest.mark.parametrize("name", ["forest", "bagged-trees", "tree"])
def test_exported_trees_equal_the_library(name):
    fitted = fitting.make_trees(name, 2, 15, 0).fit(ROWS, TRUTH)
    tree = getattr(fitted, "estimators_", [fitted])[0].tree_
    rows = np.vstack([UNSEEN, np.tile(tree.threshold[:, None], 6)])  # and right on the limits
    assert export.from_trees(fitted)(rows) == approx(fitted.predict_proba(rows)[:, 1], abs=1e-6)


def test_exported_boosting_equals_the_library():
    fitted = fitting.make_trees("rusboost", 0.1, 15, 0).fit(ROWS, TRUTH)
    expected = fitted.decision_function(UNSEEN) / 4 + 0.5
    assert export.from_trees(fitted)(UNSEEN) == approx(expected, abs=1e-5)


@pytest.mark.filterwarnings("error")
def test_fits_side_by_side_run_out_of_epochs_quietly_and_equal_one_alone(monkeypatch):
    monkeypatch.setenv("SHOCKABLE_JOBS", "4")
    examples = WeightedRows(ROWS, TRUTH, np.ones(len(ROWS)))
    settings = parse_settings("mlp", {"epochs": "2"})

    def scores(seed):
        return fitting.fit(examples, settings, 0.1, seed)(UNSEEN)

    assert (np.array(map_with_progress(scores, [0] * 20, "fitting")) == scores(0)).all()


@pytest.mark.parametrize("name", ["cubic-svm", "gaussian-svm"])
def test_exported_svms_equal_the_library(name):
    fitted = fitting.make_svm(name, 1, 6).fit(ROWS, TRUTH)
    expected = expit(fitted.decision_function(UNSEEN))
    assert export.from_svm(fitted)(UNSEEN) == approx(expected, abs=1e-5)


@pytest.mark.filterwarnings("ignore:Stochastic Optimizer")
def test_the_other_exports_equal_the_library():
    perceptron = fitting.make_perceptron(0.01, 20, 0).fit(ROWS, TRUTH)
    linear = LogisticRegression().fit(ROWS, TRUTH)
    for ours, theirs in (
        (export.from_perceptron(perceptron), perceptron),
        (export.from_linear(linear), linear),
        (export.from_neighbours(ROWS, TRUTH, 10), KNeighborsClassifier(10).fit(ROWS, TRUTH)),
    ):
        assert ours(UNSEEN) == approx(theirs.predict_proba(UNSEEN)[:, 1], abs=1e-5)


def test_the_network_has_the_printed_layers_and_exports_exactly():
    network, rows = cnn.build_network(0), RANDOM.normal(size=(5, 500))
    values, shapes = torch.tensor(rows, dtype=torch.float32)[:, None, None], []
    for layer in network:
        values = layer(values).detach()
        if not isinstance(layer, torch.nn.LeakyReLU | torch.nn.Flatten):
            shapes.append(tuple(values[0].squeeze().shape))
    assert shapes == [
        *[(3, 496), (3, 248), (5, 244), (5, 122), (10, 118), (10, 59), (10, 56), (10, 28)],
        *[(10,), (5,), (2,)],
    ]
    assert cnn.export_network(network)(rows) == approx(values.softmax(1)[:, 1].numpy(), abs=1e-5)


def test_augmentation_moves_mean_and_deviation_by_up_to_a_tenth():
    varied = cnn.rescaled_segments(np.tile([-1.0, 1.0], (2000, 250)), np.random.default_rng(0))
    for values, centre in ((varied.mean(axis=1), 0), (varied.std(axis=1), 1)):
        assert (values.min(), values.max()) == approx((centre - 0.1, centre + 0.1), abs=0.002)
