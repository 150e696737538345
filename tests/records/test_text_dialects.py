"""Makers' exports, and tables whose titles change on the way."""

import json

import numpy as np
import pytest

from records.recordings import assert_clean, assert_gap, ecg_uv, read, refusal, save, strict, table
from shockable.errors import ShockableWarning
from shockable.records.read import ReadOptions, read_signals
from shockable.records.signal import INVALID

pytestmark = strict


def test_a_watch_names_its_lead(tmp_path):
    titles = "名前,Jo\nサンプルレート,250.000ヘルツ\n\n\nリード,リードI\n単位,µV\n "
    assert_clean(read(save(tmp_path, table(titles, "{uv:.3f}")), lead="リードI"))


def test_titles_like_a_watchs_above_numbered_rows(tmp_path):
    titles = "Sample Rate,250 hertz\n\nLead,II\nUnit,uV\n "
    path = save(tmp_path, table(titles, lambda i, uv, **_: f"{i},{uv + 2000:.0f}"))
    assert np.abs(read(path).samples() - 2000 - ecg_uv()).max() <= 0.5


def test_opensignals_names_the_sensors_of_each_device(tmp_path):
    def device(position, *sensors):
        labels = [f"A{position}{i}" for i in range(len(sensors))]
        columns = ["nSeq", "DI", *labels]
        return {"position": position, "sampling rate": 250, "sensor": sensors, "column": columns}

    devices = json.dumps({"b": device(1, "EMG", "ECGBIT"), "a": device(0, "EDABIT")})
    titles = f"# OpenSignals Text File Format\n# {devices}\n# EndOfHeader"
    row = "{}\t0\t{}\t{}\t0\t7\t{:.0f}\t".format
    path = save(tmp_path, table(titles, lambda i, uv, **_: row(i % 16, i % 90, i % 16, uv)))
    assert_clean(read(path, gain=1000))
    assert read(path, gain=1000, lead="a11").name == "A11: ECG"


@pytest.mark.parametrize("mark", [",", "\t", " "])
def test_the_serial_monitor_prints_no_decimal_commas(tmp_path, mark):
    def row(i, uv, **_):
        return f"10:00:{i // 8 * 0.032:06.3f} -> {uv:.0f}{mark}{20 + 3 * i % 7}"

    with pytest.warns(ShockableWarning, match="--lead"):
        assert_clean(read(save(tmp_path, table("", row)), gain=1000))


@pytest.mark.parametrize(
    ("marker", "until_s", "stamp"),
    [("!", 0.008, ""), ("Leads off", 14, ""), ("LO+ 1", 2, ""), ("!", 14, "10:00:{:06.3f} -> ")],
)
def test_an_electrode_that_is_off_at_first_shifts_no_time(tmp_path, marker, until_s, stamp):
    def row(t, uv, **_):
        return stamp.format(t) + (marker if t < until_s else f"{uv:.0f}")

    assert_gap(read(save(tmp_path, table("", row)), fs=250, gain=1000), 0, until_s)


def cell(microvolts, between=","):
    return between.join(f"{value:.0f}" for value in microvolts)


def test_samples_in_one_cell(tmp_path):
    lines = ["id,heart_rate,waveform_samples", f"a,70,[{cell(1e9 * ecg_uv(), '  ')}]"]
    path = save(tmp_path, lines)
    assert path.stat().st_size > 1 << 16
    assert_clean(read(path, fs=250, gain=1e12))
    assert "--fs" in refusal(path, gain=1)
    assert "--gain" in refusal(path, fs=250)
    assert "cut off" in refusal(save(tmp_path, [lines[0], lines[1][:5000]]))


def test_several_readings_need_the_flag(tmp_path):
    rows = [f'2024-03-01,{fs},1,"{cell(ecg_uv(fs))}",' for fs in (300, 250)]
    path = save(tmp_path, ["date,frequency,wearposition,signal,doctor_name", *rows])
    assert "--lead" in refusal(path)
    readings = read_signals(path, ReadOptions(lead="all"))
    assert [reading.file_rate_hz for reading in readings] == [300, 250]
    assert_clean(readings[1])


def two_blocks(folder, first, second, start_s=10, rates=(250, 250)):
    """Each block is its titles and the format of its rows, in which `own` counts from its start."""
    lines = []
    for (titles, row), fs, (start, stop) in zip(
        (first, second), rates, ((0, 10), (start_s, 20)), strict=True
    ):
        rows = table("", lambda t, r=row, s=start, **v: r.format(t=t, own=t - s, **v), fs)
        lines += [*titles.splitlines(), *rows[start * fs : stop * fs]]
    return save(folder, lines)


def labchart(interval, names, ranges):
    return f"Interval=\t{interval} s\nChannelTitle=\t{names}\nRange=\t{ranges}"


MV, UV = "{mv:.4f}", "{uv:.1f}"
CHANGES = {
    "labchart's rate": (
        (labchart(0.005, "ECG", "2.000 mV"), "{own:.3f}\t" + MV),
        (labchart(0.001, "ECG", "2.000 mV"), "{own:.3f}\t" + MV),
        (200, 1000),
    ),
    "labchart's unit and channels": (
        (labchart(0.004, "ECG", "2.000 mV"), "{own:.3f}\t" + MV),
        (labchart(0.004, "Resp\tECG", "1.0 V\t10.0 V"), "{own:.3f}\t0.5\t{v:.7f}"),
        (250, 250),
    ),
    "a comment's rate": (("# fs = 250\nECG (mV)", MV), ("# fs = 500", MV), (250, 500)),
    "a comment's unit": (("# fs = 250\n# unit: mV\nECG", MV), ("# unit: uV", UV), (250, 250)),
    "the header's unit": (("t,II (mV)", "{t}," + MV), ("t,II (uV)", "{t}," + UV), (250, 250)),
    "a row of units": (("t,II\ns,mV", "{t}," + MV), ("t,II\ns,uV", "{t}," + UV), (250, 250)),
    "the order of columns": (
        ("t,II (mV),Resp (mV)", "{t},{mv:.4f},1"),
        ("t,Resp (mV),II (mV)", "{t},1,{mv:.4f}"),
        (250, 250),
    ),
}


@pytest.mark.parametrize("name", CHANGES)
def test_each_block_is_read_by_its_own_titles(tmp_path, name):
    first, second, rates = CHANGES[name]
    path = two_blocks(tmp_path, first, second, rates=rates)
    with pytest.warns(ShockableWarning, match="its 2 blocks"):
        samples = read(path).samples()
    assert len(samples) == 5000
    assert np.delete(np.abs(samples - ecg_uv()), np.s_[2490:2510])[30:-30].max() <= 5
    with pytest.warns(ShockableWarning, match="its 2 blocks"):
        assert np.array_equal(read(path, from_s=9, to_s=12).samples(), samples[2250:3000])


def test_time_between_blocks_and_a_block_without_the_lead_are_invalid(tmp_path):
    first, second = ("t,II (mV),V1 (mV)", "{t},{mv},{mv}"), ("t,II (uV)", "{t},{uv}")
    with pytest.warns(ShockableWarning, match="line 2502"):
        both = read_signals(two_blocks(tmp_path, first, second, 12), ReadOptions(lead="all"))
    assert_gap(both[0], 10, 12)
    assert np.flatnonzero(both[1].samples() == INVALID).tolist() == list(range(2500, 5000))


def test_one_flag_cannot_serve_blocks_that_differ(tmp_path):
    path = two_blocks(tmp_path, *CHANGES["a comment's rate"][:2])
    assert "leave out --fs" in refusal(path, fs=250)
    path = two_blocks(tmp_path, *CHANGES["the header's unit"][:2])
    assert "leave out --units" in refusal(path, units="mV")


@pytest.mark.parametrize(
    "remark", ["# stimulus 130 Hz", "# fs = 250", "# ECG lead off", "ECG (mV)"]
)
def test_a_remark_starts_no_block(tmp_path, remark):
    assert_clean(read(two_blocks(tmp_path, ("# fs = 250\nECG (mV)", MV), (remark, MV))))
