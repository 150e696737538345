import os
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def physionet():
    """The folder that holds cudb, vfdb, mitdb and nstdb. CI may not skip for want of it."""
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "shockable"
    places = [os.environ.get("SHOCKABLE_DATA"), CHECKOUT.parent / "shared" / "physionet", cache]
    for place in filter(None, places):
        if all((Path(place) / name).is_dir() for name in ("cudb", "vfdb", "mitdb", "nstdb")):
            return Path(place)
    hint = "no databases: run `shockable fetch cudb vfdb mitdb nstdb`, or set SHOCKABLE_DATA"
    if os.environ.get("CI"):
        pytest.fail(hint)
    pytest.skip(hint)


@pytest.fixture
def graz(physionet):
    folder = physionet.parent / "arrests" / "graz"
    if not folder.is_dir():
        pytest.skip("the defibrillators' exports are not beside the databases")
    return folder
