"""The four methods that learn: what each shows its classifier, and loading one from a file."""

from functools import partial
from pathlib import Path

import numpy as np

from shockable.errors import ShockableError
from shockable.features import db6_denoised, z_scored
from shockable.features.sets import FEATURE_SETS
from shockable.features.windows import SECOND, Floats
from shockable.methods.published.detector import WindowDetector
from shockable.methods.published.model_file import PublishedModel, malformed, read_published_model
from shockable.records.signal import Samples

WINDOWS_S = {"forest": (8, 5, 3), "mlp": (8,), "cnn": (2,), "wavelet": (2,)}
"""The lengths that each paper tries, its best first."""


def inputs(method: str, windows: Samples, mains_hz: int, cache: bool) -> Floats:
    """A row for the classifier from each raw window."""
    if method == "cnn":
        return z_scored(db6_denoised(windows))
    return FEATURE_SETS[method].extract(windows, mains_hz, cache=cache)


def load(method: str, path: Path, mains_hz: int) -> WindowDetector:
    model, sha256 = read_published_model(path)
    if model.method not in WINDOWS_S:
        raise malformed(path)
    if model.method != method:
        raise ShockableError(
            f"{path}: a model of {model.method}, not of {method}; give --method {model.method}"
        )
    if model.window_s not in WINDOWS_S[method] or not _runs(model):
        raise malformed(path)
    return WindowDetector(
        name=method,
        window_s=model.window_s,
        step_s=model.step_s,
        inputs=partial(inputs, method),
        classify=model.classifier,
        threshold=model.threshold,
        mains_hz=mains_hz,
        model_file=path,
        model_hash=sha256,
    )


def _runs(model: PublishedModel) -> bool:
    """Whether the arrays fit each other and the method's inputs, which a trial shows."""
    feature_set = FEATURE_SETS.get(model.method)
    width = len(feature_set.columns) if feature_set else model.window_s * SECOND
    try:
        with np.errstate(all="raise", under="ignore"):
            return all(
                (scores := model.classifier(np.eye(rows, width))).shape == (rows,)
                and bool(((scores >= 0) & (scores <= 1)).all())
                for rows in (1, 3)
            )
    except (ArithmeticError, LookupError, MemoryError, TypeError, ValueError):
        return False
