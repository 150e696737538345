"""The sets of many patients: their strips, halves and folds, through each command."""

import json
import shutil
from collections import Counter

import numpy as np
import pytest

import shockable
from scoring.synthetic_sets import write_cardially, write_chapman, write_cinc
from shockable.cli.main import main
from shockable.databases import folds
from shockable.databases.catalogue import SHORT_STRIP_SETS
from shockable.databases.folders import find_recordings
from shockable.errors import ShockableError, ShockableWarning
from shockable.methods.registry import load_detector
from shockable.scoring import dataset
from shockable.scoring.dataset import load_records, load_shipped_records, load_training_records

NAMES = list(SHORT_STRIP_SETS)


@pytest.fixture(scope="module")
def sets(tmp_path_factory):
    data = tmp_path_factory.mktemp("sets")
    write_cardially(data / "cardially/ROEA", "900004")
    write_cardially(data / "cardially/noROEA", "900001", millivolts=0.09)
    write_cardially(data / "cardially/noROEA", "021227")
    write_chapman(data / "chapman", "JS90003", "164934002,426783006", fibrillating="I")
    write_chapman(data / "chapman", "JS90004", "4267830060", fibrillating="II")
    write_cinc(data / "cinc2017", {"A09001": "N", "A09004": "A", "A09005": "O", "A09006": "~"})
    return data


@pytest.fixture(autouse=True)
def known_by_name(sets, monkeypatch, tmp_path):
    monkeypatch.setenv("SHOCKABLE_DATA", str(sets))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


@pytest.fixture
def shared(physionet, monkeypatch):
    monkeypatch.setenv("SHOCKABLE_DATA", str(physionet))
    try:
        return {name: find_recordings(name) for name in NAMES}
    except ShockableError as error:
        pytest.skip(str(error))


def test_each_half_is_a_row_with_its_own_classes_and_model():
    result = shockable.evaluate(NAMES)
    assert {
        row.database: {name: count for name, count in row.strips.items() if count}
        for row in result.databases
    } == {
        "cardially-reserved": {"fine-vf": 1},
        "cardially": {"coarse-vf": 1},
        "chapman": {"sinus": 12},
        "chapman-reserved": {"other": 12},
        "cinc2017-reserved": {"sinus": 2},
        "cinc2017": {"other": 4, "noise": 2},
    }
    assert [row.fold for row in result.records] == [None, 2, 2, None, None, 0, 2, 3]
    assert [model.fold for model in result.setup.models] == [0, 2, 3, None]
    assert (result.shortest_strip_s, result.longest_strip_s) == (8, 10)
    # One strip a patient, and that on lead II: JS90004's false shock counts, JS90003's does not.
    by_patient = {row.name: (row.strips, row.shocks) for row in result.aha_by_patient}
    assert (by_patient["sinus"], by_patient["other"]) == ((2, 0), (3, 1))


def test_cardially_is_its_first_8_s_by_the_times():
    (record,) = load_records("cardially/900004")
    seconds = 0.01 + np.arange(2000) / 250
    assert np.abs(record.read()[0] - 500 * np.sin(8 * np.pi * seconds)).mean() < 3


def test_a_large_set_is_read_again_and_gives_the_same_samples(monkeypatch):
    held = load_records("cinc2017")
    monkeypatch.setattr(dataset, "_MOST_IN_MEMORY", 1)
    for before, after in zip(held, load_records("cinc2017"), strict=True):
        assert np.array_equal(before.read(), after.read())


def test_no_reserved_record_reaches_training(tmp_path, sets):
    with pytest.warns(ShockableWarning, match="1 record.* reserved"):
        assert [each.name for each in load_training_records("cardially")] == ["900004"]
    (tmp_path / "list.csv").write_text(f"file,class,patient\n{sets}/cinc2017/A09001,sinus,p\n")
    for method in ("advisor", "forest"):
        with pytest.raises(ShockableError, match="reserved"):
            shockable.train(tmp_path / "list.csv", tmp_path / "model", method)


def test_a_published_method_has_no_fold_in_a_set_that_it_never_saw():
    advisor, cnn = shockable.compare("cinc2017", ["advisor", "cnn"]).methods
    assert advisor.setup.held_out == "cross-validated-and-own"
    assert (cnn.setup.held_out, [model.fold for model in cnn.setup.models]) == (
        "not-in-training",
        [None],
    )


def test_held_out_picks_the_fold_or_for_a_reserved_record_the_final_model(capsys):
    words = ["cardially/900004", "cardially/900001", "--held-out", "--format=json"]
    assert main(["analyze", *words, "--window=8"]) == 0
    out, err = capsys.readouterr()
    assert [lead["model_sha256"] for lead in json.loads(out)["leads"]] == [
        load_detector(fold=fold).model_hash for fold in (2, None)
    ]
    assert err == ""


def test_the_report_credits_the_sets_and_has_the_table_by_patient(tmp_path):
    with pytest.warns(ShockableWarning, match="noise trials"):
        shockable.write_report(["cardially", "cinc2017"], tmp_path / "report.html", strips=0)
    page = (tmp_path / "report.html").read_text("utf-8")
    for text in ("Benini", "Clifford", "one strip for each patient", "cinc2017-reserved"):
        assert text in page
    assert "<b>3 of 3</b>on all records; 2 not tested" in page


def test_faults_in_a_set_are_named(tmp_path):
    folder = write_cinc(tmp_path / "copy", {"A09004": "X", "A09005": "N"}, seconds=10)
    with pytest.raises(ShockableError, match=r"REFERENCE\.csv: has the label 'X' for A09004"):
        load_records(folder)
    (folder / "A09004.hea").write_text("A09004 1 300 30000/mV 16 0\n")
    with pytest.warns(ShockableWarning, match="A09004.*left out"):
        assert [each.name for each in load_records(folder)] == ["A09005"]
    (folder / "REFERENCE.csv").unlink()
    with pytest.raises(ShockableError, match=r"REFERENCE\.csv: missing"):
        load_records(folder / "A09005")
    with pytest.raises(ShockableError, match="lacks 132 record"):
        load_shipped_records(["cardially"])


def test_the_listed_records_are_at_hand_with_the_protocols_labels(shared):
    labels = Counter()
    for name, paths in shared.items():
        for path in paths:
            if folds.was_seen(folds.identify(path)):
                labels[name, SHORT_STRIP_SETS[name].label(folds.main_file(path)).rhythm] += 1
    assert labels == {
        ("cardially", "fibrillation"): 132,
        ("chapman", "sinus"): 96,
        ("chapman", "other"): 406,
        ("cinc2017", "sinus"): 590,
        ("cinc2017", "other"): 1583,
        ("cinc2017", "noise"): 125,
    }
    assert not any(record.reserved for record in folds.known_records())


def test_analyze_says_when_the_model_saw_a_record_under_any_name(shared, tmp_path, capsys):
    copy = str(shutil.copy(find_recordings("cardially/019597")[0], tmp_path / "mine.txt"))
    for flags, said in (([], True), (["--held-out"], False), (["--method=rules"], False)):
        assert main(["analyze", copy, "--window=8", *flags]) == 0
        err = capsys.readouterr().err
        assert ("trained on cardially/019597" in err and "--held-out" in err) == said
