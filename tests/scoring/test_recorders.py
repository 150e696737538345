import numpy as np
import pytest

from scoring.synthetic_records import tone
from shockable.records.signal import INVALID
from shockable.scoring.recorders import RECORDERS, record


@pytest.mark.parametrize(
    ("recorder", "hz", "gain"),
    [
        *(("pass band 1-30 Hz", hz, 0.707) for hz in (1, 30)),
        *(("pass band 0.67-20 Hz", hz, 0.707) for hz in (0.67, 20)),
        ("recorded at 100 Hz", 30, 1),
        ("recorded at 100 Hz", 70, 0),
    ],
)
def test_each_recorder_has_its_band(recorder, hz, gain):
    lead = tone(60, hz)
    assert record(recorder, lead)[2500:].std() / lead.std() == pytest.approx(gain, abs=0.02)


@pytest.mark.parametrize("recorder", RECORDERS)
def test_invalid_samples_stay_invalid(recorder):
    lead = tone(10.004, 5)
    lead[500:600] = INVALID
    assert np.array_equal(record(recorder, lead) == INVALID, lead == INVALID)
