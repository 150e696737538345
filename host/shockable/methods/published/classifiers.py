"""Runs the trained classifiers from plain arrays, so that no training library is needed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from scipy.special import expit

from shockable.features.windows import Floats

Arrays = Mapping[str, NDArray[Any]]

LEAF = -1
LEAKY_SLOPE = 0.01
_ROWS_AT_ONCE = 128


@dataclass(frozen=True, eq=False)
class Classifier:
    kind: str
    """A key of KINDS."""
    arrays: Arrays

    def __call__(self, rows: Floats) -> Floats:
        """From 0 to 1 for each row; higher favours a shock."""
        if "centre" in self.arrays:
            rows = squash(rows, self.arrays["centre"], self.arrays["spread"])
        return KINDS[self.kind](self.arrays, rows)


def squash(rows: Floats, centre: NDArray[Any], spread: NDArray[Any]) -> Floats:
    """Linear in the bulk and logarithmic in the tails, which are long for most features."""
    return np.asarray(np.arcsinh((rows - centre) / spread))


def _trees(arrays: Arrays, rows: Floats) -> Floats:
    """Nodes lie breadth first, tree after tree; `value` is a split's limit or a leaf's score.

    The k-th split of a tree has the children 2k + 1 and 2k + 2, so a file holds no links.
    """
    feature, value, sizes = arrays["feature"], arrays["value"], arrays["sizes"].astype(np.intp)
    splits = feature != LEAF
    if sizes.min() < 1 or sizes.sum() != len(feature) or feature.min() < LEAF:
        raise ValueError("the nodes do not make up the trees")
    roots, before = np.cumsum(sizes) - sizes, np.cumsum(splits) - splits
    left = np.repeat(roots - 2 * before[roots], sizes) + 2 * before + 1
    inside = (left > np.arange(len(left))) & (left + 1 < np.repeat(roots + sizes, sizes))
    if not inside[splits].all() or feature.max() >= rows.shape[1] or value.shape != feature.shape:
        raise ValueError("a split leads nowhere")

    values = rows.astype(np.float32)  # as scikit-learn compares them
    nodes = np.tile(roots, len(rows))
    moving = np.flatnonzero(splits[nodes])
    while len(moving):
        at = nodes[moving]
        nodes[moving] = left[at] + (values[moving // len(roots), feature[at]] > value[at])
        moving = moving[splits[nodes[moving]]]
    return np.asarray(value[nodes].reshape(len(rows), -1).mean(axis=1, dtype=np.float64))


def _layers(arrays: Arrays, prefix: str) -> list[tuple[NDArray[Any], NDArray[Any]]]:
    count = sum(name.startswith(f"{prefix}_weight") for name in arrays)
    return [(arrays[f"{prefix}_weight{n}"], arrays[f"{prefix}_bias{n}"]) for n in range(count)]


def _dense(arrays: Arrays, rows: NDArray[Any], slope: float = 0.0) -> Floats:
    """Rectified layers, then one logistic output. With no hidden layer it is a linear model."""
    *hidden, (weight, bias) = _layers(arrays, "dense")
    for hidden_weight, hidden_bias in hidden:
        rows = rows @ hidden_weight + hidden_bias
        rows = np.maximum(rows, slope * rows)
    return np.asarray(expit(np.squeeze(rows @ weight + bias, axis=1).astype(np.float64)))


def _convolutional(arrays: Arrays, rows: Floats) -> Floats:
    maps = rows.astype(np.float32)[:, None]  # by row, channel and time
    for weight, bias in _layers(arrays, "convolution"):
        filters, _, taps = weight.shape
        shifted = sliding_window_view(maps, maps.shape[2] - taps + 1, axis=2)
        maps = weight.reshape(filters, -1) @ shifted.reshape(len(rows), -1, shifted.shape[3])
        # Pooling first gives the same result, with half the values to rectify.
        maps = np.maximum(maps[..., :-1:2], maps[..., 1::2]) + bias[:, None]
        maps = np.maximum(maps, LEAKY_SLOPE * maps)
    return _dense(arrays, maps.reshape(len(rows), -1), LEAKY_SLOPE)


def _cubic_svm(arrays: Arrays, rows: Floats) -> Floats:
    base = rows @ (arrays["gamma"] * arrays["vectors"].astype(np.float64)).T + 1
    return np.asarray(expit((base * base * base) @ arrays["weights"] + arrays["bias"]))


def _gaussian_svm(arrays: Arrays, rows: Floats) -> Floats:
    kernel = np.exp(-arrays["gamma"] * cdist(rows, arrays["vectors"], "sqeuclidean"))
    return np.asarray(expit(kernel @ arrays["weights"] + arrays["bias"]))


def _neighbours(arrays: Arrays, rows: Floats) -> Floats:
    count = int(arrays["count"].item())
    if count < 1 or len(arrays["labels"]) != len(arrays["vectors"]):
        raise ValueError("the neighbours lack labels")
    nearest = cdist(rows, arrays["vectors"], "sqeuclidean").argpartition(count - 1, axis=1)
    return np.asarray(arrays["labels"][nearest[:, :count]].mean(axis=1))


def _in_batches(run: Callable[[Arrays, Floats], Floats]) -> Callable[[Arrays, Floats], Floats]:
    return lambda arrays, rows: np.concatenate(
        [run(arrays, rows[at : at + _ROWS_AT_ONCE]) for at in range(0, len(rows), _ROWS_AT_ONCE)]
    )


KINDS: dict[str, Callable[[Arrays, Floats], Floats]] = {
    "trees": _trees,
    "dense": _dense,
    "convolutional": _in_batches(_convolutional),
    "cubic-svm": _in_batches(_cubic_svm),
    "gaussian-svm": _in_batches(_gaussian_svm),
    "neighbours": _in_batches(_neighbours),
}
