"""Files that hold more than the ECG. The ECG is the one that is read, by its own times."""

import numpy as np
import pytest

from records.recordings import (
    assert_clean,
    assert_gap,
    ecg_uv,
    read,
    refusal,
    save,
    strict,
    table,
    write_edf,
    write_wfdb,
)
from shockable.errors import ShockableWarning
from shockable.records.read import ReadOptions, read_signals

pytestmark = strict
MV = ecg_uv() / 1000


def every_lead(path, **options):
    return read_signals(path, ReadOptions(lead="all", **options))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Resp time (s),Resp (V),ECG time (s),ECG (mV)", "{other},0.5,{t},{mv}"),
        ("Time (s),EMG (V),Time (s),ECG (mV)", "{other},0.5,{t},{mv}"),
        ("Time (s),ECG (mV),Time (s),EMG (V)", "{t},{mv},{other},0.5"),
        ("Resp (V),time,II (mV),time", "0.5,{other},{mv},{t}"),
        ("t_resp,t_ecg,resp (V),II (mV)", "{other},{t},0.5,{mv}"),
    ],
)
@pytest.mark.parametrize("other_fs", [125, 500])
def test_the_ecg_takes_its_own_time_column(tmp_path, header, row, other_fs):
    lines = [header]
    for i in range(20 * max(other_fs, 250)):
        own = {"t": i / 250, "mv": f"{MV[i]:.4f}"} if i < len(MV) else {"t": "", "mv": ""}
        lines.append(row.format(other=i / other_fs if i < 20 * other_fs else "", **own))
    assert_clean(read(save(tmp_path, lines)))


def test_two_leads_have_two_rates(tmp_path):
    slow = [f"{i / 250},{mv:.4f}" for i, mv in enumerate(MV)] + [","] * len(MV)
    lines = table("t,I (mV),t,II (mV)", lambda i, t, mv, **_: f"{slow[i]},{t},{mv:.4f}", fs=500)
    leads = every_lead(save(tmp_path, lines))
    assert [lead.file_rate_hz for lead in leads] == [250, 500]
    for lead in leads:
        assert_clean(lead, 4)


def test_time_columns_with_an_equal_claim_need_the_rate(tmp_path):
    lines = table("t1 (s),t2 (s),Resp (V),ECG (mV)", lambda t, mv, **_: f"{2 * t},{t},0,{mv:.4f}")
    path = save(tmp_path, lines)
    assert "--fs" in refusal(path)
    assert_clean(read(path, fs=250))


@pytest.mark.parametrize("other", ["ecg_id", "ECG_R_Peaks", "ECG_Rate", "EcgRate", "D1"])
def test_a_column_that_only_sounds_like_an_ecg_is_passed_over(tmp_path, other):
    lines = table(f"time (s),{other},ECG_Raw", lambda t, mv, **_: f"{t},{70 + t:.3f},{mv:.4f}")
    (lead,) = every_lead(save(tmp_path, lines), units="mV")
    assert lead.name == "ECG_Raw"
    assert_clean(lead)


def test_a_constant_with_an_ecg_name_gives_way_to_a_lead(tmp_path):
    path = save(tmp_path, table("ecg_study,time (s),II", "17,{t},{mv:.4f}"))
    with pytest.warns(ShockableWarning, match="'II' is read"):
        assert_clean(read(path, units="mV"))


def edf_of(folder, *labels):
    return write_edf(folder / "a.edf", [(label, "uV", 250, ecg_uv()) for label in labels])


@pytest.mark.parametrize(
    ("labels", "leads"),
    [
        (["A1", "D1", "D2", "ECG"], ["ECG"]),
        (["D1", "EKG"], ["EKG"]),
        (["Fp1", "D1", "II"], ["II"]),
        (["D1", "D2", "D3"], ["D1", "D2", "D3"]),
        (["I", "II", "ECG"], ["I", "II", "ECG"]),
    ],
)
def test_electrodes_are_told_from_limb_leads(tmp_path, labels, leads):
    assert [lead.name for lead in every_lead(edf_of(tmp_path, *labels))] == leads


@pytest.mark.parametrize("labels", [["C3-A2", "X1-X2"], ["Cz", "D1", "EXG1"], ["C3"]])
def test_a_guess_in_an_edf_is_announced(tmp_path, labels):
    path = edf_of(tmp_path, *labels)
    with pytest.warns(ShockableWarning, match=f"'{labels[-1]}' is read; or give --lead"):
        assert read(path).name == labels[-1]
    assert_clean(read(path, lead=labels[-1]))


def test_a_guess_in_a_wfdb_record_is_announced(tmp_path):
    path = write_wfdb(tmp_path, [(label, "1000/mV", ecg_uv()) for label in ("Fp1", "aux")])
    with pytest.warns(ShockableWarning, match="'aux' is read"):
        assert_clean(read(path))


def test_an_eeg_alone_is_refused(tmp_path):
    assert "--lead" in refusal(edf_of(tmp_path, "Fp1", "C4", "O2"))


def long_table(header, labels, stacked=False, row="{t},{label},{mv:.4f}"):
    """The first label has the ECG, and the second its negative."""
    rows = [
        [row.format(t=i / 250, label=label, mv=sign * mv) for i, mv in enumerate(MV)]
        for label, sign in zip(labels, (1, -1), strict=True)
    ]
    return [header, *np.ravel(rows, order="C" if stacked else "F")]


@pytest.mark.parametrize("stacked", [False, True])
@pytest.mark.parametrize(
    ("key", "labels", "names"),
    [
        ("lead", ["I", "aVR"], ["I", "aVR"]),
        ("which", ["MLII", "V5"], ["MLII", "V5"]),
        ("lead", ["1", "2"], ["lead 1", "lead 2"]),
    ],
)
def test_a_long_table_is_split(tmp_path, key, labels, names, stacked):
    path = save(tmp_path, long_table(f"time (s),{key},value (mV)", labels, stacked))
    first, second = every_lead(path)
    assert [first.name, second.name] == names
    assert_clean(first)
    assert np.array_equal(second.samples(), -first.samples())
    assert np.array_equal(read(path, lead=names[1]).samples(), second.samples())


def test_a_long_table_with_unknown_labels_is_split_by_its_values(tmp_path):
    path = save(tmp_path, long_table("time (s),k,value (mV)", ["7", "9"]))
    with pytest.warns(ShockableWarning, match="'k 7' is read"):
        assert_clean(read(path))


def test_a_long_table_may_give_units_in_its_rows(tmp_path):
    lines = table("time,signal,value,unit", "{t},ABP,90,mmHg\n{t},ECG,{uv:.1f},uV")
    assert_clean(read(save(tmp_path, lines)))


def test_a_long_table_may_have_several_columns_of_values(tmp_path):
    header, row = "time,lead,raw (mV),quality,doubled (mV)", "{t},{label},{mv:.4f},1,{mv:.4f}e1"
    path = save(tmp_path, long_table(header.replace("doubled", "tenfold"), ["I", "II"], row=row))
    leads = every_lead(path)
    assert [lead.name for lead in leads] == ["I: raw", "I: tenfold", "II: raw", "II: tenfold"]
    assert_clean(read(path))
    assert np.array_equal(read(path, lead="II").samples(), -leads[0].samples())
    assert np.abs(read(path, lead="II: tenfold").samples() + 10 * ecg_uv()).max() <= 1


def test_a_long_table_whose_unit_changes_is_refused(tmp_path):
    def row(t, uv, **_):
        return f"{t},ABP,90,mmHg\n{t},ECG,{uv:.1f},{'uV' if t < 18 else 'mV'}"

    assert "from uV to mV" in refusal(save(tmp_path, table("t,signal,value,unit", row, seconds=19)))


@pytest.mark.parametrize("name", ["Pads", "PADDLES", "Defi-Elektroden", "ECG Pads", "Palas"])
def test_the_lead_through_the_pads_comes_first(tmp_path, name):
    assert read(edf_of(tmp_path, "II", "Pads Imp", name)).name == name


def in_each_format(folder, signals):
    names, values = zip(*signals, strict=True)
    rows = [",".join(f"{x:.0f}" for x in row) for row in zip(*values, strict=True)]
    yield save(folder, ["# fs = 250", ",".join(f"{name} (uV)" for name in names), *rows])
    yield write_wfdb(folder, [(n, "1/uV", np.nan_to_num(v, nan=-32768)) for n, v in signals])
    yield write_edf(folder / "a.edf", [(n, "uV", 250, np.nan_to_num(v)) for n, v in signals])


DEAD = {
    "constant": np.full(5000, 320.0),
    "empty": np.full(5000, np.nan),
    "flickering": np.random.default_rng(1).integers(-5, 6, 5000).astype(float),
    "hissing": np.random.default_rng(1).normal(0, 10, 5000),
    "humming": 40 * np.sin(2 * np.pi * 60 * np.arange(5000) / 250),
    "hissing loudly": np.random.default_rng(1).normal(0, 25, 5000),
    "humming loudly": 500 * np.sin(2 * np.pi * 60 * np.arange(5000) / 250),
    "humming at 50 Hz": 500 * np.sin(2 * np.pi * 50 * np.arange(5000) / 250),
    "humming into its rails": np.clip(
        2e4 * np.sin(2 * np.pi * 60 * np.arange(5000) / 250), -5e3, 5e3
    ),
    "drifting": -np.arange(5000.0),
    "breathing": 600 * np.sin(2 * np.pi * 0.25 * np.arange(5000) / 250),
    "unplugged at once": np.where(np.arange(5000) < 200, ecg_uv(), 0),
}


@pytest.mark.parametrize("kind", DEAD)
def test_a_dead_lead_gives_way_to_a_live_one(tmp_path, kind):
    for path in in_each_format(tmp_path, [("Pads", DEAD[kind]), ("II", ecg_uv())]):
        with pytest.warns(ShockableWarning, match="'Pads' is flat or empty, so 'II' is read"):
            assert read(path).name == "II"


@pytest.mark.parametrize("fs", [100, 125, 128, 200, 1000])
@pytest.mark.parametrize("hz", [50, 60])
def test_hum_is_no_signal_at_any_rate(tmp_path, fs, hz):
    def row(t, mv, **_):
        return f"{t:.5f},{3 * np.sin(2 * np.pi * (hz + 0.1) * t):.4f},{mv:.4f}"

    with pytest.warns(ShockableWarning, match="so 'II' is read"):
        read(save(tmp_path, table("t,Pads (mV),II (mV)", row, fs)))


def test_asystole_in_every_lead_is_read_through_the_pads(tmp_path):
    for path in in_each_format(tmp_path, [("II", DEAD["humming"]), ("Pads", DEAD["hissing"])]):
        assert read(path).name == "Pads"


def test_a_column_gives_the_unit_unless_it_changes(tmp_path):
    assert_clean(read(save(tmp_path, table("t,ecg,unit", "{t},{mv:.4f},mV"))))
    lines = table("t,ecg,unit", lambda t, mv, v, **_: f"{t},{mv},mV" if t < 15 else f"{t},{v},V")
    assert "from mV to V" in refusal(save(tmp_path, lines), units="mV")


@pytest.mark.parametrize(("title", "name"), [("Unit,mV", "column 1"), ("ECG in mV,", "ECG")])
def test_a_title_that_gives_the_unit_names_no_lead(tmp_path, title, name):
    signal = read(save(tmp_path, table(f"Sample rate,250 Hz\n{title}", "{mv:.4f}")))
    assert signal.name == name
    assert_clean(signal)


def test_a_dead_lead_of_impossible_length_is_not_searched(tmp_path):
    lines = [*table("t,I (mV),II (mV)", "{t},0,{mv}", seconds=2), "1e12,0,0", "1e12,0,0"]
    assert "limit is 45" in refusal(save(tmp_path, lines))


def test_the_lead_is_judged_on_the_part_that_is_asked_for(tmp_path):
    late = np.where(np.arange(5000) < 2500, 0, ecg_uv())
    path = write_wfdb(tmp_path, [("Pads", "1/uV", late), ("II", "1/uV", ecg_uv())])
    assert read(path).name == "Pads"
    with pytest.warns(ShockableWarning, match="flat"):
        assert read(path, to_s=10).name == "II"


def test_a_flat_ecg_beside_an_unknown_signal_needs_the_flag(tmp_path):
    for path in in_each_format(tmp_path, [("II", DEAD["constant"]), ("Tappancs", ecg_uv())]):
        assert "--lead" in refusal(path)
        with pytest.warns(ShockableWarning, match="only 0 uV"):
            read(path, lead="II")


@pytest.mark.parametrize("kind", ["hissing", "humming loudly", "drifting"])
def test_so_does_an_open_input_beside_an_unknown_signal(tmp_path, kind):
    for path in in_each_format(tmp_path, [("II", DEAD[kind]), ("Tappancs", ecg_uv())]):
        assert "--lead" in refusal(path)


def test_of_unnamed_signals_a_slow_one_is_passed_over(tmp_path):
    for path in in_each_format(tmp_path, [("a", DEAD["breathing"]), ("b", ecg_uv())]):
        with pytest.warns(ShockableWarning, match="so 'b' is read"):
            assert_clean(read(path))


@pytest.mark.parametrize("name", ["ECG EDR", "ECG baseline", "Pads CPR"])
def test_what_may_be_derived_from_a_lead_comes_last(tmp_path, name):
    assert read(edf_of(tmp_path, name)).name == name
    assert read(edf_of(tmp_path, name, "ECG")).name == "ECG"


@pytest.mark.parametrize("hz", [2, 4, 9])
def test_fine_fibrillation_keeps_the_pads(tmp_path, hz):
    fine = 75 * np.sin(2 * np.pi * hz * np.arange(5000) / 250)
    for path in in_each_format(tmp_path, [("Pads", fine), ("II", ecg_uv())]):
        assert read(path).name == "Pads"


@pytest.mark.parametrize("states", [("0", "1"), ("Lead on", "Lead off"), ("II", "II")])
def test_a_column_of_states_splits_nothing(tmp_path, states):
    lines = table("t,lead,ecg (mV)", lambda t, mv, **_: f"{t},{states[3 < t < 5]},{mv:.4f}")
    assert_clean(read(save(tmp_path, lines)))


def sparse_table(every, empty="", timed=True, missing=(0, 0)):
    def row(i, t, mv, **_):
        is_empty = i % every or missing[0] <= t < missing[1]
        return f"{t:.4f}," * timed + (empty if is_empty else f"{mv:.4f}") + ",80"

    return table("Time (s)," * timed + "ECG (mV),ABP (mmHg)", row, fs=250 * every)


@pytest.mark.parametrize(("every", "empty"), [(2, ""), (2, "NaN"), (4, "")])
def test_a_lead_on_some_rows_is_read_at_its_own_rate(tmp_path, every, empty):
    signal = read(save(tmp_path, [f"# fs = {250 * every}", *sparse_table(every, empty)]))
    assert signal.file_rate_hz == 250
    assert_clean(signal)


@pytest.mark.parametrize("missing", [(3, 5), (0, 2)])
def test_a_lead_on_some_rows_keeps_its_gaps(tmp_path, missing):
    assert_gap(read(save(tmp_path, sparse_table(2, missing=missing))), *missing)


def test_rows_of_a_slower_signal_among_the_ecg_are_no_gaps(tmp_path):
    def row(i, t, mv, **_):
        return f"{t},{mv:.4f}," + f"\n{t + 0.001},,97" * (i % 10 == 0)

    assert_clean(read(save(tmp_path, table("t,ECG (mV),SpO2 (%)", row))))


def test_without_times_a_lead_on_some_rows_needs_its_own_rate(tmp_path):
    path = save(tmp_path, ["# fs = 500", *sparse_table(2, timed=False, missing=(3, 5))])
    assert "own rate with --fs" in refusal(path)
    with pytest.warns(ShockableWarning, match="rate of its values"):
        assert_gap(read(path, fs=250), 3, 5)


def test_scattered_empty_cells_stay_invalid_and_are_reported(tmp_path):
    lost = np.random.default_rng(1).random(len(MV)) < 0.3
    path = save(tmp_path, table(row=lambda i, t, mv, **_: f"{t},{'' if lost[i] else mv}"))
    with pytest.warns(ShockableWarning, match="every few rows"):
        assert read(path).file_rate_hz == 250


def test_titles_that_disagree_or_are_another_signals_give_no_rate(tmp_path):
    path = save(tmp_path, table("fs = 125\nfs = 250\nECG (mV)", "{mv:.4f}"))
    assert "125 and 250 Hz" in refusal(path)
    path = save(tmp_path, table("Resp sample rate: 125 Hz\nECG (mV)", "{mv:.4f}"))
    assert "--fs" in refusal(path)
