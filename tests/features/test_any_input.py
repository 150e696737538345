"""What holds for every public function: shapes, gaps, flat windows and short ones."""

import numpy as np
import pytest
from pytest import approx

from shockable import features
from shockable.errors import ShockableError
from shockable.features.sets import FEATURE_SETS, VERSION
from shockable.records import synthetic
from shockable.records.signal import INVALID

OTHERS = ("extract", "three_band_merge", "three_band_split")
FUNCTIONS = {name: getattr(features, name) for name in features.__all__ if name not in OTHERS}
FUNCTIONS |= {f"{name} set": each.extract for name, each in FEATURE_SETS.items()}
pytestmark = pytest.mark.filterwarnings("error")
each_function = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)

ECGS = np.stack(
    [synthetic.sinus(3), synthetic.fibrillation(3), synthetic.vt(3), synthetic.vt(3, 1)]
)


@each_function
def test_flat_and_invalid_windows_are_alike_and_finite(function):
    flat = function(np.zeros(750))
    assert np.isfinite(flat).all()
    assert np.array_equal(function(np.full(750, np.nan)), flat)
    assert np.array_equal(function(np.full(750, INVALID, np.int16)), flat)
    if function is not features.renyi_entropy:
        assert np.array_equal(function(np.full(750, 1234.567)), flat)


@each_function
def test_extreme_windows_are_finite(function):
    spike, step = np.eye(1, 750, 749)[0], np.arange(750) > 0
    rails = (-1) ** np.arange(750)
    assert np.isfinite(function(32767 * np.stack([spike, -spike, step, rails]))).all()


@each_function
def test_a_gap_holds_the_value_before_it(function):
    held, broken = ECGS[1].astype(float), ECGS[1].copy()
    held[:5], held[100:120] = held[5], held[99]
    broken[:5] = broken[100:120] = INVALID
    assert np.array_equal(function(broken), function(held))


@each_function
def test_a_batch_equals_its_windows_alone(function):
    alone = np.array([function(ecg) for ecg in ECGS])
    assert function(ECGS) == approx(alone, rel=1e-5, abs=1e-6)
    assert function(ECGS.reshape(2, 2, -1)).shape == (2, 2, *alone.shape[1:])
    assert function(ECGS[:0]).shape == (0, *alone.shape[1:])


@each_function
def test_the_input_is_left_alone(function):
    ecgs = ECGS.astype(float)
    function(ecgs)
    assert np.array_equal(ecgs, ECGS)


@each_function
def test_an_empty_window_is_refused(function):
    with pytest.raises(ShockableError, match="too short"):
        function([])


def test_extract_names_each_column():
    ecg = synthetic.fibrillation(8)
    forest, mlp = features.extract("forest", ecg), features.extract("mlp", ecg)
    assert (len(forest), len(mlp), len(features.extract("wavelet", ecg[:500]))) == (17, 36, 21)
    for name in ("complexity", "leakage", "time_delay", "kurtosis", "hilb", "sample_entropy"):
        assert forest[name] == getattr(features, name)(features.notch_filtered(ecg))
    for name in ("tci", "tcsc", "ste", "mea", "mav", "leakage", "psr", "hilb", "sample_entropy"):
        assert mlp[name] == getattr(features, name)(features.smoothed(ecg))
    with pytest.raises(ShockableError, match="choose from forest"):
        features.extract("cnn", ecg)


def test_values_change_only_with_the_version():
    """Shipped models and cached features rest on these. If they move, raise VERSION and retrain."""
    time = np.arange(2000) / 250
    ecg = np.rint(700 * np.sin(20 * time + 3 * np.sin(2.1 * time)) + 300 * np.sin(71 * time) ** 5)
    sums = [
        np.arcsinh(each.extract(ecg[:500] if name == "wavelet" else ecg)).sum()
        for name, each in FEATURE_SETS.items()
    ]
    assert (VERSION, sums) == (1, approx([42.60141, 79.95759, 9.16450], abs=1e-4))
