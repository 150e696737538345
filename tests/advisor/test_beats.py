import numpy as np
import pytest

from shockable import read_signals
from shockable.methods.detector import Advice
from shockable.methods.registry import load_detector
from shockable.records import synthetic
from shockable.records.annotations import read_annotations
from shockable.records.signal import INVALID


def rates(*parts):
    rows = load_detector().monitor(parts)
    return rows["rate_bpm"][rows["advice"] == Advice.NO_SHOCK].astype(int)


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("rate_bpm", [40, 72, 150, 190])
def test_no_shock_reports_the_heart_rate(rate_bpm, sign):
    found = rates(sign * synthetic.sinus(30, rate_bpm=rate_bpm))
    assert found[3:] == pytest.approx(np.full(len(found) - 3, rate_bpm), rel=0.1)


def test_the_rate_falls_in_a_pause_and_starts_afresh_after_a_noisy_second():
    assert rates(synthetic.sinus(10), synthetic.asystole(3))[-1] <= 20
    lead_off = np.full(250, INVALID, np.int16)
    found = rates(synthetic.sinus(10), lead_off, synthetic.sinus(5, rate_bpm=120))
    assert found[-6] == 0 and found[-1] == pytest.approx(120, rel=0.1)


def test_a_complex_that_points_one_way_counts_as_one_beat(physionet):
    record = physionet / "cudb" / "cu01"
    beats = read_annotations(record).samples
    annotated = np.count_nonzero(beats < 180 * 250) / 3
    found = rates(read_signals(record)[0].samples()[: 180 * 250])
    assert np.median(found) == pytest.approx(annotated, rel=0.05)
