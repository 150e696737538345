"""Tones and hum draw no shock whatever the weights, and do not hide fibrillation."""

import numpy as np
import pytest

from shockable.methods.detector import Advice
from shockable.methods.registry import CORE_METHODS, load_detector
from shockable.records import synthetic
from shockable.records.signal import INVALID, to_samples
from sweep_hum import SWEEPS, shocks, tone


@pytest.mark.parametrize("sweep", SWEEPS, ids=lambda sweep: f"{sweep.name} {sweep.hertz}")
def test_a_part_of_each_sweep_draws_no_shock(sweep):
    assert list(shocks(sweep, share=0.03)) == []


@pytest.mark.parametrize("lost_every", [25, 50])
@pytest.mark.parametrize("mains_hz", [50, 60])
@pytest.mark.parametrize("method", ["advisor", "net"])
def test_gaps_in_step_with_the_mains_draw_no_shock(method, mains_hz, lost_every):
    hums = to_samples(np.stack([tone(mains_hz, 1300, p, 2500) for p in np.arange(0, 3.2, 0.2)]))
    strips = np.concatenate([hums] * 5)
    for number, strip in enumerate(strips):
        strip[20 + number // len(hums) :: lost_every] = INVALID
    advice = load_detector(method, mains_hz=mains_hz).answer_strips(strips)["advice"]
    assert Advice.SHOCK not in advice


def advice_under_hum(method, mains_hz, hertz, peak_uv, lost_every=None):
    rhythms = np.stack([synthetic.fibrillation(10, seed, amplitude_uv=1200) for seed in range(4)])
    strips = to_samples(rhythms + tone(hertz, peak_uv, 1, 2500))
    if lost_every:
        strips[:, lost_every // 2 :: lost_every] = INVALID
    return set(load_detector(method, mains_hz=mains_hz).answer_strips(strips)["advice"].tolist())


@pytest.mark.parametrize("peak_uv", [200, 1000, 2000])
@pytest.mark.parametrize("mains_hz", [50, 60])
@pytest.mark.parametrize("method", CORE_METHODS)
def test_fibrillation_under_mains_hum_is_shocked(method, mains_hz, peak_uv):
    assert advice_under_hum(method, mains_hz, mains_hz, peak_uv) == {Advice.SHOCK}


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_the_advisor_finds_fibrillation_under_10_mv_of_hum(mains_hz):
    assert advice_under_hum("advisor", mains_hz, mains_hz, 10_000) == {Advice.SHOCK}


@pytest.mark.parametrize("peak_uv", [650, 2000])
@pytest.mark.parametrize("hertz", [48, 52, 54, 56, 58, 62])
def test_fibrillation_under_a_generators_hum_is_shocked(hertz, peak_uv):
    assert advice_under_hum("advisor", 60, hertz, peak_uv) == {Advice.SHOCK}


@pytest.mark.parametrize(("peak_uv", "lost_every"), [(0, 25), (200, 50), (1000, 250)])
@pytest.mark.parametrize("method", CORE_METHODS)
def test_fibrillation_with_samples_missing_is_shocked(method, peak_uv, lost_every):
    assert advice_under_hum(method, 60, 60, peak_uv, lost_every) == {Advice.SHOCK}
