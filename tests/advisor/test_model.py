import hashlib
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shockable.cli.main import main
from shockable.databases.folds import FOLDS, known_records
from shockable.errors import ShockableError
from shockable.methods import model as models
from shockable.methods.model import read_model, shipped_model_file
from shockable.methods.model_source import model_source
from shockable.records.signal import NO_RAILS
from shockable_bindings.core import BadModelError, Core

CHECKOUT = Path(__file__).resolve().parents[2]
SHIPPED = shipped_model_file().read_bytes()


def resealed(content):
    return content + hashlib.sha256(content).digest()


def test_a_model_is_written_back_byte_for_byte():
    assert read_model(shipped_model_file()).to_file_bytes() == SHIPPED


def test_format_1_is_laid_out_as_documented(tmp_path):
    """Built from the numbers alone, so that no later change to the writer can hide a break."""
    biases = np.arange(101, dtype="<i4") - 50
    weights = (np.arange(6032) % 255 - 127).astype(np.int8)
    head = b"SHKMODEL" + struct.pack("<II", 1, 11)
    path = tmp_path / "old.shkm"
    path.write_bytes(resealed(head + biases.tobytes() + weights.tobytes() + b'{"seed": 7}'))
    model = read_model(path)
    shapes = [(8, 16), (12, 32), (16, 48), (24, 64), (24, 96), (16, 56), (1, 16)]
    assert [layer.shape for layer in model.weights] == shapes
    assert np.array_equal(np.concatenate([layer.ravel() for layer in model.weights]), weights)
    assert np.array_equal(np.concatenate(model.biases), biases)
    assert model.notes == {"seed": 7}


def test_the_cores_source_holds_the_shipped_model():
    source = (CHECKOUT / "firmware/core/src/model_data.c").read_text()
    assert source == model_source(shipped_model_file())


@pytest.mark.parametrize("fold", [None, *FOLDS])
def test_each_shipped_model_saw_just_its_own_patients(fold):
    notes = read_model(shipped_model_file(fold)).notes
    allowed = {record.patient for record in known_records() if record.fold != fold}
    assert notes["held_out_fold"] == fold
    assert set(notes["public_patients"]) == allowed


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a model"),
        (b"\x80\x04 a pickle", "not a model"),
        (SHIPPED[:20], "cut short"),
        (SHIPPED[:-1], "checksum"),
        (SHIPPED[:999] + bytes([SHIPPED[999] ^ 1]) + SHIPPED[1000:], "checksum"),
        (resealed(SHIPPED[:8] + b"\3" + SHIPPED[9:-32]), "format 3 is newer"),
        (resealed(SHIPPED[:-32] + b" "), "header"),
        (resealed(SHIPPED[:99] + b"\x80" * 4 + SHIPPED[103:-32]), "bias"),
        (resealed(SHIPPED[:-33] + b"]"), "notes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_model_is_refused_in_one_line(tmp_path, capsys, content, cause):
    (tmp_path / "ecg.csv").write_text("ECG (mV)\n" + ("0.1\n" * 10 + "0.5\n" * 10) * 150)
    (tmp_path / "bad.shkm").write_bytes(content)
    words = ["analyze", str(tmp_path / "ecg.csv"), "--fs=250", f"--model={tmp_path}/bad.shkm"]
    assert main(words) == 2
    out, err = capsys.readouterr()
    assert "bad.shkm" in err and cause in err and err.count("\n") == 1
    assert "shock" not in out


@settings(deadline=None, derandomize=True, max_examples=max(300, settings().max_examples))
@given(
    edits=st.lists(st.tuples(st.integers(0, 24) | st.integers(0, 9000), st.binary(max_size=6))),
    cut=st.none() | st.integers(0, len(SHIPPED)),
    reseal=st.booleans(),
)
def test_fuzzed_files_are_refused_or_fit_for_the_core(tmp_path_factory, edits, cut, reseal):
    content = bytearray(SHIPPED[:-32])
    for place, piece in edits:
        content[place : place + len(piece)] = piece
    content = bytes(content[:cut])
    content = resealed(content) if reseal else content + SHIPPED[-32:]
    path = tmp_path_factory.getbasetemp() / "fuzzed.shkm"
    path.write_bytes(content)
    try:
        model = read_model(path)
    except ShockableError as error:
        assert str(path) in str(error) and "\n" not in str(error)
    else:
        assert reseal or content == SHIPPED
        Core("advisor", 60, NO_RAILS, model.core_memory())


def test_the_core_refuses_a_model_with_any_part_changed():
    memory = read_model(shipped_model_file()).core_memory()
    for place in [*range(16), *range(16, len(memory), 97), len(memory) - 1]:
        damaged = bytearray(memory)
        damaged[place] ^= 1 << place % 8
        with pytest.raises(BadModelError):
            Core("net", 60, NO_RAILS, bytes(damaged))


@pytest.mark.parametrize("sign", [-1, 1])
def test_the_core_refuses_a_bias_that_could_overflow(sign):
    model = read_model(shipped_model_file())
    biases = (*model.biases[:-1], np.array([sign * (models.BIAS_LIMIT + 1)], np.int32))
    with pytest.raises(BadModelError):
        Core("advisor", 60, NO_RAILS, replace(model, biases=biases).core_memory())
