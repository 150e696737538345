import numpy as np
import pandas as pd
import pytest
import wfdb

import shockable
from records.recordings import assert_clean, assert_gap, ecg_uv, strict, times, write_wfdb
from shockable import (
    Advice,
    AnalysisOptions,
    ReadOptions,
    Reason,
    ShockableError,
    ShockableWarning,
    StreamingDetector,
)
from shockable.cli.advice_output import COLUMNS
from shockable.records import synthetic

pytestmark = strict
MILLIVOLTS = ecg_uv(500) / 1000
CLOCK = pd.date_range("2024-02-01", periods=len(MILLIVOLTS), freq="2ms", tz="UTC")
WIDE = pd.DataFrame({"time": times(500), "I": MILLIVOLTS, "II": -MILLIVOLTS})
MV = {"units": "mV"}


@pytest.mark.parametrize(
    ("data", "given"),
    [
        (MILLIVOLTS, {"fs": 500, "units": "mV"}),
        (MILLIVOLTS[:, None], {"read": shockable.ReadOptions(fs=500, units="mV")}),
        (MILLIVOLTS.tolist(), {"fs": 500, "units": "mV"}),
        (pd.Series(MILLIVOLTS, dtype="Float64"), {"fs": 500, "units": "mV"}),
        (pd.Series(MILLIVOLTS, CLOCK), {"units": "mV"}),
        (pd.Series(MILLIVOLTS, times(500), name="II (mV)"), {}),
        (pd.DataFrame({"at": CLOCK, "resp": 1.0, "ecg_mV": MILLIVOLTS, "note": "x"}), {}),
        (pd.DataFrame({"II": MILLIVOLTS[::-1], "Pads": MILLIVOLTS.astype(object)}, CLOCK), MV),
        (pd.DataFrame(np.c_[MILLIVOLTS, -MILLIVOLTS], times(500), ["ECG", "ECG"]), MV),
        (WIDE.melt("time", var_name="lead").sort_values("time", kind="stable"), MV),
        (
            WIDE.set_axis(["time", 1, 2], axis=1)
            .melt("time", var_name="channel")
            .sort_values(["time", "channel"])
            .astype({"channel": int}),
            MV | {"read": ReadOptions(0)},
        ),
        (MILLIVOLTS, {"fs": np.float32(500), "options": AnalysisOptions(mains_hz=50.0)} | MV),
        (MILLIVOLTS, {"fs": np.array([[500]])} | MV),
        (WIDE.set_index("time").stack(), MV | {"fs": 500}),
        (WIDE.melt("time", var_name="lead").groupby(["time", "lead"]).mean(), MV),
        (WIDE.melt("time", var_name="lead").set_index("lead"), MV),
        (pd.Series(MILLIVOLTS, CLOCK.strftime("%H:%M:%S.%f").rename("time")), MV),
        (pd.Series(MILLIVOLTS, [f"V{n}" for n in range(10_000)], name=5), MV | {"fs": 500}),
        (pd.DataFrame({"time": np.arange(10_000) // 100 / 5, "value": MILLIVOLTS}), MV),
        (pd.DataFrame({"t": np.where(times(500) < 19, times(500), np.nan), "x": MILLIVOLTS}), MV),
        (np.c_[np.arange(10_000) // 500, MILLIVOLTS], MV | {"fs": 500}),
    ],
    ids=range(21),
)
def test_samples_in_memory(data, given):
    (analysis,) = shockable.analyze(data, **given)
    assert_clean(analysis.signal, 3)


def test_every_kind_of_missing_sample_is_invalid():
    missing = (times() >= 4) & (times() < 6)
    with_nan = np.where(missing, np.nan, ecg_uv())
    for data in (
        np.ma.array(ecg_uv(), mask=missing),
        [None if np.isnan(value) else value for value in with_nan],
        pd.Series(with_nan).astype("Float64"),
        pd.Series(with_nan, pd.to_timedelta(times(), "s")).dropna(),
        pd.Series(with_nan, pd.Index(4 * np.arange(5000), name="time_ms")).dropna(),
        pd.DataFrame({"Pads": np.where(missing, "--", ecg_uv().round(2)), "II": ecg_uv()[::-1]}),
        shockable.Signal.from_microvolts(with_nan).samples(),
    ):
        assert_gap(shockable.analyze(data, fs=250, units="uV")[0].signal, 4, 6)
    with pytest.warns(ShockableWarning, match="reset_index"):
        assert_gap(
            shockable.analyze(pd.Series(with_nan).dropna(), fs=250, units="uV")[0].signal, 4, 6
        )


@pytest.mark.parametrize(
    ("data", "given", "cause"),
    [
        (MILLIVOLTS, {}, "rate; give it with fs=HZ"),
        (MILLIVOLTS, {"fs": 500}, 'no unit; give units="V"'),
        (MILLIVOLTS, {"fs": 0, "units": "mV"}, "0 Hz"),
        (MILLIVOLTS, {"fs": "fast", "units": "mV"}, "fs="),
        (MILLIVOLTS, {"options": 500}, "by name"),
        (MILLIVOLTS[:400], {"fs": 500, "units": "mV"}, "too short"),
        (MILLIVOLTS + 1j, {}, "real numbers"),
        (["a.csv", "b.csv"], {}, "real numbers"),
        ([[1, 2], [3]], {}, "real numbers"),
        (None, {}, "no lead"),
        ([], {}, "no lead"),
        (np.zeros((9, 9, 9)), {}, "no lead"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_missing_or_wrong_is_said(data, given, cause):
    with pytest.raises(ShockableError, match=cause):
        shockable.analyze(data, **given)


@pytest.mark.parametrize("how", [{}, {"physical": False}, {"smooth_frames": False}])
def test_a_wfdb_record_gives_what_its_files_give(tmp_path, how):
    codes = 0.3 * ecg_uv() + 7
    codes[1000:1200], codes[2000:2100] = 32767, -32768
    path = write_wfdb(tmp_path, [("ABP", "10/mmHg", ecg_uv()), ("II", "300(7)/mV", codes)])
    (expected,), (found,) = map(shockable.analyze, (path, wfdb.rdrecord(str(path), **how)))
    assert (found.signal.record, found.signal.name) == ("rec", "II")
    assert found.signal.rails_uv == expected.signal.rails_uv
    assert list(found.decisions()) == list(expected.decisions())
    with pytest.raises(ShockableError, match="rdrecord"):
        shockable.analyze(wfdb.rdheader(str(path)))


@pytest.mark.parametrize(
    "make",
    [
        lambda: AnalysisOptions(mains_hz=50.5),
        lambda: AnalysisOptions(asystole_uv=None),
        lambda: AnalysisOptions(window_s="8"),
        lambda: ReadOptions(from_s="3"),
        lambda: shockable.analyze("strip.csv", fs="250"),
    ],
)
def test_a_setting_that_is_no_number_is_named(make):
    with pytest.raises(ShockableError, match=r"^\w+=.*: give a (whole )?number$"):
        make()


def test_what_is_overridden_or_ignored_draws_a_warning():
    with pytest.warns(ShockableWarning, match="times say 500 Hz"):
        shockable.analyze(pd.Series(MILLIVOLTS, CLOCK), fs=1000, units="mV")
    with pytest.warns(ShockableWarning, match="analysed whole"):
        shockable.analyze(shockable.Signal.from_microvolts(ecg_uv()), read=ReadOptions(to_s=10))


def test_values_in_every_second_row_are_read_as_in_a_table():
    with pytest.warns(ShockableWarning, match="fills only some rows"):
        rows = np.c_[ecg_uv(), np.full(5000, np.nan)].ravel()
        assert_clean(shockable.analyze(rows, fs=250, units="uV")[0].signal)


def test_a_dataframe_and_a_picture(tmp_path):
    analyses = shockable.analyze(MILLIVOLTS, fs=500, units="mV")
    assert analyses[:1].to_dataframe().equals(analyses[0].to_dataframe())
    shockable.save_plot(analyses[0], tmp_path / "one.png")
    assert (tmp_path / "one.png").read_bytes().startswith(b"\x89PNG")
    table, decisions = analyses.to_dataframe(), list(analyses[0].decisions())
    assert tuple(table.columns) == COLUMNS
    assert table["advice"].tolist() == [each.advice.label for each in decisions]
    assert table["score"].tolist() == [each.score for each in decisions]
    assert analyses[0]._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("fs", [250, 512])
def test_any_split_into_blocks_gives_the_same(fs):
    def decisions(cuts):
        detector = StreamingDetector(fs=fs, units="mV")
        return [
            each for block in np.split(ecg_uv(fs) / 1000, cuts) for each in detector.push(block)
        ]

    whole = decisions([])
    assert (whole[0].advice, whole[-1].advice) == (Advice.NO_SHOCK, Advice.SHOCK)
    assert decisions(np.sort(np.random.default_rng(0).integers(0, 20 * fs, 900))) == whole
    if fs == 250:
        assert whole == list(shockable.analyze(ecg_uv(), fs=250, units="uV")[0].decisions())


def test_marks_reset_and_conclude():
    fibrillation = synthetic.fibrillation(8)
    detector = StreamingDetector(fs=250, units="uV")
    assert detector.conclude() is None
    first = detector.push(fibrillation)
    assert detector.shock_stands()
    assert detector.conclude().advice == Advice.SHOCK
    detector.mark(compressions=True)
    assert not detector.shock_stands()
    assert {each.reason for each in detector.push(fibrillation)} == {Reason.COMPRESSIONS}
    detector.mark()
    assert detector.push(fibrillation)[-1].advice == Advice.SHOCK
    detector.reset()
    assert not detector.shock_stands()
    again = detector.push(fibrillation)
    assert [(each.end_s - 24, each.score) for each in again] == [(e.end_s, e.score) for e in first]
    assert detector.self_check()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"fs": None}, "fs=HZ"),
        ({"units": None}, "units="),
        ({"fs": 360}, "choose from 125"),
        ({"options": AnalysisOptions(window_s=8)}, "window_s"),
        ({"options": AnalysisOptions(method="vf-leak")}, "runs the core"),
    ],
)
def test_what_a_stream_cannot_do(given, cause):
    with pytest.raises(ShockableError, match=cause):
        StreamingDetector(**{"fs": 250, "units": "mV"} | given)
