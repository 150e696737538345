"""Each classifier of the papers, as scikit-learn builds it."""

from typing import Any

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from shockable.features.windows import Floats
from shockable.methods.published.classifiers import Classifier, squash
from shockable.parallel import libraries_muted
from shockable.training.published import export
from shockable.training.published.examples import WeightedRows
from shockable.training.published.settings import Settings

STRENGTHS: dict[str, tuple[float, ...]] = {
    "forest": (3, 20),  # fewest windows in a leaf
    "bagged-trees": (3, 20),
    "tree": (3, 20),
    "rusboost": (0.1,),  # learning rate
    "mlp": (0.003, 0.03, 0.3),  # L2 penalty
    "cnn": (0.01,),  # weight decay
    "cubic-svm": (0.01, 0.1, 1),  # C
    "gaussian-svm": (0.3, 3),
    "logistic": (0.1, 10),
    "lda": (0.01,),  # shrinkage
    "knn": (10, 100),  # neighbours
}
"""The one setting of each classifier that tuning chooses, and its candidates."""

MLP_LAYERS = (32, 16)
_FEATURES_A_SPLIT = 5
_MOST_STORED_WINDOWS = 12_000  # an SVM's time grows with the square of this


def fit(examples: WeightedRows, settings: Settings, strength: float, seed: int) -> Classifier:
    name, seed = settings.classifier, seed % 2**32
    if name == "cnn":
        from shockable.training.published.cnn import fit_network

        return fit_network(examples, settings, strength, seed)
    if name in ("forest", "bagged-trees", "tree", "rusboost"):
        trees = make_trees(name, strength, int(settings.options["trees"]), seed)
        return export.from_trees(_fitted(trees, examples.rows, examples))

    scaling = fit_scaling(examples.rows)
    if name in ("cubic-svm", "gaussian-svm", "knn", "lda"):
        examples = _thinned(examples, seed)
    rows = squash(examples.rows, **scaling)
    if name == "knn":
        fitted = export.from_neighbours(rows, examples.shockable, int(strength))
    elif name == "lda":
        discriminant = LinearDiscriminantAnalysis("lsqr", shrinkage=strength, priors=[0.5, 0.5])
        fitted = export.from_linear(discriminant.fit(rows, examples.shockable))
    elif name == "logistic":
        regression = LogisticRegression(C=strength, max_iter=1000)
        fitted = export.from_linear(_fitted(regression, rows, examples))
    elif name == "mlp":
        perceptron = make_perceptron(strength, int(settings.options["epochs"]), seed)
        fitted = export.from_perceptron(_fitted(perceptron, rows, examples))
    else:
        fitted = export.from_svm(_fitted(make_svm(name, strength, rows.shape[1]), rows, examples))
    return Classifier(fitted.kind, {**fitted.arrays, **scaling})


def fit_scaling(rows: Floats) -> dict[str, Floats]:
    """The arguments of `squash`."""
    low, centre, high = np.percentile(rows, [10, 50, 90], axis=0)
    return {"centre": centre, "spread": np.where(high > low, (high - low) / 2, 1.0)}


def make_trees(name: str, strength: float, trees: int, seed: int) -> Any:
    if name == "rusboost":
        from imblearn.ensemble import RUSBoostClassifier

        learner = DecisionTreeClassifier(max_leaf_nodes=21)
        return RUSBoostClassifier(
            learner, n_estimators=trees, learning_rate=strength, random_state=seed
        )
    if name == "tree":
        return DecisionTreeClassifier(
            max_leaf_nodes=101, min_samples_leaf=int(strength), random_state=seed
        )
    return RandomForestClassifier(
        trees,
        criterion="entropy",
        min_samples_leaf=int(strength),
        max_features=_FEATURES_A_SPLIT if name == "forest" else None,
        max_samples=2 / 3,
        random_state=seed,
    )


def make_perceptron(penalty: float, epochs: int, seed: int) -> Any:
    return MLPClassifier(MLP_LAYERS, alpha=penalty, max_iter=epochs, random_state=seed)


def make_svm(name: str, cost: float, features: int) -> Any:
    kernel = "poly" if name == "cubic-svm" else "rbf"
    return SVC(C=cost, kernel=kernel, degree=3, coef0=1, gamma=2 / features)


def _fitted(estimator: Any, rows: Floats, examples: WeightedRows) -> Any:
    with libraries_muted:
        return estimator.fit(rows, examples.shockable, sample_weight=examples.weights)


def _thinned(examples: WeightedRows, seed: int) -> WeightedRows:
    """A draw that favours the heavy windows, which leaves out mostly the abundant easy ones."""
    chance = np.minimum(1, examples.weights * _MOST_STORED_WINDOWS / len(examples.weights))
    kept = np.random.default_rng(seed).random(len(chance)) < chance
    weights = examples.weights[kept] / chance[kept]
    return WeightedRows(examples.rows[kept], examples.shockable[kept], weights / weights.mean())
