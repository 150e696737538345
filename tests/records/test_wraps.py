"""Samples that overflowed their integers."""

import numpy as np
import pytest

from records.recordings import advice, ecg_uv, read, save, strict, times, write_edf, write_wfdb
from shockable.errors import ShockableWarning
from shockable.records import limits
from shockable.records.signal import INVALID
from shockable.records.source import Block
from shockable.records.wraps import find_wraps

pytestmark = strict


def wrapped(codes, bits, signed=True):
    lowest = -(1 << bits - 1) * signed
    return (np.rint(codes) - lowest) % (1 << bits) + lowest


def assert_unwrapped(path, within_uv, **options):
    with pytest.warns(ShockableWarning, match="wraps around"):
        samples = read(path, **options).samples()
    error = (samples - ecg_uv())[30:-30]
    assert INVALID not in samples
    assert np.abs(error - np.median(error)).max() <= within_uv


def test_each_format_is_unwrapped(tmp_path):
    codes = wrapped(50 * ecg_uv(500), 16)
    assert_unwrapped(write_wfdb(tmp_path, [("II", "50/uV", codes)], fs=500), 4)
    edf = write_edf(tmp_path / "a.edf", [("II", "uV", 500, codes / 50)], limit_uv=655.34)
    assert_unwrapped(edf, 4)
    # A table states no range, so that is taken from its values.
    text = save(tmp_path, [f"{code:.0f}" for code in wrapped(3 * ecg_uv(500), 12)])
    assert_unwrapped(text, 10, fs=500, gain=3000)


def test_negative_values_that_were_printed_unsigned(tmp_path):
    path = save(tmp_path, [f"{code:.0f}" for code in wrapped(ecg_uv(), 16, signed=False)])
    assert_unwrapped(path, 2, fs=250, gain=1000)


def test_complexes_too_steep_to_unwrap_are_invalid_whatever_the_blocks(tmp_path, monkeypatch):
    beat = times() % 0.58
    codes = 10_500 * np.exp(-0.5 * ((beat - 0.2) / 0.012) ** 2) + 900 * np.sin(beat * 21.7)
    path = write_wfdb(tmp_path, [("II", "2281/mV", wrapped(codes, 12))])
    with pytest.warns(ShockableWarning, match="wraps around"):
        signal = read(path)
    assert set(advice(signal)) == {"noise"}
    monkeypatch.setattr(limits, "BLOCK_VALUES", 101)
    with pytest.warns(ShockableWarning, match="wraps around"):
        assert np.array_equal(read(path).samples(), signal.samples())


NO_WRAPS = {
    "pacing spikes": ecg_uv() + 9000 * (np.arange(5000) % 200 == 80),
    "biphasic spikes": ecg_uv() + 9000 * np.diff(1.0 * (np.arange(5001) % 200 == 80)),
    "a square wave": 1000 * np.sign(np.sin(6 * times() + 0.1)) + ecg_uv() / 50,
    "clipping": np.clip(300 * ecg_uv(), -2000, 2000),
    "hum": 1000 * np.sin(2 * np.pi * 60 * times()) + ecg_uv() / 10,
    "Gaussian noise": np.random.default_rng(1).normal(0, 300, 50_000),
    "uniform noise": np.random.default_rng(1).uniform(-1000, 1000, 5000),
}


@pytest.mark.parametrize("name", NO_WRAPS)
def test_other_steep_signals_are_left_alone(tmp_path, name):
    path = write_wfdb(tmp_path, [("II", "1/uV", NO_WRAPS[name])])
    assert np.array_equal(read(path).samples(), np.rint(NO_WRAPS[name]))


def test_alternating_between_two_values_is_no_wrap():
    block = Block(np.tile([100.0, 500.0], 1500))
    assert find_wraps([block], 250, {block[1]: 401.0}) == {}
