"""The fixtures are those that the release made, and its stored features still open."""

import hashlib
import shutil
from pathlib import Path

import numpy as np
import pytest

from release.frozen import feature_values
from release.likeness import assert_holds

SHA256_OF_THE_SUMS = "d6d1753f4e327f1e2c92749bd42f1a9714c4bf158cd751c907b7cf217b188b28"


def sha256(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def test_no_fixture_has_changed():
    assert sha256("SHA256SUMS") == SHA256_OF_THE_SUMS
    for line in Path("SHA256SUMS").read_text().splitlines():
        digest, name = line.split()
        assert sha256(name) == digest, name


@pytest.mark.parametrize("cache", [False, True])
def test_features_keep_their_values_and_their_cache(tmp_path, cache):
    folder = shutil.copytree("feature_cache", tmp_path / "shockable" / "features")
    entries = {path: path.stat().st_ino for path in folder.iterdir()}
    values = feature_values(cache)
    with np.load("features.npz") as released:
        for name in released.files:
            np.testing.assert_allclose(values[name], released[name], 1e-6, 1e-9, err_msg=name)
    assert {path: path.stat().st_ino for path in folder.iterdir()} == entries


@pytest.mark.parametrize(
    "now",
    [
        {"rows": [{"name": "a", "n": 1}], "time": 2.0},
        {"rows": [{"name": "a", "n": 2}], "time": 2.0, "ends": [1]},
        {"rows": [{"name": "b", "n": 1}], "time": 2.0, "ends": [1]},
        {"rows": [{"name": "a", "n": 1}], "time": "2", "ends": [1]},
        {"rows": [{"name": "a", "n": 1}], "time": 2.0, "ends": [1, 2]},
    ],
)
def test_the_comparison_allows_additions_and_nothing_else(now):
    released = {"rows": [{"name": "a", "n": 1}], "time": 1.0, "ends": [1]}
    grown = {"rows": [{"name": "b"}, {"name": "a", "n": 1, "m": 0}], "time": 3.0, "ends": [1]}
    assert_holds(grown, released, ["time"])
    with pytest.raises(AssertionError):
        assert_holds(now, released, ["time"])
