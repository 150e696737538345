import numpy as np
import pytest

import shockable
from shockable.cli.main import main
from shockable.methods.core import CoreDetector
from shockable.methods.detector import Advice
from shockable.methods.model import read_model
from shockable.methods.model_source import model_source
from shockable.records import synthetic
from shockable.records.signal import NO_RAILS
from shockable.scoring.dataset import load_records
from shockable.training.corpus import Corpus, index_records
from shockable.training.front_end import front_end
from shockable.training.network import float_scores
from shockable.training.recipe import Recipe, Shape
from shockable.training.train import train_network
from shockable.training.unquantised import shocks

QUICK = ["--option=steps=20", "--option=examples=2000"]
MAKERS = {"sinus": synthetic.sinus, "coarse-vf": synthetic.fibrillation, "rapid-vt": synthetic.vt}


def strip_list(folder, makers=MAKERS, seconds=8):
    lines = ["file,class,patient"]
    for name, make in makers.items():
        for seed in range(3):
            text = "\n".join(map(str, make(seconds, seed)))
            (folder / f"{name}{seed}.csv").write_text(f"# fs=250\nECG (uV)\n{text}\n")
            lines.append(f"{name}{seed}.csv,{name},Surname {seed}")
    (folder / "list.csv").write_text("\n".join(lines))
    return str(folder / "list.csv")


@pytest.fixture(autouse=True)
def no_databases(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv("SHOCKABLE_DATA", raising=False)
    monkeypatch.chdir(tmp_path)


def test_the_command_writes_a_seeded_model_and_its_source(tmp_path, capsys):
    words = ["train", strip_list(tmp_path, seconds=4), "--fs=250", *QUICK]
    assert main(words) == main([*words, "--out=again.shkm"]) == 0
    assert main([*words, "--out=other.shkm", "--seed=1"]) == 0
    assert "NSTDB not found" in capsys.readouterr().err

    model = tmp_path / "model.shkm"
    assert model.read_bytes() == (tmp_path / "again.shkm").read_bytes()
    other = read_model(tmp_path / "other.shkm")
    assert not np.array_equal(read_model(model).weights[0], other.weights[0])
    assert (tmp_path / "model_data.c").read_text() == model_source(model)
    assert b"Surname" not in model.read_bytes()
    assert main(["analyze", "sinus0.csv", "--fs=250", "--window=4", "--model=model.shkm"]) == 0


@pytest.mark.parametrize("shape", [Shape(), Shape((8, 4, 6), (5, 7, 9), False, 10)])
def test_the_core_computes_what_the_network_learnt(tmp_path, shape):
    """The labels are swapped, so only the new weights can give these answers."""
    swapped = {"coarse-vf": synthetic.sinus, "sinus": synthetic.fibrillation}
    records = load_records(strip_list(tmp_path, swapped), fs=250)
    recipe = Recipe(shape, examples=2000, steps=150, batch=64)
    model, network = train_network(
        Corpus(index_records(records), recipe.sampling), None, recipe, seed=0
    )
    for matrix in (each.detach().numpy() for each in network.matrices()):
        crests = np.abs(matrix).max(axis=1) / np.sqrt(np.mean(matrix**2, axis=1))
        assert crests.max() < 1.05 * recipe.crest_factor
    assert all((offsets >= recipe.lowest_offset).all() for offsets in network.offsets())
    thresholds = model.description.thresholds
    (tmp_path / "model.shkm").write_bytes(model.to_file_bytes())
    strips = np.stack([synthetic.sinus(10, seed=9), synthetic.fibrillation(10, seed=9)])
    window = np.triu(np.tril(np.ones((10, 10), np.float32)), -3)

    for variant, method in enumerate(["advisor", "net"]):
        core = CoreDetector(method, model_file=tmp_path / "model.shkm")
        assert core.answer_strips(strips)["advice"].tolist() == [Advice.SHOCK, Advice.NO_SHOCK]
        assert shocks(network, thresholds, method, strips, NO_RAILS).tolist() == [True, False]
        traced = [core.start().trace(strip, "classifier")[1].reshape(10, -1) for strip in strips]
        in_core = np.array(traced)[:, :, -1] / 256
        in_float = float_scores(network, front_end(strips), window)[variant] + thresholds.bias / 256
        assert np.abs(in_float).mean() > 2
        assert np.abs(in_core - in_float).max() < 0.75


def test_a_held_out_fold_is_not_seen(physionet, tmp_path):
    names = ["cudb/cu01", "cudb/cu03", "vfdb/421", "vfdb/420", "mitdb/119"]  # folds 2 0 2 0 0
    options = {"steps": "20", "examples": "2000"}
    shockable.train([physionet / n for n in names], "all.shkm", hold_out_fold=2, options=options)
    shockable.train([physionet / names[k] for k in (1, 3, 4)], "part.shkm", options=options)
    whole, part = read_model(tmp_path / "all.shkm"), read_model(tmp_path / "part.shkm")
    assert all(map(np.array_equal, whole.weights, part.weights))
    assert whole.notes["public_patients"] == ["cudb/cu03", "mitdb/119", "vfdb/420"]
    assert whole.notes["recorded_noise"]


@pytest.mark.parametrize(
    ("makers", "words", "cause"),
    [
        ({"sinus": synthetic.sinus}, [], "no shockable rhythm"),
        ({"coarse-vf": synthetic.fibrillation}, [], "no non-shockable rhythm"),
        (MAKERS, ["--method=rules"], "learns nothing"),
        (MAKERS, ["--option=depth=3"], "'depth' is unknown"),
        (MAKERS, ["--option=steps=many"], "give a number"),
        (MAKERS, ["--seed=-1"], "seed -1"),
        (MAKERS, ["--out=nowhere/model.shkm"], "does not exist"),
        (MAKERS, ["--noise=nowhere"], "nowhere"),
        (MAKERS, ["--c-source=model.shkm"], "two files"),
        (MAKERS, ["--out=list.csv"], "not a model"),
        (MAKERS, ["--c-source=list.csv"], "not a model"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(tmp_path, capsys, makers, words, cause):
    source = strip_list(tmp_path, makers)
    before = {path: path.read_bytes() for path in tmp_path.glob("*.*")}
    assert main(["train", source, "--fs=250", *QUICK, *words]) == 2
    error = capsys.readouterr().err
    assert cause in error and error.count("\n") == 1
    assert {path: path.read_bytes() for path in tmp_path.glob("*.*")} == before
