"""What holds for every method of the core on any input."""

import numpy as np
import pytest

from core.arbitrary import arbitrary_input
from shockable.methods.detector import Advice
from shockable.methods.registry import CORE_METHODS, load_detector
from shockable.records import synthetic
from shockable.records.signal import INVALID
from shockable.reference.arithmetic import ROUNDED
from shockable.reference.detector import run_reference
from shockable.verification.exact import first_difference
from shockable.verification.findings import Place
from shockable_bindings._core import ffi

pytestmark = pytest.mark.parametrize("method", CORE_METHODS)


def memory(core):
    return bytes(ffi.buffer(core._detector))


def check_against_reference(method, samples, rails_uv, mains_hz, name):
    detector = load_detector(method, mains_hz=mains_hz)
    reference = run_reference(method, samples, ROUNDED, rails_uv, mains_hz, detector.model_file)
    assert first_difference(Place(name, 0), detector.start(rails_uv), samples, reference) is None


def test_the_core_equals_the_reference(method):
    for seed in range(60):
        check_against_reference(method, *arbitrary_input(seed), f"seed {seed}")


@pytest.mark.parametrize("length", [0, 1, 2, 17, 249, 250, 251, 999, 1000, 2499, 2500, 2501])
def test_and_on_the_shortest_input(method, length):
    for samples in (synthetic.vt(11)[:length], np.full(length, INVALID, np.int16)):
        check_against_reference(method, samples, (-5000, 5000), 50, "short")


def test_block_size_changes_nothing(method):
    for seed in range(100, 115):
        samples, rails_uv, mains_hz = arbitrary_input(seed)
        core = load_detector(method, mains_hz=mains_hz).start(rails_uv)
        whole, state = core.push(samples), memory(core)
        cuts = np.sort(np.random.default_rng(seed).integers(0, len(samples), 3 ** (seed % 7)))
        core.reset()
        in_blocks = np.concatenate([core.push(block) for block in np.split(samples, cuts)])
        assert in_blocks.tolist() == whole.tolist()
        assert memory(core) == state


def test_two_detectors_do_not_disturb_each_other(method):
    inputs = [arbitrary_input(seed)[0][:10_000] for seed in (200, 201)]
    for other in CORE_METHODS:
        detectors = load_detector(method, mains_hz=50), load_detector(other)
        alone = [d.start().push(x).tolist() for d, x in zip(detectors, inputs, strict=True)]
        cores, together = [each.start() for each in detectors], [[], []]
        for start in range(0, 10_000, 37):
            for core, samples, rows in zip(cores, inputs, together, strict=True):
                rows += core.push(samples[start : start + 37]).tolist()
        assert together == alone


def test_reset_equals_new(method):
    core = load_detector(method).start()
    new = memory(core)
    for seed in range(300, 310):
        core.push(arbitrary_input(seed, seconds=seed % 10)[0])
        assert memory(core) != new
        core.reset()
        assert memory(core) == new


def test_a_strip_is_answered_by_its_first_result_or_else_its_conclusion(method):
    detector = load_detector(method)
    for length in (100, 600, 1100, 3000):
        strips = np.stack([arbitrary_input(seed, 12)[0][:length] for seed in range(400, 410)])
        for strip, row in zip(strips, detector.start().answer_strips(strips), strict=True):
            core = detector.start()
            expected = next(iter(core.push(strip)), core.conclude())
            assert row["advice"] == Advice.NO_ANSWER if expected is None else row == expected


def test_no_counter_runs_on(method):
    """The whole state comes round again, so sample 2^32, or any other, is like one seen here."""
    period = np.concatenate(
        [
            *(rhythm(60) for rhythm in (synthetic.sinus, synthetic.fibrillation, synthetic.vt)),
            np.full(20 * 250, INVALID, np.int16),
            synthetic.asystole(60),
        ]
    )
    core, seen = load_detector(method).start(), []
    while (state := memory(core)) not in seen:
        assert len(seen) < 30
        seen.append(state)
        expected = core.push(period)["end"] % len(period)
    assert len(expected) >= 26

    core._pushed = 2**32 - 100
    assert (core.push(period)["end"] - (2**32 - 100))[:-1].tolist() == expected[:-1].tolist()
