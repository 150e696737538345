import numpy as np
import pytest

from advisor.models import DESCRIPTIONS, random_model_file
from shockable.databases.folds import FOLDS
from shockable.methods.core import CoreDetector
from shockable.methods.model import read_model, shipped_model_file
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


@pytest.mark.parametrize("fold", [None, *FOLDS])
def test_every_channel_of_a_shipped_model_fires(fold):
    file = shipped_model_file(fold)
    hiss = np.random.default_rng(0).integers(-500, 500, 1500).astype(np.int16)
    samples = np.concatenate([SAMPLES, synthetic.vt(6), hiss])
    for layer, channels in zip(LAYERS, read_model(file).description.channels, strict=True):
        counts, values = CoreDetector("advisor", model_file=file).start().trace(samples, layer)
        assert values.reshape(np.count_nonzero(counts), -1)[:, :channels].any(axis=0).all(), layer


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
