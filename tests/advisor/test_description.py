import hashlib
import struct
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from advisor.models import BEYOND_LIMITS, DESCRIPTIONS, THRESHOLDS, random_model, random_model_file
from shockable.errors import ShockableError
from shockable.methods.core import CoreDetector
from shockable.methods.detector import Advice, Reason
from shockable.methods.model import blank_model, read_model
from shockable.methods.model_description import FORMAT_1, Description, Thresholds
from shockable.methods.model_source import model_source
from shockable.records import synthetic
from shockable.records.signal import NO_RAILS
from shockable_bindings.core import Core

CORE = Path(__file__).resolve().parents[2] / "firmware/core"
REPLAY = Path(__file__).resolve().parents[1] / "core/c/replay.c"
LEAST = DESCRIPTIONS["least"]


def write_format_2(path, description, body=b""):
    content = b"SHKMODEL" + struct.pack("<II", 2, 2) + description + body + b"{}"
    path.write_bytes(content + hashlib.sha256(content).digest())
    return path


def test_format_2_is_laid_out_as_documented(tmp_path):
    """Built from the numbers alone, so that no later change to the writer can hide a break."""
    thresholds = np.arange(1, 21, dtype="<i2")
    biases = np.arange(3 + 5 + 7 + 1, dtype="<i4") - 9
    weights = (np.arange(3 * 6 + 5 * 20 + 7 * 18 + 7) - 125).astype(np.int8)
    description = bytes([2, 1, 7, 6, 4, 3, 5]) + thresholds.tobytes()
    path = write_format_2(tmp_path / "new.shkm", description, biases.tobytes() + weights.tobytes())
    model = read_model(path)
    expected = Thresholds(1, tuple(range(2, 9)), tuple(range(9, 16)), 16, 17, 18, 19, 20)
    assert model.description == Description((6, 4), (3, 5), True, 7, expected)
    assert [layer.shape for layer in model.weights] == [(3, 6), (5, 20), (7, 18), (1, 7)]
    assert np.array_equal(np.concatenate([layer.ravel() for layer in model.weights]), weights)
    assert np.array_equal(np.concatenate(model.biases), biases)
    assert model.to_file_bytes() == path.read_bytes()
    # C sources that users hold have this checksum, which covers the whole layout in memory.
    assert model.core_fields().checksum == 4186919926


@pytest.mark.parametrize("cause", BEYOND_LIMITS)
def test_a_file_beyond_the_limits_is_refused(tmp_path, cause):
    taps, channels, hidden = BEYOND_LIMITS[cause]
    layers = bytes([len(taps), 1, hidden, *taps, *channels])
    path = write_format_2(
        tmp_path / "big.shkm", layers + struct.pack("<20h", *THRESHOLDS.numbers())
    )
    with pytest.raises(ShockableError, match=rf"big.shkm: .* beyond the core's limits: .*{cause}"):
        read_model(path)


@pytest.mark.parametrize(
    "change",
    [
        {"score_limit": 4097},
        {"sure_shock": (1, 2, 3)},
        {"sure_no_shock": (0,) * 7},
        {"least_mean": -1},
        {"to_shock": 0},
        {"from_shock": 1.5},
        {"bias": 2**15},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_threshold_beyond_the_limits_is_refused(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        replace(THRESHOLDS, **change)


def test_weights_must_have_the_described_shapes():
    with pytest.raises(ValueError, match="shapes"):
        replace(random_model(LEAST), description=FORMAT_1)


@pytest.mark.parametrize(
    ("change", "advice", "reason", "seconds"),
    [
        ({"bias": 600}, Advice.SHOCK, Reason.SCORE, 3),  # a sum of 900
        ({"bias": 599}, Advice.SHOCK, Reason.SCORE, 5),
        ({"bias": 9000, "score_limit": 599}, Advice.SHOCK, Reason.SCORE, 5),
        ({"bias": -600}, Advice.NO_SHOCK, Reason.SCORE, 5),
        ({"bias": 150}, Advice.SHOCK, Reason.SCORE, 9),
        ({"bias": 149}, Advice.NO_SHOCK, Reason.TIME_LIMIT, 10),
        ({"bias": 50, "least_mean": 50}, Advice.SHOCK, Reason.TIME_LIMIT, 10),
    ],
)
def test_the_models_thresholds_decide(change, advice, reason, seconds):
    model = blank_model(replace(LEAST, thresholds=replace(THRESHOLDS, **change)))
    core = Core("advisor", 60, NO_RAILS, model.core_memory())
    row = core.push(synthetic.fibrillation(10))[0]
    assert (row["advice"], row["reason"], row["end"]) == (advice, reason, 250 * seconds)


def test_the_envelope_is_computed_only_for_a_model_that_asks():
    strips = synthetic.sinus(4).reshape(2, -1)
    for envelope in (False, True):
        core = Core(
            "net", 60, NO_RAILS, blank_model(replace(LEAST, envelope=envelope)).core_memory()
        )
        stages = ("leveller", 192), ("envelope", 192), ("measures", 16)
        inputs, peaks, measures = core.trace_strips(strips, *stages)
        assert inputs.any(axis=1).all() and (measures[:, 7::8] == 255).all()
        assert (peaks.max(axis=1) > 200).all() if envelope else not peaks.any()


def test_a_compact_build_stores_less_and_gives_the_same_bits(tmp_path):
    model_file = random_model_file(tmp_path, DESCRIPTIONS["odd"])
    (tmp_path / "model.c").write_text(model_source(model_file))
    sources = [path for path in CORE.glob("src/*.c") if path.name != "model_data.c"]
    flags = [
        "-std=c99",
        "-pedantic",
        "-Wall",
        "-Werror",
        "-fsanitize=address",
        "-DSHK_COMPACT_MODEL",
    ]
    command = ["gcc", *flags, f"-I{CORE}/include", *sources, "model.c", REPLAY, "-o", "replay"]
    subprocess.run(command, cwd=tmp_path, check=True)

    samples = synthetic.fibrillation(5)
    replay = [tmp_path / "replay", "0", "60", "-32767", "32767"]
    printed = subprocess.check_output(replay, input=samples.tobytes()).decode()
    hashes = {stage: int(value) for stage, value in map(str.split, printed.splitlines())}
    assert hashes == CoreDetector("advisor", model_file=model_file).stage_hashes(samples)

    symbols = subprocess.check_output(["nm", "-S", tmp_path / "replay"], text=True).splitlines()
    (size,) = (int(line.split()[1], 16) for line in symbols if line.endswith(" shk_default_model"))
    assert size == 428 + len(read_model(model_file).core_fields().weights) < 2500
