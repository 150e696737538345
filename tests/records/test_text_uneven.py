"""Samples that were taken at uneven times."""

from pathlib import Path

import numpy as np
import pytest

from records.recordings import ecg_uv, read, save, strict, times
from shockable.errors import ShockableWarning
from shockable.records.signal import INVALID

pytestmark = strict
DICE = np.random.default_rng(1)
CARDIALLY = Path(__file__).parents[3] / "shared" / "arrests" / "cardially"
EVEN = times(250)
INSTANTS = {
    "random steps": np.cumsum(DICE.uniform(0.002, 0.012, 2800)),
    "jitter": EVEN + DICE.uniform(0, 0.003, len(EVEN)),
    "a third of the rows left out": EVEN[DICE.random(len(EVEN)) > 0.33],
    "a twentieth left out": EVEN[DICE.random(len(EVEN)) > 0.05],
    "a rate that sways": EVEN + 0.01 * np.sin(2 * EVEN),
    "a digitiser's grid": np.cumsum(DICE.choice([0.0076, 0.0152], 2200, p=[0.8, 0.2])),
    "two rates": np.concatenate([times(125, 10), 10 + times(250, 10)]),
    "a short slow part": np.concatenate([times(100, 0.5), 0.5 + times(250, 19)]),
}


def sampled_at(folder, instants, header="time (s),ecg (mV)", ticks=1):
    values = np.interp(instants, times(4000), ecg_uv(4000))
    rows = [f"{t * ticks:.6f},{uv / 1000:.4f}" for t, uv in zip(instants, values, strict=True)]
    return save(folder, [header, *rows]), values


def in_straight_lines(instants, values, length):
    return np.interp(instants[0] + np.arange(length) / 250, instants, values)


@pytest.mark.parametrize("name", INSTANTS)
def test_samples_lie_at_their_own_times(tmp_path, name):
    instants = INSTANTS[name]
    path, values = sampled_at(tmp_path, instants)
    samples = read(path).samples()
    assert len(samples) == pytest.approx((instants[-1] - instants[0]) * 250, abs=1.01)
    assert np.abs(samples - in_straight_lines(instants, values, len(samples))).max() <= 1


def test_fast_uneven_samples_in_unnamed_milliseconds(tmp_path):
    instants = np.cumsum(np.r_[0, DICE.uniform(0.0005, 0.0015, 8000)])
    samples = read(sampled_at(tmp_path, instants, "t,ecg (mV)", 1000)[0]).samples()
    assert np.abs(samples - ecg_uv()[: len(samples)])[30:-30].max() <= 4


def test_a_gap_among_uneven_samples_is_invalid(tmp_path):
    instants = INSTANTS["random steps"]
    path, _ = sampled_at(tmp_path, instants[(instants < 4) | (instants > 6)])
    invalid = np.flatnonzero(read(path).samples() == INVALID)
    assert (invalid[0], invalid[-1], len(invalid)) == pytest.approx((1000, 1500, 500), abs=6)
    assert np.array_equal(read(path, from_s=3, to_s=7).samples(), read(path).samples()[750:1750])


def test_the_flag_takes_the_rows_as_even_and_says_so(tmp_path):
    path, values = sampled_at(tmp_path, INSTANTS["two rates"])
    with pytest.warns(ShockableWarning, match="250"):
        assert np.abs(read(path, fs=250).samples() - values).max() <= 1


@pytest.mark.skipif(not CARDIALLY.is_dir(), reason="needs ../shared/arrests")
def test_digitised_strips():
    # The digitiser rounded the times of 020239 and 200358, so their samples hardly follow them.
    for name in ("046797", "020239", "200358", "019597", "063419", "118646", "224783"):
        instants, millivolts = np.loadtxt(CARDIALLY / f"{name}.txt").T
        samples = read(CARDIALLY / f"{name}.txt", units="mV").samples()
        assert len(samples) == int((instants[-1] - instants[0]) * 250 + 1e-6) + 1
        expected = in_straight_lines(instants, 1000 * millivolts, len(samples))
        assert np.abs(samples - expected).max() <= 0.501, name
