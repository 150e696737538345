"""The input stage."""

import numpy as np
import pytest

from shockable.errors import ShockableError
from shockable.methods.input_stage import MISSING, RATES_HZ, InputStage
from shockable.records.signal import INVALID
from shockable.reference.arithmetic import ROUNDED
from shockable.reference.input import convert

every_rate = pytest.mark.parametrize("rate_hz", RATES_HZ)


def tone(hz, rate_hz, peak_uv=10_000):
    """The last 2 s of output for a tone on 300 mV."""
    raw = 300_000 + peak_uv * np.sin(2 * np.pi * hz * np.arange(3 * rate_hz) / rate_hz)
    return InputStage(rate_hz).convert(raw)[-500:].astype(float)


@every_rate
def test_the_core_equals_the_reference_in_blocks_of_any_size(rate_hz):
    random = np.random.default_rng(rate_hz)
    parts = []
    for _ in range(80):
        length = random.choice([1, 2, 7, rate_hz // 8, rate_hz // 8 + 1, 150])
        offset = random.choice([0, 0, 0, 20_000, -300_000, 390_000, MISSING, 2**31 - 1])
        parts.append(offset + random.normal(0, random.choice([0, 30, 9000]), length))
    raw = np.concatenate(parts).clip(MISSING, 2**31 - 1).astype(np.int32)
    stage = InputStage(rate_hz, (-400_000, 400_000))
    blocks = np.split(raw, np.sort(random.integers(len(raw), size=20)))
    given = np.concatenate([stage.convert(block) for block in blocks])
    assert np.array_equal(given, convert(raw, rate_hz, (-400_000, 400_000), ROUNDED))
    assert {INVALID, -32767, 32767} < set(given.tolist())


@every_rate
def test_the_band_of_the_ecg_passes(rate_hz):
    for hz in (1, 5, 15, 25):
        assert tone(hz, rate_hz).std() * 2**0.5 == pytest.approx(10_000, rel=0.01)


@pytest.mark.parametrize("rate_hz", [500, 512, 1000])
def test_what_would_fold_under_40_hz_is_60_db_down(rate_hz):
    for hz in range(210, rate_hz // 2 + 1, 2):
        if abs(hz - 250 * round(hz / 250)) <= 40:
            assert tone(hz, rate_hz).std() * 2**0.5 < 10, hz


@every_rate
@pytest.mark.parametrize(("fault", "given"), [(np.nan, INVALID), (9e5, 32767), (-9e5, -32767)])
def test_one_fault_spoils_one_sample_and_a_run_all(rate_hz, fault, given):
    for at in range(50, 58):
        raw = np.full(rate_hz, 1234.0)
        raw[at] = fault
        samples = InputStage(rate_hz, (-400_000, 400_000)).convert(raw)
        assert samples[samples != 0].tolist() == [given]
    raw[57:] = fault
    samples = InputStage(rate_hz, (-400_000, 400_000)).convert(raw)
    first = np.flatnonzero(samples)[0]
    assert set(samples[first:].tolist()) == {given} and first / 250 - 57 / rate_hz < 0.025


def test_bad_settings_and_samples_are_refused():
    with pytest.raises(ShockableError, match="no 360 Hz"):
        InputStage(360)
    with pytest.raises(ShockableError, match="rails"):
        InputStage(500, (0, 2**31))
    with pytest.raises(ShockableError, match="row of numbers"):
        InputStage(500).convert([[1, 2]])
