import numpy as np
import pytest

from advisor.models import DESCRIPTIONS, random_model_file
from shockable.methods.core import CoreDetector
from shockable.records import synthetic
from shockable.records.signal import Signal
from shockable.verification.runner import verify_signal

LAYERS = ["conv1", "conv2", "conv3", "conv4", "conv5"]
SAMPLES = np.concatenate([synthetic.sinus(6), synthetic.fibrillation(6)])


def trace(stage, samples=SAMPLES):
    return CoreDetector("advisor").start().trace(samples, stage)


def test_each_frame_is_made_once_and_no_call_runs_two_layers():
    ran = np.array([trace(layer)[0] > 0 for layer in LAYERS])
    assert ran[:, 250:500].sum(axis=1).tolist() == [48, 24, 12, 6, 3]
    assert ran.sum(axis=0).max() == 1
    assert not ran[:, 249::250].any()  # the classifier's call


def test_polarity_changes_no_bit_after_the_first_layer():
    for stage in ["conv1", "conv5", "measures", "classifier", "advisor"]:
        values = trace(stage)[1]
        assert values.any()
        assert np.array_equal(values, trace(stage, -SAMPLES)[1])


def test_the_leveller_hides_the_gain():
    small, large = (trace("leveller", SAMPLES * gain)[1][1100 * 96 // 250 :] for gain in (2, 8))
    assert np.abs(large).max() > 60
    assert np.abs(small - large).max() <= 3


@pytest.mark.parametrize(("method", "spread"), [("advisor", 40), ("net", 128)])
@pytest.mark.parametrize("name", DESCRIPTIONS)
def test_the_core_equals_the_reference_with_any_weights(tmp_path, name, method, spread):
    model_file = random_model_file(tmp_path, DESCRIPTIONS[name], spread)
    findings = verify_signal(CoreDetector(method, 60, model_file), Signal.from_microvolts(SAMPLES))
    assert [failure for failure in findings.failures if failure.rung == 2] == []
    assert all(stage.values > 0 for stage in findings.stages)
