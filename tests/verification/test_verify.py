import csv
import io
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import shockable
from shockable.cli.main import main
from shockable.methods.core import CoreDetector
from shockable.methods.registry import CORE_METHODS
from shockable.records import synthetic
from shockable.records.signal import NO_RAILS, Signal, to_samples
from shockable.reference import filters, net
from shockable.reference.arithmetic import ROUNDED
from shockable.reference.detector import run_reference
from shockable.reference.trace import Trace
from shockable.verification import board, exact
from shockable.verification.findings import DifferingDecision, Place, Verification
from shockable.verification.runner import verify_signal

CHECKOUT = Path(__file__).resolve().parents[2]
SAMPLES = np.concatenate([synthetic.sinus(10), synthetic.fibrillation(15)])
PLACE = Place("made-up", 0)
RULES = CoreDetector("rules")


@pytest.fixture
def recording(tmp_path):
    path = tmp_path / "made-up.csv"
    rows = "".join(f"{at / 250},{value}\n" for at, value in enumerate(SAMPLES))
    path.write_text(f"time (s),ECG (uV)\n{rows}")
    return str(path)


def test_every_format_reports_a_pass(recording, capsys):
    def printed(*flags):
        assert main(["verify", recording, "--method", "rules", *flags]) == 0
        return capsys.readouterr().out

    assert "Reference against C: bit-exact (passed)" in printed()
    rows = list(csv.DictReader(io.StringIO(printed("--format", "csv"))))
    assert [(row["finding"], row["rung"]) for row in rows] == [("passed", "1"), ("passed", "2")]
    document = json.loads(printed("--format", "json", "--to", "21"))
    assert (document["passed"], document["samples"], document["decisions"]) == (True, 5250, 2)
    assert document["stages"][0]["values"] == 5250


def test_a_core_that_is_wrong_by_one_bit_fails(recording, tmp_path):
    """Builds a core whose low-pass has its lowest bit flipped on a single sample."""
    project = tmp_path / "project"
    for folder in ("bindings", "firmware/core"):
        shutil.copytree(CHECKOUT / folder, project / folder, ignore=shutil.ignore_patterns("*.so"))
    highpassed = RULES.start().trace(SAMPLES, "highpass")[1]
    sample = int(highpassed.argmax())
    source = project / "firmware/core/src/filters.h"
    right = "shk_lowpass(filters->lowpass_sum, filters->highpass)"
    assert right in source.read_text()
    wrong = f"{right} ^ (filters->highpass == {highpassed[sample]})"
    source.write_text(source.read_text().replace(right, wrong))
    build = "import build_core; build_core.builder.compile()"
    environment = {**os.environ, "PYTHONPATH": str(project / "bindings")}
    subprocess.run([sys.executable, "-c", build], cwd=project, env=environment, check=True)
    for built in project.glob("shockable_bindings/*.so"):
        shutil.move(built, project / "bindings/shockable_bindings")

    command = [sys.executable, "-m", "shockable", "verify", recording, "--method", "rules"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    assert (
        f"Reference against C fails on record made-up, lead 0, stage lowpass, sample {sample}:"
        in done.stdout
    )


@pytest.mark.parametrize("method", CORE_METHODS)
def test_one_wrong_value_is_found_in_any_stage(method):
    host = shockable.methods.registry.load_detector(method)
    run = run_reference(method, SAMPLES, ROUNDED, model_file=host.model_file)

    def found(**changes):
        failure = exact.first_difference(PLACE, host.start(), SAMPLES, replace(run, **changes))
        return failure and (failure.stage, failure.sample)

    def altered(trace):
        values = trace.values.copy()
        values[-1, -1] += 1
        return Trace(trace.at, values)

    assert found() is None
    for stage, trace in run.stages.items():
        assert found(stages=run.stages | {stage: altered(trace)}) == (stage, trace.at[-1])
        short = Trace(trace.at[:-1], trace.values[:-1])
        assert found(stages=run.stages | {stage: short}) == (stage, trace.at[-1])
        others = {name: each for name, each in run.stages.items() if name != stage}
        assert found(stages=others) == (stage, trace.at[0])
    assert found(results=altered(run.results)) == ("result", run.results.at[-1])
    assert found(conclusion=None) == ("conclusion", len(SAMPLES) - 1)


def test_a_stage_beyond_its_stated_error_fails_rung_1(monkeypatch):
    true_notch = filters.notch
    monkeypatch.setattr(
        filters, "notch", lambda x, hz, how: true_notch(x, hz, how) * (1 if how.rounding else 1.02)
    )
    failures = verify_signal(RULES, Signal.from_microvolts(SAMPLES)).failures
    assert [(each.rung, each.stage) for each in failures] == [(1, "notch")]


def test_a_layer_beyond_its_stated_error_fails_rung_1(monkeypatch):
    true_activations = net._activations

    def off_in_the_third(rows, model, layer, how):
        return true_activations(rows, model, layer, how) + 9 * (layer == 2 and not how.rounding)

    monkeypatch.setattr(net, "_activations", off_in_the_third)
    host = shockable.methods.registry.load_detector("net")
    failures = verify_signal(host, Signal.from_microvolts(SAMPLES)).failures
    assert [(each.rung, each.stage) for each in failures] == [(1, "conv3")]


@pytest.mark.parametrize("method", CORE_METHODS)
@pytest.mark.parametrize("size_uv", [0, 0.5, 2, 10, 60])
def test_a_faint_lead_is_within_the_stated_errors(method, size_uv):
    hiss = np.random.default_rng(0).normal(0, size_uv, 5000)
    host = shockable.methods.registry.load_detector(method)
    for samples in (hiss, hiss[:100], np.concatenate([hiss, synthetic.sinus(1), hiss])):
        assert verify_signal(host, Signal.from_microvolts(samples)).failures == []


def test_a_differing_decision_comes_with_its_distance_from_the_threshold():
    wave = np.sin(2 * np.pi * 5 * np.arange(2500) / 250)
    signals = (Signal.from_microvolts(to_samples(peak * wave)) for peak in np.arange(77, 79, 0.02))
    first = next(each for signal in signals for each in verify_signal(RULES, signal).differing)
    assert {first.ideal_advice, first.core_advice} == {"shock", "asystole"}
    assert (first.end_s, first.quantity, first.threshold) == (10, "amplitude (µV)", 150)
    assert first.distance == pytest.approx(abs(first.ideal_value - 150))
    assert first.distance < 1


@pytest.mark.parametrize(
    ("decisions", "differing", "passed"),
    [(5000, 10, True), (5000, 11, False), (50, 1, True), (50, 2, False)],
)
def test_rung_1_needs_99_8_percent(decisions, differing, passed):
    found = Verification(
        decisions=decisions,
        differing=[DifferingDecision("made-up", 0, 10, "shock", "no-shock")] * differing,
        method="rules",
        target="host",
        mains_hz=60,
        model_sha256=None,
        sources=[],
        records=1,
    )
    assert found.rungs == {1: passed, 2: True}


@pytest.mark.parametrize(
    ("ends_s", "passed"), [([7, 8, 9, 10], True), ([7, 9], False), ([7, 8, 9, 10, 11], False)]
)
def test_rung_1_takes_a_short_run_of_differing_seconds_for_one(ends_s, passed):
    differing = [DifferingDecision("made-up", 0, end_s, "shock", "no-shock") for end_s in ends_s]
    settings = {"method": "advisor", "target": "host", "mains_hz": 60, "model_sha256": None}
    found = Verification(decisions=500, differing=differing, sources=[], records=1, **settings)
    assert found.passed == passed


class BoardWithABadSample(CoreDetector):
    def stage_hashes(self, samples, rails_uv=NO_RAILS):
        samples = samples.copy()
        samples[1234:1235] ^= 1
        return super().stage_hashes(samples, rails_uv)


class BoardThatLosesAResult(CoreDetector):
    def monitor(self, blocks, rails_uv=NO_RAILS):
        return super().monitor(blocks, rails_uv)[:-1]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (CoreDetector, None),
        (BoardWithABadSample, ("checks", 1234)),
        (BoardThatLosesAResult, ("result", 4999)),
    ],
)
def test_rung_3_names_the_stage_and_the_sample(kind, expected):
    failure = board.first_board_difference(PLACE, RULES, kind("rules"), SAMPLES, NO_RAILS)
    assert (failure and (failure.stage, failure.sample)) == expected


def test_raw_counts_are_verified_with_their_gain(tmp_path, capsys):
    np.savetxt(tmp_path / "adc.txt", synthetic.fibrillation(6) // 5 + 2048, "%d")
    assert main(["verify", str(tmp_path / "adc.txt"), "--fs", "250", "--gain", "200"]) == 0
    assert capsys.readouterr().err == ""


def test_what_cannot_be_verified_is_refused(recording, tmp_path):
    published = next(m for m in shockable.methods.registry.METHODS[::-1] if m not in CORE_METHODS)
    with pytest.raises(shockable.ShockableError, match="not in the C core"):
        shockable.verify(recording, published)
    with pytest.raises(shockable.ShockableError, match="not a target"):
        shockable.verify(recording, target="moon")
    assert main(["verify", str(tmp_path / "absent")]) == 2


@pytest.mark.parametrize("method", CORE_METHODS)
def test_real_records(physionet, method):
    records = [physionet / name for name in ("cudb/cu27", "cudb/cu30", "vfdb/426", "mitdb/207")]
    found = shockable.verify(records, method, read=shockable.ReadOptions(lead="all", to_s=480))
    assert (found.leads, found.failures) == (6, [])
    # These are among the hardest records, and the evidence carries a changed decision into the
    # next few. The 99.8% of equal decisions is a figure for whole databases.
    assert found.equal_percent >= (99.8 if method == "rules" else 99)


def test_a_script_needs_no_main_guard(recording, tmp_path):
    both = [recording, shutil.copy(recording, str(tmp_path / "copy.csv"))]
    script = tmp_path / "script.py"
    script.write_text(f"import shockable\nprint(shockable.verify({both!r}, 'rules').leads)\n")
    two_workers = os.environ | {"SHOCKABLE_JOBS": "2"}
    assert subprocess.check_output([sys.executable, script], env=two_workers, text=True) == "2\n"
