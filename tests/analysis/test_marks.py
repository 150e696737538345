import bz2
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import shockable
from records import exports
from shockable import Advice, AnalysisOptions, ShockableError, ShockableWarning
from shockable.cli.main import main
from shockable.records import synthetic
from shockable.records.annotations import read_annotations
from shockable.records.compressions import read_compressions

FIBRILLATION = synthetic.fibrillation(40)


@pytest.fixture
def case(tmp_path):
    """From 100 s: compressions from 110 to 120 s, and a shock at 130.2 s."""
    presses = [*np.arange(110.5, 119, 0.5), 119.25]
    path = tmp_path / "case.json"
    path.write_bytes(exports.zoll(exports.zoll_frames(FIBRILLATION), presses, [130.2]))
    return path


def episodes(source, **options):
    (analysis,) = shockable.analyze(source, AnalysisOptions(**options))
    return [(e.start_s, e.end_s, e.advice.label) for e in analysis.episodes()]


def run(capsys, *arguments):
    assert main(["analyze", *map(str, arguments), "--format", "json"]) == 0
    return capsys.readouterr().out


def test_an_export_marks_its_compressions_and_restarts_at_its_shock(case):
    *found, (start_s, _, advice) = episodes(case)
    assert found == [(100, 110, "shock"), (110, 120, "noise"), (120, 130.2, "shock")]
    assert (start_s, advice) == (130.2, "shock")
    (whole,) = shockable.analyze(case)
    (after,) = shockable.analyze(case, read=shockable.ReadOptions(from_s=130.2))
    assert [each for each in whole.decisions() if each.end_s > 130.2] == list(after.decisions())


def test_advice_ends_at_a_shock_that_compressions_follow(case):
    found = episodes(case, compressions=[(131, 135)])
    assert found[:2] == [(100, 130.2, "shock"), (131, 135, "noise")]
    analyses = shockable.analyze(case, AnalysisOptions(compressions=[(131, 135)]))
    shockable.save_annotations(analyses, "shk")
    written = read_annotations(case, "shk")
    assert written.samples[written.symbols.index("]")] == round(130.2 * 250) - 1


def test_blocks_of_any_size_give_the_same(case):
    (signal,) = shockable.read_signals(case)
    blocks = np.array_split(signal.samples(), 200)
    (whole,), (cut,) = map(
        shockable.analyze, (signal, replace(signal, blocks=lambda: iter(blocks)))
    )
    assert list(cut.decisions()) == list(whole.decisions())


@pytest.mark.parametrize("method", ["advisor", "rules", "vf-leak"])
def test_a_strip_that_touches_a_mark_gets_no_shock(case, method):
    found = episodes(case, method=method, window_s=8)
    assert (108, 124, "noise") in found


def test_the_flags(case, tmp_path, capsys):
    def marked(*flags):
        printed = run(capsys, case, *flags)
        assert exports.PATIENT not in printed
        document = json.loads(printed)
        assert document["leads"][0]["shocks_s"] == [130.2]
        ends = [row["end_s"] for row in document["rows"] if row["reason"] == "compressions"]
        return document["leads"][0]["compressions"], [int(end) for end in ends]

    (tmp_path / "own.csv").write_text("start_s,stop_s\n105,108\n90,102\n")
    assert marked() == ([[110, 120]], list(range(110, 120)))
    assert marked("--no-compressions") == ([], [])
    assert marked("--compressions", tmp_path / "own.csv")[1] == [100, 101, 105, 106, 107]


def test_periods_on_another_clock_draw_a_warning(case):
    with pytest.warns(ShockableWarning, match="100 to 140 s"):
        episodes(case, compressions=[(0, 30)])
    with pytest.raises(ShockableError, match="pairs"):
        episodes(case, compressions=[(30, 0)])


@pytest.mark.parametrize(
    "content",
    [
        b"start_s,stop_s\n1.5,4\n8,9\n",
        b"\xef\xbb\xbfsep=;\r\nStop_s;Start_s;note\r\n9;8;b\r\n;;\r\n4;1,5;a\r\n",
        '"start_s"\t"stop_s"\r\n1.5\t3\r\n2\t4\r\n8\t9'.encode("utf-16"),
        b'Marked by hand\n\n,start_s, stop_s,\n0,"1,5", 4,\n1,8,9e0,\n',
        bz2.compress(b"# periods\nstart_s stop_s\n1.5  4\n8 9\n"),
    ],
    ids=range(5),
)
def test_a_file_of_periods_as_people_save_it(tmp_path, content):
    (tmp_path / "marks.csv").write_bytes(content)
    assert read_compressions(tmp_path / "marks.csv") == (((1.5, 4), (8, 9)), False, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,4\n", "start_s and stop_s"),
        ("start_ms,stop_ms\n1,4\n", "start_s and stop_s"),
        ("start_s,stop\n1,4\n", "start_s and stop_s"),
        ("cpr start,shock start,end\n1,2,4\n", "once each"),
        ("start_s,stop_s\n1,4\n5,\n", "line 3"),
        ("start_s,stop_s\n#N/A,4\n", "line 2"),
        ('start_s,stop_s\n1,"1,200"\n', "line 2"),
        ("start_s,stop_s\n1,nan\n", "line 2"),
        ("start_s,stop_s\n1,5,4,5\n", "line 2"),
        ("start_s,stop_s,\n1,4,5\n", "line 2"),
        ("start_s,stop_s\n4,1\n", "stops before it starts"),
    ],
)
def test_a_bad_file_of_periods(tmp_path, text, cause):
    (tmp_path / "marks.csv").write_text(text)
    with pytest.raises(ShockableError, match=f"marks.csv.*{cause}"):
        read_compressions(tmp_path / "marks.csv")


def test_the_zoll_case(graz):
    (analysis,) = shockable.analyze(graz / "ZOLL_test_case.json.bz2")
    signal = analysis.signal
    assert (signal.name, signal.start_s, signal.shocks_s) == ("Pads", 133.767, (923.397,))
    advised = [each.end_s for each in analysis.decisions() if each.advice == Advice.SHOCK]
    assert any(908 < time_s < 924 for time_s in advised)
    assert not any(a <= time_s <= b for time_s in advised for a, b in signal.compressions)
    assert not any(140 < time_s < 381 for time_s in advised)


def test_the_lifepak_case(graz):
    (analysis,) = shockable.analyze(
        graz / "LP15.tar.gz", read=shockable.ReadOptions(None, from_s=7000, to_s=7400)
    )
    assert (analysis.signal.name, len(analysis.signal.shocks_s)) == ("Paddles", 5)
    advised = [each.end_s for each in analysis.decisions() if each.advice == Advice.SHOCK]
    assert len(advised) > 200
    assert max(advised) < 7253


def test_the_limit_of_asystole_reaches_the_detector(tmp_path, capsys):
    np.save(tmp_path / "fine.npy", 60 * np.sin(np.arange(3000) / 8))
    flags = [tmp_path / "fine.npy", "--fs", 250, "--units", "uV"]
    assert '"asystole"' in run(capsys, *flags)
    assert '"asystole"' not in run(capsys, *flags, "--asystole", 80)


@pytest.mark.filterwarnings("error")
def test_periods_that_may_be_in_a_tables_own_times_draw_a_warning(tmp_path):
    path = tmp_path / "pads.csv"
    rows = (f"{20.004 + i / 250:.3f},{uv:.0f}\n" for i, uv in enumerate(FIBRILLATION))
    path.write_text("Time / s,Pads (uV)\n" + "".join(rows))
    with pytest.warns(ShockableWarning, match="subtract 20.004 from them"):
        assert (25, 30, "noise") in episodes(path, compressions=[(25, 30)])
    assert (5, 10, "noise") in episodes(path, compressions=[(5, 10)])
    for header in ("start,stop", "CC-period-start,CC-period-stop", "Start time (s),End time (s)"):
        (tmp_path / "marks.csv").write_text(f"{header}\n25.004,30.004\n")
        assert (5, 10, "noise") in episodes(path, compressions=tmp_path / "marks.csv")


def test_periods_without_a_unit_are_refused_beside_times_that_are_not_seconds(tmp_path):
    path = tmp_path / "pads.csv"
    rows = (f"{20_000 + 4 * i},{uv:.0f}\n" for i, uv in enumerate(FIBRILLATION))
    path.write_text("time_ms,Pads (uV)\n" + "".join(rows))
    with pytest.raises(ShockableError, match="its times are not seconds"):
        episodes(path, compressions=pd.DataFrame({"start": [25_000], "stop": [30_000]}))
    for periods in ({"start (s)": [25], "stop (s)": [30]}, {"start_s": [5], "end_s": [10]}):
        assert (5, 10, "noise") in episodes(path, compressions=pd.DataFrame(periods))


def test_a_slice_of_a_series_keeps_its_own_times():
    series = pd.Series(FIBRILLATION, pd.to_timedelta(4 * np.arange(10_000), "ms"))[1250:]
    options = AnalysisOptions(compressions=pd.DataFrame({"start": [10], "stop": [20]}))
    assert shockable.analyze(series, options, units="uV")[0].signal.compressions == ((5, 15),)


def test_case1_gets_no_shock_advice_within_its_physicians_marks(graz):
    first_row_s, marks = 972.004, graz / "case1/Ann_CC-periods.csv.bz2"
    options = shockable.AnalysisOptions(compressions=marks)
    (pads,) = shockable.analyze(graz / "case1/ShockElectrodes.csv.bz2", options, units="mV")
    shocks = [first_row_s + each.end_s for each in pads.decisions() if each.advice == Advice.SHOCK]
    assert any(1840 < at < 1866 for at in shocks)
    periods = np.loadtxt(marks, delimiter=",", skiprows=1)[:, 1:]
    assert not any(start < at <= stop for at in shocks for start, stop in periods)
