import json

import numpy as np
import pytest

from shockable.errors import ShockableError
from shockable.methods import published
from shockable.methods.published.model_file import pack
from shockable.records import synthetic

each_method = pytest.mark.parametrize("method", published.LEARNED)


def contents(method):
    with np.load(published.shipped_model(method), allow_pickle=False) as archive:
        arrays = dict(archive)
    return json.loads(arrays.pop("header").tobytes()), arrays


@pytest.fixture
def load(tmp_path):
    def from_bytes(method, content):
        (tmp_path / "model.npz").write_bytes(content)
        return published.load(method, model=tmp_path / "model.npz")

    return from_bytes


@each_method
def test_a_model_packs_back_to_the_same_answers(method, load):
    strips = synthetic.vt(10)[None]
    again = load(method, pack(*contents(method))).answer_strips(strips)
    assert again == published.load(method).answer_strips(strips)


def test_any_changed_or_missing_byte_is_refused(load):
    content = published.shipped_model("mlp").read_bytes()
    random = np.random.default_rng(0)
    for at in [*range(40), *range(-120, 0), *random.integers(len(content), size=100)]:
        changed = bytearray(content)
        changed[at] ^= 1 << random.integers(8)
        for damaged in (bytes(changed), content[:at], content + b"\0"):
            with pytest.raises(ShockableError, match=r"model\.npz: (damaged|not a model)"):
                load("mlp", damaged)


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("format_version", 2, "upgrade shockable"),
        ("features_version", 2, "upgrade shockable"),
        ("features_version", 0, "train the model again"),
        ("threshold", -0.5, "do not make a model"),
        ("threshold", float("nan"), "do not make a model"),
        ("window_s", 5, "do not make a model"),
        ("step_s", 0, "do not make a model"),
        ("classifier", "trees", "do not make a model"),
    ],
)
def test_a_header_that_does_not_fit_is_refused(load, field, value, message):
    header, arrays = contents("mlp")
    with pytest.raises(ShockableError, match=message):
        load("mlp", pack({**header, field: value}, arrays))


def test_a_pickled_array_is_refused(load):
    header, arrays = contents("mlp")
    with pytest.raises(ShockableError, match="do not make a model"):
        load("mlp", pack(header, {**arrays, "extra": np.array([{}], object)}))


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "absent.npz"):
        with pytest.raises(ShockableError, match="no such file"):
            published.load("mlp", model=path)


@each_method
@pytest.mark.filterwarnings("error")
def test_fuzzed_contents_under_a_good_checksum_are_refused_or_run(method, load):
    random, strips = np.random.default_rng(0), synthetic.vt(10)[None]
    odd_values = [None, True, -1, 0, 2**70, 0.5, "", "dense", [], {}]
    changes = [
        lambda array: array[:-1],
        lambda array: array[None],
        lambda array: array.T,
        lambda array: array[:0],
        lambda array: array[::-1],
        lambda array: array * 0,
        lambda array: -array,
        lambda array: array * np.nan,
        lambda array: array.astype(np.float64) * 1e300 if np.abs(array).max() < 1e8 else array,
        lambda array: array.astype(np.int16),
        lambda array: array.astype(str),
    ]
    original, refused = contents(method), 0
    for _ in range(60):
        header, arrays = map(dict, original)
        name = random.choice([*header, *arrays, *arrays])
        if random.random() < 0.15:
            del (header if name in header else arrays)[name]
        elif name in header:
            header[name] = odd_values[random.integers(len(odd_values))]
        else:
            arrays[name] = changes[random.integers(len(changes))](arrays[name])
        try:
            detector = load(method, pack(header, arrays))
        except ShockableError as error:
            assert "\n" not in str(error)
            refused += 1
        else:
            assert -1 <= detector.answer_strips(strips)["score"][0] <= 1
    assert refused >= 30
