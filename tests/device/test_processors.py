"""Every stage on each Cortex-M equals the host's, bit for bit."""

import numpy as np
import pytest

from device.rigs import ONE_BOARD_A_PROCESSOR
from shockable.device.cost.inputs import square_wave
from shockable.device.targets import open_detector
from shockable.methods.detector import Advice, Reason
from shockable.methods.registry import CORE_METHODS, load_detector
from shockable.records import synthetic
from shockable.records.read import read_signals
from shockable.records.signal import INVALID, NO_RAILS, SAMPLE_RATE_HZ, to_samples

EPOCH = 10 * SAMPLE_RATE_HZ
TIME = np.arange(2 * EPOCH) / SAMPLE_RATE_HZ
LEARNED_REASONS = {Reason.SCORE, Reason.TIME_LIMIT}
MARKED_REASONS = {Reason.COMPRESSIONS, Reason.MOTION, Reason.LEAD_OFF}


def sine(hertz, microvolts):
    return to_samples(microvolts * np.sin(2 * np.pi * hertz * TIME))


def harsh_signals():
    random = np.random.default_rng(3)
    gaps = synthetic.fibrillation(20)
    gaps[random.random(len(gaps)) < 0.3] = INVALID
    return {
        **{f"square {n}": square_wave(n, length=2 * EPOCH) for n in (2, 3, 8, 18, 50, 125, 1000)},
        "any int16": random.integers(-32768, 32768, 2 * EPOCH).astype(np.int16),
        "gaps": gaps,
        "steep": square_wave(50, 9000, 2 * EPOCH),
        "spiked waves": sine(5, 500) + 2000 * (np.arange(2 * EPOCH) % 250 == 100).astype(np.int16),
        "90 Hz": sine(90, 3000),
        "50 Hz hum": sine(50, 3000),
        "asystole": synthetic.asystole(20),
        "beats, then none": np.concatenate([synthetic.vt(4, rate_bpm=150), synthetic.asystole(16)]),
        "demo": synthetic.demo_signal().samples(),
    }


@pytest.fixture(scope="module")
def excerpts(physionet):
    """For each reason and advice that the rules give on CUDB, the first 10 s that draw it."""
    rules, chosen = load_detector("rules"), {}
    for header in sorted((physionet / "cudb").glob("*.hea")):
        (signal,) = read_signals(header)
        samples = signal.samples()
        epochs = samples[: len(samples) // EPOCH * EPOCH].reshape(-1, EPOCH)
        for epoch, result in zip(epochs, rules.answer_strips(epochs, signal.rails_uv), strict=True):
            key = (Reason(result["reason"]), Advice(result["advice"]))
            chosen.setdefault(key, (epoch, signal.rails_uv))
    return chosen


def assert_equal_to_host(board, method, signals, mains_hz=60):
    host = load_detector(method, mains_hz=mains_hz)
    with open_detector(f"qemu:{board}", method, mains_hz=mains_hz) as target:
        for name, (samples, rails) in signals.items():
            assert target.stage_hashes(samples, rails) == host.stage_hashes(samples, rails), name
            ours, theirs = (each.monitor([samples], rails) for each in (host, target))
            assert len(ours) and theirs.tobytes() == ours.tobytes(), name


def test_the_signals_reach_every_rule(excerpts):
    rules = load_detector("rules")
    reached = {reason for reason, _ in excerpts}
    for samples in harsh_signals().values():
        reached.update(rules.monitor([samples])["reason"])
    assert set(Reason) - reached == {Reason.NONE} | LEARNED_REASONS | MARKED_REASONS


def test_the_signals_run_every_stage():
    samples = harsh_signals()["demo"]
    hashes = [load_detector(method).stage_hashes(samples) for method in CORE_METHODS]
    idle = {stage for stage in hashes[0] if not any(each[stage] for each in hashes)}
    assert idle == (set() if load_detector().model.description.envelope else {"envelope"})


@pytest.mark.parametrize("method", CORE_METHODS)
@pytest.mark.parametrize("board", ONE_BOARD_A_PROCESSOR)
def test_excerpts_of_cudb(board, method, excerpts):
    assert_equal_to_host(board, method, excerpts)


@pytest.mark.parametrize("method", CORE_METHODS)
@pytest.mark.parametrize("board", ONE_BOARD_A_PROCESSOR)
def test_full_scale_and_other_harsh_signals(board, method):
    signals = {name: (samples, NO_RAILS) for name, samples in harsh_signals().items()}
    assert_equal_to_host(board, method, signals)


@pytest.mark.parametrize("method", CORE_METHODS)
def test_the_nucleo_with_other_mains_and_rails(method):
    samples = harsh_signals()["demo"]
    assert_equal_to_host("nucleo_f401re", method, {"demo": (samples, (-2500, 1900))}, mains_hz=50)


@pytest.mark.parametrize("method", CORE_METHODS)
def test_strips_settled_concluded_and_unanswered(method):
    host, samples = load_detector(method), harsh_signals()["demo"]
    with open_detector("qemu:microbit", method) as target:
        for seconds in (0.4, 3, 5, 15):
            strips = samples.reshape(-1, round(seconds * SAMPLE_RATE_HZ))[:50]
            assert target.answer_strips(strips).tobytes() == host.answer_strips(strips).tobytes()
        assert len(target.monitor([])) == len(target.answer_strips(np.zeros((0, 9), np.int16))) == 0


def test_one_microvolt_changes_the_hashes():
    samples = synthetic.sinus(10)
    changed = samples.copy()
    changed[1234] += 1
    with open_detector("qemu:microbit", "rules") as target:
        assert target.stage_hashes(samples)["notch"] != target.stage_hashes(changed)["notch"]
