import numpy as np
import pytest
import scipy.io
import wfdb

from records.recordings import (
    advice,
    assert_clean,
    assert_gap,
    ecg_uv,
    read,
    refusal,
    save,
    strict,
    write_wfdb,
)
from shockable.errors import ShockableWarning
from shockable.records.read import ReadOptions, read_signals, record_files
from shockable.records.signal import INVALID
from shockable.records.wfdb_reader import open_wfdb

pytestmark = strict
ECG = ("ECG", "1000/mV", ecg_uv())


def through_wfdb(folder, storage, millivolts, fs=250, **scaling):
    signals = millivolts[:, None]
    wfdb.wrsamp("rec", fs, ["mV"], ["II"], signals, fmt=[storage], write_dir=str(folder), **scaling)
    return folder / "rec"


def edit(header, old, new):
    assert old in header.read_text()
    header.write_text(header.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("storage", "gain"),
    [
        ("212", 400),
        ("16", 1000),
        ("24", 1e5),
        ("32", 1e6),
        ("80", 80),
        ("508", 80),
        ("516", 1000),
        ("524", 1e5),
    ],
)
def test_storage_formats(tmp_path, storage, gain):
    path = through_wfdb(tmp_path, storage, ecg_uv() / 1000, adc_gain=[gain], baseline=[-7])
    assert_clean(read(path), 0.51 + 500 / gain)
    assert np.array_equal(read(path, from_s=3.004).samples(), read(path).samples()[751:])


@pytest.mark.parametrize("size", [1, 5])
def test_a_range_that_the_writer_fitted_to_the_signal_is_no_rail(tmp_path, size):
    signal = read(through_wfdb(tmp_path, "16", size * ecg_uv() / 1000))
    low, high = signal.rails_uv
    assert low < signal.samples().min()
    assert high > signal.samples().max()


def test_mat(tmp_path):
    codes = np.rint([ecg_uv() * 0, ecg_uv()]).astype(np.int16)
    scipy.io.savemat(tmp_path / "rec.mat", {"val": codes}, format="4")
    line = "rec.mat 16+24 1000/mV 16 0 0 0 0 "
    save(tmp_path, ["rec 2 250 5000", line + "RESP", line + "II"], "rec.hea")
    assert_clean(read(tmp_path / "rec.mat"))


@pytest.mark.parametrize(("storage", "kind", "offset"), [("61", ">i2", 0), ("160", "<u2", 32768)])
def test_other_byte_orders_and_offsets(tmp_path, storage, kind, offset):
    (tmp_path / "rec.dat").write_bytes((np.rint(ecg_uv()) + offset).astype(kind).tobytes())
    assert_clean(read(save(tmp_path, ["rec 1 250 5000", f"rec.dat {storage} 1000"], "rec.hea")))


@pytest.mark.parametrize("storage", ["310", "311"])
def test_ten_bit_formats(tmp_path, storage):
    codes = np.rint(ecg_uv()[:4998] / 5).astype(int)
    a, b, c = (codes & 0x3FF).reshape(-1, 3).T
    words = {
        "310": a << 1 | (c & 31) << 11 | b << 17 | (c >> 5) << 27,
        "311": a | b << 10 | c << 20,
    }
    (tmp_path / "rec.dat").write_bytes(words[storage].astype("<u4").tobytes())
    path = save(tmp_path, ["rec 1 250 4998", f"rec.dat {storage} 200"], "rec.hea")
    assert read(path, from_s=4).samples().tolist() == (5 * codes[1000:]).tolist()


def test_differences(tmp_path):
    codes = np.rint(ecg_uv() / 5).astype(int)
    (tmp_path / "rec.dat").write_bytes(np.diff(codes, prepend=codes[0]).astype("i1").tobytes())
    save(tmp_path, ["rec 1 250 5000", f"rec.dat 8 200 12 0 {codes[0]}"], "rec.hea")
    assert read(tmp_path / "rec", from_s=4).samples().tolist() == (5 * codes[1000:]).tolist()


@pytest.mark.parametrize("suffix", ["", ".hea", ".dat"])
@pytest.mark.parametrize("folder", ["plain", "my data [2] *", "été"])
def test_a_record_by_any_of_its_names(tmp_path, suffix, folder):
    (tmp_path / folder).mkdir()
    path = write_wfdb(tmp_path / folder, [ECG])
    signal = read(f"{path}{suffix}")
    assert signal.record == "rec"
    assert_clean(signal)
    assert [file.name for file in record_files(f"{path}{suffix}")] == ["rec.hea", "rec.dat"]


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
@pytest.mark.parametrize(
    "gain", ["1000", "1000/mv", "1e6/V", "1E3", "1/uV", "1/µV", "1000.0(0)/mV"]
)
def test_units(tmp_path, gain, encoding):
    assert_clean(read(write_wfdb(tmp_path, [("ECG", gain, ecg_uv())], encoding=encoding)))


def test_a_gain_of_0_is_200_and_says_so(tmp_path):
    path = write_wfdb(tmp_path, [("ECG", "0", ecg_uv() / 5)])
    with pytest.warns(ShockableWarning, match="200 is assumed"):
        assert_clean(read(path), 3)
    assert_clean(read(path, gain=200), 3)


@pytest.mark.parametrize(
    ("encoding", "name", "gain"),
    [("cp932", "心電図", "1/μV"), ("cp950", "心電", "1/μV"), ("cp1251", "ЭКГ", "1000/мВ")],
)
def test_names_and_units_in_other_code_pages(tmp_path, encoding, name, gain):
    leads = [("aux", "1000", -ecg_uv()), (name, gain, ecg_uv())]
    signal = read(write_wfdb(tmp_path, leads, encoding=encoding))
    assert signal.name == name
    assert_clean(signal)


def test_a_header_that_only_wfdb_would_misread(tmp_path):
    path = through_wfdb(tmp_path, "24", ecg_uv() / 1000, adc_gain=[1e5], baseline=[0])
    edit(tmp_path / "rec.hea", "100000.0(0)", "1E+5(0)")
    edit(tmp_path / "rec.hea", "250 5000", "2.5E2 5000 2013-05-01")
    assert_clean(read(path, from_s=0))


@pytest.mark.parametrize("storage", ["16", "212", "80", "160", "32", "24"])
def test_frames_skew_and_offset_against_wfdb(tmp_path, storage):
    (tmp_path / "rec.dat").write_bytes(np.random.default_rng(1).bytes(4000))
    fields = ["", "x3", ":2"]
    lines = [f"rec.dat {storage}{field}+7 200" for field in fields]
    path = save(tmp_path, ["rec 3 250 151", *lines], "rec.hea")
    expected = wfdb.rdrecord(str(tmp_path / "rec"), smooth_frames=False).e_p_signal
    for lead, millivolts in enumerate(expected):
        (source,) = open_wfdb(path, ReadOptions(lead=lead))
        for start in (0, 5):
            (block,) = source.read(start, source.length)
            np.testing.assert_allclose(block.microvolts, 1000 * millivolts[start:])


def test_a_negative_gain(tmp_path):
    assert_clean(read(write_wfdb(tmp_path, [("ECG", "-1000/mV", -ecg_uv())])))


def test_flags_take_the_place_of_the_header(tmp_path):
    path = write_wfdb(tmp_path, [("ECG", "7/NU", ecg_uv())], fs=1)
    assert "--gain" in refusal(path, fs=250)
    assert "--fs" in refusal(path, gain=1000)
    assert_clean(read(path, fs=250, gain=1000))


def test_a_header_that_says_only_what_it_must(tmp_path):
    path = write_wfdb(tmp_path, [("", "0", ecg_uv() / 5)])
    save(tmp_path, ["# note", "rec 1", "rec.dat 16"], "rec.hea", "utf-8-sig", "\r\n")
    with pytest.warns(ShockableWarning, match="200 is assumed"):
        assert_clean(read(path), 3)


def test_several_samples_a_frame(tmp_path):
    leads = [("ABP", "10/mmHg", np.full(2500, 900)), ("II", "1000/mV", ecg_uv(500), 4)]
    signal = read(write_wfdb(tmp_path, leads, fs=125))
    assert (signal.lead, signal.file_rate_hz) == (1, 125)
    assert_clean(signal, 3)


def test_pressure_and_pleth_beside_leads_of_one_name(tmp_path):
    flat = np.zeros(5000)
    others = [("ABP", "10/mmHg", flat), ("PLETH", "100/mV", flat)]
    path = write_wfdb(tmp_path, [*others, ECG, ("ECG", "1000/mV", -ecg_uv())])
    first, second = read_signals(path, ReadOptions(lead="all"))
    assert (first.lead, second.lead, read(path).lead, read(path, lead="ecg").lead) == (2, 3, 2, 2)
    assert_clean(first)
    assert np.array_equal(second.samples(), -first.samples())
    assert "mmHg" in refusal(path, lead=0)
    assert "--lead" in refusal(write_wfdb(tmp_path, others))


@pytest.mark.parametrize("fs", [250, 360])
def test_a_first_sample_that_is_invalid(tmp_path, fs):
    codes = ecg_uv(fs)
    codes[0] = INVALID
    assert_gap(read(write_wfdb(tmp_path, [("ECG", "1000", codes)], fs=fs)), 0, 0.004, 3)


def segmented(folder, by_name):
    """Gains of 1000 and 4000, and a gap from 4 to 6 s."""
    pressure = ("ABP", "10/mmHg", np.zeros(3500))
    late = ("II", "4/uV", 4 * ecg_uv()[1500:])
    write_wfdb(folder, [("II", "1000/mV", ecg_uv()[:1000])], "a")
    write_wfdb(folder, [pressure, late] if by_name else [late], "b")
    lines = ["rec/3 1 250 5000", "a 1000", "~ 500", "b 3500"]
    if by_name:
        write_wfdb(folder, [("ABP", "10/mmHg", np.zeros(200))], "c")
        signals = ["~ 0 10/mmHg 16 0 0 0 0 ABP", "~ 0 200/mV 16 0 0 0 0 II"]
        save(folder, ["layout 2 250 0", *signals], "layout.hea")
        lines = ["rec/5 2 250 5000", "layout 0", "a 1000", "c 200", "~ 300", "b 3500"]
    return save(folder, lines, "rec.hea")


@pytest.mark.parametrize("by_name", [False, True])
def test_segments_with_different_gains_and_gaps(tmp_path, by_name):
    path = segmented(tmp_path, by_name)
    assert_gap(read(path), 4, 6)
    assert np.array_equal(read(path, from_s=5, to_s=9).samples(), read(path).samples()[1250:2250])
    assert {"rec.hea", "a.hea", "a.dat", "b.dat"} <= {file.name for file in record_files(path)}
    (tmp_path / "b.hea").unlink()
    assert "b.hea" in refusal(path)


@pytest.mark.parametrize("fs", [128, 250, 360, 1000])
def test_samples_on_a_rail_stay_on_it(tmp_path, fs):
    codes = ecg_uv(fs) / 5
    codes[12 * fs : 13 * fs], codes[15 * fs] = 1023, -1024
    path = write_wfdb(tmp_path, [("ECG", "200", codes)], fs=fs)
    edit(tmp_path / "rec.hea", " 16 0 ", " 11 0 ")
    signal = read(path)
    assert signal.rails_uv == (-5120, 5115)
    assert signal.samples()[3000:3249].min() >= 5115
    assert signal.samples()[3750] <= -5120
    assert advice(signal) == ["no-shock", "noise"]


def test_a_range_that_the_samples_exceed_is_no_rail(tmp_path):
    path = write_wfdb(tmp_path, [ECG])
    edit(tmp_path / "rec.hea", " 16 0 ", " 10 0 ")
    assert_clean(read(path))


def test_a_wrong_checksum_draws_one_warning(tmp_path):
    path = write_wfdb(tmp_path, [ECG])
    data = bytearray((tmp_path / "rec.dat").read_bytes())
    data[2] ^= 1
    (tmp_path / "rec.dat").write_bytes(data)
    with pytest.warns(ShockableWarning, match="checksum") as caught:
        assert_clean(read(path))
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("250 5000", "250 5001", "truncated"),
        ("250 5000", "250 999999999999999999999", "claims 999999999999999999999"),
        ("250 5000", "250 -5", "no number"),
        ("250 5000", "fast 5000", "no number"),
        ("250 5000", "0 5000", "rate"),
        ("rec 1", "rec 2", "announces 2"),
        ("rec 1", "rec 99999999", "limit"),
        ("rec.dat 16", "rec.dat 17", "format 17"),
        ("rec.dat", "lost.dat", "missing"),
        ("1000/mV", "1,5/mV", "gain"),
        ("rec 1 250", "<html>", "not a WFDB header"),
    ],
)
def test_a_bad_header_is_refused(tmp_path, old, new, cause):
    path = write_wfdb(tmp_path, [ECG])
    edit(tmp_path / "rec.hea", old, new)
    assert cause in refusal(path)


@pytest.mark.parametrize(
    "start", ["2013-05-01 11:39:16", "11:39:16 2013-05-01", "05-Feb-2020 11:39:16", "0:0:0 0/0/0"]
)
def test_the_start_may_have_any_spelling(tmp_path, start):
    path = write_wfdb(tmp_path, [ECG])
    edit(tmp_path / "rec.hea", "250 5000", f"250 5000 {start}")
    assert_clean(read(path))


@pytest.mark.parametrize("name", ["p.01", "my rec", "Pat 1 (neu)", "bed 1", "Müller"])
def test_a_record_and_its_segments_may_have_any_name(tmp_path, name):
    path = write_wfdb(tmp_path, [ECG], name)
    assert_clean(read(path))
    assert_clean(read(f"{path}.hea"))
    assert_clean(read(save(tmp_path, [f"all {name}/1 1 250 5000", f"{name} 5000"], "all.hea")))
    (tmp_path / f"{name}.dat").unlink()
    assert f"{name}.dat: missing" in refusal(path)


def test_a_gap_of_impossible_length_is_refused(tmp_path):
    write_wfdb(tmp_path, [ECG], "a")
    assert "limit is 45" in refusal(
        save(tmp_path, ["r/2 1 250", "a 5000", "~ 99999999999"], "r.hea")
    )


def test_a_long_record_must_state_its_length(tmp_path):
    with (tmp_path / "rec.dat").open("wb") as file:
        file.truncate(1 << 29)
    assert "state its length" in refusal(save(tmp_path, ["rec 1 250", "rec.dat 24 200"], "rec.hea"))


@pytest.mark.parametrize("name", ["R", "R.HEA", "R.DAT"])
def test_a_record_copied_in_capitals_is_not_taken_for_a_table(tmp_path, name):
    (tmp_path / "R.HEA").write_text("r 1 250 2\nr.dat 16 200\n")
    (tmp_path / "R.DAT").write_bytes(bytes(4))
    if (tmp_path / "r.hea").exists():
        pytest.skip("this file system ignores letter case")
    assert "rename the header" in refusal(tmp_path / name)


def test_missing_and_empty_files(tmp_path):
    assert "no such file" in refusal(tmp_path / "rec")
    assert "folder" in refusal(tmp_path)
    (tmp_path / "a::b").mkdir()
    path = write_wfdb(tmp_path / "a::b", [ECG])
    assert_clean(read(path))
    save(path.parent, ["rec 1 250 1000", "rec.dat 24 200"], "rec.hea")
    assert "rename" in refusal(path)
    path = write_wfdb(tmp_path, [ECG])
    (tmp_path / "rec.dat").write_bytes(b"")
    assert "rec.dat: truncated" in refusal(path)
    (tmp_path / "rec.hea").write_bytes(b"")
    assert "rec.hea: the file is empty" in refusal(path)
    (tmp_path / "rec.hea").unlink()
    assert "rec.hea: missing" in refusal(path)


@pytest.mark.parametrize(
    ("record", "rails"),
    [("cudb/cu09", (-5118, 5118)), ("vfdb/418", (-10235, 10235)), ("mitdb/100", (-5120, 5115))],
)
def test_the_databases_against_wfdb_and_scipy(physionet, record, rails):
    from scipy.signal import resample_poly

    reference = wfdb.rdrecord(str(physionet / record))
    expected = 1000 * reference.p_signal[:, 0]
    if reference.fs == 360:
        expected = resample_poly(expected, 25, 36)
    signal = read(physionet / record)
    assert signal.rails_uv == rails
    assert np.array_equal(signal.samples() == INVALID, np.isnan(expected))
    assert np.nanmax(np.abs(signal.samples() - expected)[20:-20]) < 1
