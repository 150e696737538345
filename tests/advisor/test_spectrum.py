import numpy as np
import pytest

from shockable.methods.detector import Advice
from shockable.methods.registry import load_detector
from shockable.records import synthetic


def rates_beside_shocks(*parts, method="advisor"):
    rows = load_detector(method).monitor(parts)
    return rows["rate_bpm"][rows["advice"] == Advice.SHOCK]


@pytest.mark.parametrize("method", ["advisor", "net"])
@pytest.mark.parametrize("rate_bpm", [200, 230, 260, 300])
def test_a_tachycardias_rate_is_within_a_step(method, rate_bpm):
    rates = rates_beside_shocks(synthetic.vt(15, rate_bpm=rate_bpm), method=method)
    assert len(rates) and np.abs(rates - float(rate_bpm)).max() <= 22.5


@pytest.mark.parametrize("amplitude_uv", [260, 2000])
@pytest.mark.parametrize("rate_bpm", [240, 310, 400])
def test_the_rate_of_fibrillation_does_not_depend_on_its_size(rate_bpm, amplitude_uv):
    rhythm = synthetic.fibrillation(20, rate_bpm=rate_bpm, amplitude_uv=amplitude_uv)
    assert np.median(rates_beside_shocks(rhythm)) == pytest.approx(rate_bpm, rel=0.1)


def test_the_rate_follows_a_change_within_6_s():
    rates = rates_beside_shocks(synthetic.vt(15, rate_bpm=225), synthetic.vt(6, rate_bpm=315))
    assert rates[[-7, -1]] == pytest.approx([225, 315], abs=23)
