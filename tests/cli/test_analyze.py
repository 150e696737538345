import csv
import dataclasses
import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
import wfdb

import shockable
from shockable.cli.main import main
from shockable.methods.registry import METHODS, is_learned, load_detector
from shockable.records import synthetic

# Sinus until 30 s, then fibrillation until 65 s.
ARREST = np.r_[synthetic.sinus(30), synthetic.fibrillation(35)]
IN_STRIPS = ["no-shock"] * 3 + ["shock"] * 3
RAW = ("--fs", "250", "--units", "uV")


def write_record(name, *leads, fs=250, names=("II", "V5")):
    count = len(leads)
    wfdb.wrsamp(
        name,
        fs=fs,
        units=["mV"] * count,
        sig_name=list(names[:count]),
        d_signal=np.column_stack(leads).astype(np.int64),
        fmt=["16"] * count,
        adc_gain=[1000] * count,
        baseline=[0] * count,
    )


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_record("arrest", ARREST, synthetic.sinus(65))
    return tmp_path


@pytest.fixture
def analyze(capsys):
    def run(*words, status=0):
        assert main(["analyze", *map(str, words)]) == status
        return capsys.readouterr()

    return run


@pytest.fixture
def rows(analyze):
    return lambda *words: list(csv.DictReader(analyze(*words, "--format=csv").out.splitlines()))


def column(rows, name):
    return [row[name] for row in rows]


def test_monitoring_gives_a_row_for_each_result(rows):
    found = rows("arrest", "--method", "rules")
    assert [(r["record"], r["lead"], float(r["end_s"]), r["advice"]) for r in found] == [
        ("arrest", "0", 10 * (index + 1), advice) for index, advice in enumerate(IN_STRIPS)
    ]
    assert set(column(found, "decided_after_s")) == {""}


def test_strips_start_at_from_and_times_count_from_the_start_of_the_file(rows):
    found = rows("arrest", "--from", 14, "--to", 50, "--window", 8)
    assert column(found, "end_s") == ["22.0", "30.0", "38.0", "46.0"]
    assert column(found, "advice") == ["no-shock", "no-shock", "shock", "shock"]
    assert all(0 < float(time) <= 8 for time in column(found, "decided_after_s"))


def test_the_table_merges_rows_into_episodes(analyze):
    heading, _, *episodes = analyze("arrest", "--method", "rules").out.splitlines()
    assert heading == "arrest, lead 0 (II): rules"
    assert [line.split()[:4] for line in episodes] == [
        ["0.0", "30.0", "no-shock", "10.0"],
        ["30.0", "60.0", "shock", "40.0"],
    ]


def test_json_is_versioned_and_holds_the_rows_of_the_csv(analyze, rows):
    document = json.loads(analyze("arrest", "--lead", "all", "--format", "json").out)
    assert (document["format"], document["version"]) == ("shockable-analysis", 1)
    assert column(document["leads"], "name") == ["II", "V5"]
    as_text = [{k: "" if v is None else str(v) for k, v in r.items()} for r in document["rows"]]
    assert as_text == rows("arrest", "--lead", "all")


@pytest.mark.parametrize("lead", ["1", "V5"])
def test_a_lead_by_index_or_name(rows, lead):
    found = rows("arrest", "--lead", lead)
    assert {(row["lead"], row["advice"]) for row in found} == {("1", "no-shock")}


def test_raw_counts_with_a_gain(rows):
    np.savetxt("counts.csv", 2048 + ARREST // 5, "%d")
    assert (
        column(rows("counts.csv", "--fs=250", "--gain=200", "--window=10"), "advice") == IN_STRIPS
    )


def test_mains_reaches_the_detector(rows):
    hum = 400 * np.sin(2 * np.pi * 50 * np.arange(5000) / 250)
    write_record("hum", synthetic.asystole(20) + hum)
    sizes = [rows("hum", "--method=rules", "--mains", hz)[-1]["amplitude_uv"] for hz in (50, 60)]
    assert int(sizes[0]) < 100 < int(sizes[1])


def test_a_record_named_several_ways_is_analysed_once(rows):
    assert rows("arrest", "arrest.hea", "arrest.dat", ".") == rows("arrest")


@pytest.mark.parametrize("seconds", [10, 130], ids=["in turn", "in threads, some read twice"])
def test_many_files_give_what_each_gives_alone(rows, monkeypatch, seconds):
    monkeypatch.setenv("SHOCKABLE_JOBS", "2")
    monkeypatch.setattr("shockable.analysis.leads_on_hold._MOST_SAMPLES_HELD", 500_000)
    names = [f"r{number}" for number in range(20)]
    for number, name in enumerate(names):
        write_record(name, synthetic.sinus(seconds, number), synthetic.vt(seconds, number))
    flags = ("--lead=all", "--window=8", "--from=1")
    assert rows(*names, *flags) == [row for name in names for row in rows(name, *flags)]


def test_a_bad_first_file_does_not_lose_many_good_ones(analyze):
    names = [f"r{number}" for number in range(20)]
    for name in names:
        write_record(name, synthetic.sinus(10))
    out, err = analyze("absent", *names, "--window", 10, "--format", "json", status=2)
    assert column(json.loads(out)["rows"], "record") == names
    (line,) = err.splitlines()
    assert "absent" in line


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_bad_files_do_not_lose_the_good_ones(analyze, folder, monkeypatch, jobs):
    monkeypatch.setenv("SHOCKABLE_JOBS", jobs)
    write_record("cut", ARREST)
    write_record("short", ARREST[:100])
    write_record("last", ARREST)
    (folder / "cut.dat").write_bytes(bytes(1000))
    (folder / "empty.csv").touch()
    files = ["absent", "arrest", "cut", "empty.csv", "short", "last"]
    out, err = analyze(*files, "--window", 10, "--format", "json", status=2)
    assert column(json.loads(out)["rows"], "record") == ["arrest"] * 6 + ["last"] * 6
    for name, line in zip(["absent", "cut", "empty", "short"], err.splitlines(), strict=True):
        assert name in line


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--to", 1], "1 s is too short for one answer"),
        (["--to", 7, "--method", "rules"], "--window 7"),
        (["--window", 70], "65 s is too short for one answer"),
        (["--window", 0.5], "--window 0.5: too short"),
        (["--from", 20, "--to", 10], "--to 10"),
        (["--held-out", "--model", "mine"], "not both"),
        (["--plot", "arrest.dat"], "end it in .png"),
        (["--plot", "absent/plot.png"], "folder does not exist"),
        (["--annotate", "atr"], "--annotate atr"),
        (["--annotate", "../x"], "../x"),
        (["--target", "moon"], "moon"),
    ],
)
def test_refusals_are_one_line(analyze, words, cause):
    out, err = analyze("arrest", *words, status=2)
    (line,) = err.splitlines()
    assert cause in line and out == ""


def test_text_from_a_file_stays_text(analyze, rows):
    name = "=$\\x$+\x1b[2J"
    np.savetxt(f"{name}.csv", ARREST, "%d")
    assert rows(f"{name}.csv", *RAW)[0]["record"] == "'=$\\x$+\\x1b[2J"
    out, err = analyze(f"{name}.csv", f"{name}.edf", *RAW, "--plot", "plot.svg", status=2)
    assert "\\x1b[2J" in out and "\\x1b[2J" in err and "\x1b" not in out + err
    assert len(err.splitlines()) == 1


def test_standard_input_can_be_analysed_and_plotted(folder):
    command = [sys.executable, "-m", "shockable", "analyze", "-", *RAW, "--window=10"]
    done = subprocess.run(
        [*command, "--format=csv", "--plot=plot.pdf"],
        input="\n".join(map(str, ARREST)),
        capture_output=True,
        text=True,
        check=True,
    )
    assert column(csv.DictReader(done.stdout.splitlines()), "advice") == IN_STRIPS
    assert (folder / "plot.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("window_s", [None, 7])
def test_the_size_of_the_blocks_changes_nothing(window_s):
    whole = shockable.Signal.from_microvolts(ARREST)
    pieces = dataclasses.replace(whole, blocks=lambda: iter(np.array_split(ARREST, 23)))
    options = shockable.AnalysisOptions(window_s=window_s)
    (one,), (other,) = shockable.analyze(whole, options), shockable.analyze(pieces, options)
    assert list(one.decisions()) == list(other.decisions())
    assert one.episodes()[-1].advice == shockable.Advice.SHOCK


def test_annotations_are_at_the_rate_of_the_record_with_a_channel_for_each_lead(analyze):
    write_record("fast", np.repeat(ARREST, 2), np.repeat(synthetic.sinus(65), 2), fs=500)
    for _ in range(2):  # its own file may be replaced
        analyze("fast", "--lead", "all", "--method", "rules", "--annotate", "shk")
    found = wfdb.rdann("fast", "shk")
    marks = zip(found.sample, found.chan, found.symbol, found.aux_note, strict=True)
    assert found.fs == 500
    assert list(marks) == [
        (4999, 0, "+", "(no-shock"),
        (4999, 1, "+", "(no-shock"),
        (19999, 0, "+", "(shock"),
        (19999, 0, "[", ""),
        (32499, 0, "]", ""),
        (32499, 0, '"', "end of analysis"),
        (32499, 1, '"', "end of analysis"),
    ]


def test_two_recordings_never_share_an_annotation_file(analyze):
    np.savetxt("arrest.csv", synthetic.sinus(20), "%d", header="fs = 250\nECG (uV)")
    out, err = analyze("arrest.hea", "arrest.csv", "--method=rules", "--annotate=zz", status=2)
    assert err.count("wrote") == 1 and "arrest.csv: not annotated" in err and "shock" in out
    assert "(shock" in wfdb.rdann("arrest", "zz").aux_note


def test_annotate_never_replaces_the_work_of_others(analyze, folder):
    wfdb.wrann("arrest", "ref", np.array([10]), ["+"], aux_note=["(VF"])
    (folder / "arrest.log").write_text("notes")
    for extension in ("ref", "log"):
        before = (folder / f"arrest.{extension}").read_bytes()
        out, err = analyze("arrest", "--annotate", extension, status=2)
        assert f"arrest.{extension}" in err and "shock" in out
        assert (folder / f"arrest.{extension}").read_bytes() == before


def test_cu01_draws_a_shock_only_after_its_fibrillation_starts(rows, physionet):
    shocks = [float(r["end_s"]) for r in rows(physionet / "cudb/cu01") if r["advice"] == "shock"]
    assert 214 < shocks[0] <= 230


def test_held_out_goes_by_the_samples_and_not_the_name(analyze, folder, physionet):
    from shockable.databases.folds import known_records

    method = next(filter(is_learned, METHODS))
    (fold,) = [record.fold for record in known_records() if record.name == "cu01"]
    write_record("cu01", ARREST)
    shutil.copy(physionet / "cudb/cu01.dat", "copy.dat")
    (folder / "copy.hea").write_text(
        (physionet / "cudb/cu01.hea").read_text().replace("cu01", "copy")
    )
    out, err = analyze("cu01", "copy", "--held-out", "--method", method, "--to=20", "--format=json")
    assert [(lead["held_out_fold"], lead["model_sha256"]) for lead in json.loads(out)["leads"]] == [
        (None, load_detector(method).model_hash),
        (fold, load_detector(method, fold=fold).model_hash),
    ]
    assert "cu01" in err and "not a record of the training databases" in err


def test_a_target_prints_what_the_host_prints(analyze):
    words = ("arrest", "--from", 20, "--to", 40, "--format", "json")
    assert analyze(*words, "--target", "qemu:microbit").out == analyze(*words).out


def test_the_demo_says_it_is_synthetic_and_gets_each_rhythm_right(folder, capsys):
    assert main(["demo"]) == 0
    assert "This recording is synthetic" in capsys.readouterr().out
    assert (folder / "shockable-demo.png").read_bytes().startswith(b"\x89PNG")
    (analysis,) = shockable.analyze(shockable.demo_signal())
    late_in_each = [
        episode.advice.label
        for time in range(20, 150, 30)
        for episode in analysis.episodes()
        if episode.start_s < time <= episode.end_s
    ]
    assert late_in_each == ["no-shock", "shock", "shock", "noise", "asystole"]
