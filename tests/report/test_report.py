"""The report's content, on synthetic records."""

import hashlib
import json
import re

import numpy as np
import pytest

import shockable
from scoring.synthetic_records import in_memory, results, write_noise, write_record, write_signal
from shockable.cli.main import main
from shockable.methods.detector import Advice
from shockable.methods.model import shipped_model_file
from shockable.records import synthetic
from shockable.records.signal import INVALID
from shockable.report import ecg_paper, mistakes, page, tables
from shockable.scoring.classes import StripClass
from shockable.scoring.outcomes import OUTCOME
from shockable.scoring.rhythm import Rhythm


@pytest.fixture
def ward(tmp_path, monkeypatch):
    """One missed strip and one false shock, and no NSTDB anywhere."""
    monkeypatch.delenv("SHOCKABLE_DATA", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    write_record(tmp_path / "ward", "a", [("N", 20), ("VF", 30), ("VF", 10, "N")])
    write_record(tmp_path / "ward", "b", [("N", 20), ("N", 10, "VF"), ("N", 10)], seed=1)
    return tmp_path / "ward"


def report(*words):
    return main(["report", "--method", "rules", "--out", "report.html", *map(str, words)])


def written(ward):
    figures = json.loads((ward.parent / "report.json").read_text("utf-8"))
    return (ward.parent / "report.html").read_text("utf-8"), figures


def test_the_page_and_the_json_hold_the_figures_of_evaluate(ward):
    write_noise(ward.parent / "nstdb")
    assert report(ward) == 0
    html, figures = written(ward)
    expected = shockable.evaluate(ward, "rules", stress=True).as_dict()
    for key in expected.keys() - {"format", "stress"}:
        assert figures[key] == expected[key]
    mixed = [row for row in figures["stress"]["mixed_noise"] if row["snr_db"] in (6, 0)]
    assert mixed == expected["stress"]["mixed_noise"]
    assert "<b>75.00%</b>3 of 4 strips" in html
    assert "The AHA goal is missed for: coarse-vf, sinus." in html
    assert "Not tested, for want of strips: rapid-vt, other, asystole." in html
    wrong = [(each["record"], each["start_s"], each["advice"]) for each in figures["wrong_strips"]]
    assert wrong == [("a", 50, "no-shock"), ("b", 20, "shock")]
    assert (figures["monitoring"][0]["episodes"], figures["monitoring"][0]["false_alarms"]) == (
        1,
        1,
    )

    hashes = {each["name"]: each["sha256"] for each in figures["files"]}
    assert len(hashes) == 2 * 3 + 3 * 2
    assert hashes["b.atr"] == hashlib.sha256((ward / "b.atr").read_bytes()).hexdigest()
    assert all(each in html for each in hashes.values())
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:href|src)="(.*?)"', html)
    )
    assert str(ward.parent) not in html + json.dumps(figures)


def test_a_cross_validated_report_names_the_shipped_model_too(physionet, tmp_path):
    evaluation = shockable.write_report(physionet / "cudb/cu01", tmp_path / "r.html", strips=0)
    shipped = hashlib.sha256(shipped_model_file().read_bytes()).hexdigest()
    assert [model.fold for model in evaluation.setup.models] == [2, None]
    assert shipped in (tmp_path / "r.html").read_text("utf-8")


def test_a_strip_list_needs_no_annotations_and_its_names_stay_text(ward, capsys):
    name = '<img src=x onerror="alert(1)">'
    np.savetxt(ward / f"{name}.csv", synthetic.sinus(8))
    write_signal(ward, "flat", synthetic.asystole(8))
    quoted = name.replace('"', '""')
    listing = ward / "<b>.csv"
    listing.write_text(f'file,class,patient\n"{quoted}.csv",coarse-vf,p1\nflat,asystole,p2\n')
    assert report(listing, "--fs", 250, "--units", "uV") == 0
    assert "noise trials are not run" in capsys.readouterr().err
    html, figures = written(ward)
    assert figures["wrong_strips"][0]["record"] == name
    assert "&lt;b&gt; &lt;img src=x" in html
    assert "<img src=x" not in html
    assert figures["monitoring"] == figures["stress"]["mixed_noise"] == []
    assert figures["verify"] is figures["bench"] is None
    assert html.count(">not run<") == 5


def test_records_with_nothing_to_score_still_give_a_page(ward):
    write_signal(ward, "hiss", synthetic.artefact(10))
    (ward / "list.csv").write_text("file,class,patient\nhiss,noise,p\n")
    assert report(ward / "list.csv") == 0
    html, figures = written(ward)
    assert figures["headline"]["specificity"] is None
    assert "<b>-</b>on all records; 5 not tested" in html


BENCH_ROW = {
    "board": "microbit",
    "method": "rules",
    "flash_bytes": 3001,
    "ram_bytes": 1002,
    "instructions_per_second": 40003,
    "worst_call_instructions": 8004,
    "model_sha256": None,
}


def saved(ward, name, document):
    (ward.parent / name).write_text(json.dumps(document))
    return name


@pytest.fixture
def verified(ward, capsys):
    assert main(["verify", str(ward), "--method", "rules", "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_verify_and_bench_are_shown_as_they_ran(ward, verified):
    files = saved(ward, "v.json", verified), saved(ward, "b.json", [BENCH_ROW])
    assert report(ward, "--verify", files[0], "--bench", files[1]) == 0
    html, figures = written(ward)
    assert 'C core: <span class="badge pass">pass</span> on 25,000 samples (2 of 3 comp' in html
    assert "rules on host: 2 record(s), 2 lead(s), 25,000 samples" in html
    assert re.search("Host against target</td>.*not run", html)
    assert "40,003" in html
    assert (figures["verify"][0]["output"], figures["verify"][0]["cautions"]) == (verified, [])


def test_another_methods_verification_is_no_pass(ward, verified):
    assert report(ward, "--verify", saved(ward, "v.json", verified | {"method": "net"})) == 0
    assert 'C core: <span class="badge">not run for this method' in written(ward)[0]


def test_listed_strips_are_given_their_own_length(ward):
    for name, seconds in (("short", 5), ("long", 8)):
        values = "\n".join(map(str, synthetic.sinus(seconds)))
        (ward / f"{name}.csv").write_text(f"# fs=250\nECG (uV)\n{values}\n")
    (ward / "list.csv").write_text("file,class,patient\nshort.csv,sinus,a\nlong.csv,sinus,b\n")
    assert report(ward / "list.csv") == 0
    html, figures = written(ward)
    assert "strips of 5 to 8 s" in html and "strips of 10 s" not in html
    assert (figures["shortest_strip_s"], figures["longest_strip_s"]) == (5, 8)


def test_a_failed_or_stale_check_is_not_passed_off(ward, verified):
    fault = {"rung": 2, "record": "a", "lead": 0, "stage": "notch", "sample": 7, "detail": "1 < 2"}
    failed = verified | {"passed": False, "failures": [fault], "model_sha256": "old"}
    files = saved(ward, "good.json", verified), saved(ward, "bad.json", failed)
    bench = saved(ward, "b.json", [BENCH_ROW | {"method": "net"}])
    assert report(ward, "--verify", files[0], "--verify", files[1], "--bench", bench) == 0
    html = written(ward)[0]
    assert 'C core: <span class="badge fail">' in html
    assert "1 &lt; 2" in html
    assert "made with another model" in html
    assert "does not cover rules" in html


@pytest.mark.parametrize(
    ("flag", "text", "message"),
    [
        ("--verify", "Rung 1 passed", "not the output of `shockable verify"),
        ("--verify", json.dumps([BENCH_ROW]), "not the output of `shockable verify"),
        ("--verify", '{"version": 2}', "newer shockable"),
        ("--bench", '{"version": 1}', "not the output of `shockable bench"),
        ("--bench", json.dumps([BENCH_ROW | {"version": 2}]), "newer shockable"),
        ("--bench", "[]", "not the output of `shockable bench"),
    ],
)
def test_other_files_are_refused_as_checks(ward, capsys, flag, text, message):
    (ward.parent / "check.json").write_text(text)
    assert report(ward, flag, "check.json") == 2
    assert message in capsys.readouterr().err


def test_a_file_that_is_not_a_report_is_never_replaced(ward, capsys):
    stranger = ward.parent / "report.json"
    stranger.write_text('{"mine": 1}')
    assert report(ward) == 2
    assert "is not a report's figures" in capsys.readouterr().err
    assert stranger.read_text() == '{"mine": 1}'
    stranger.unlink()
    assert [report(ward, "--strips", 0), report(ward, "--strips", 1)] == [0, 0]
    assert written(ward)[0].count('class="strip"') == 1
    assert report(ward, "--out", ward / "a.dat") == 2


def test_the_traces_keep_to_their_budget(ward, monkeypatch):
    monkeypatch.setattr(page, "_MOST_TRACE_BYTES", 20_000)
    assert report(ward) == 0
    assert "Wrong strips: 2, all listed in the JSON. Drawn here: 1," in written(ward)[0]


def test_the_surest_mistake_is_the_worst_and_every_record_gets_a_turn():
    outcomes = np.zeros(5, OUTCOME)
    outcomes["record"], outcomes["length"] = [0, 0, 0, 1, 1], 250
    outcomes["strip_class"] = [StripClass.SINUS] * 2 + [StripClass.COARSE_VF] * 3
    advice = [Advice.SHOCK, Advice.SHOCK, Advice.NO_SHOCK, Advice.NOISE, Advice.SHOCK]
    outcomes["result"] = results([250] * 5, advice, [1, 3, -2, 9, 9])
    wrong = mistakes.worst_first(outcomes)
    assert wrong["result"]["score"].tolist() == [3, -2, 1, 9]
    records = [in_memory([synthetic.sinus(2)], Rhythm.SINUS)] * 2
    assert [each.rank for each in mistakes.choose_exhibits(wrong, records, 3)] == [1, 2, 4]


def test_paper_breaks_the_trace_at_gaps_and_wraps_after_ten_seconds():
    samples = np.array([0, 1000, INVALID, INVALID, *[0] * 2496, -20000, 20000], np.int16)
    first, second = ecg_paper.paper_rows(samples, decided_after_s=4)
    assert first.trace.startswith("M500 1500l10-1000M540 1500l10 0 ")
    assert (first.gaps, first.decision_x, first.clipped) == ([(520, 20)], 500 + 10_000, False)
    assert (second.decision_x, second.clipped) == (None, True)


def test_rounding_never_hides_an_error():
    shares = [tables.share(each) for each in (100, 99.999, 0.001, 0, None)]
    assert shares == ["100.00", "99.99", "0.01", "0.00", "-"]
