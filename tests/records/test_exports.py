import os
import warnings
from pathlib import Path

import numpy as np
import pydicom
import pytest
import scipy.io

from records import exports
from records.exports import written
from records.recordings import assert_clean, assert_gap, ecg_uv, read, refusal, strict, times
from shockable.errors import ShockableWarning
from shockable.records import limits
from shockable.records.read import ReadOptions, read_signals
from shockable.records.signal import INVALID

pytestmark = strict
EXAMPLES = exports.examples()
STEP_UV = 3  # the coarsest formats count in 2.5 µV


@pytest.fixture
def save(tmp_path):
    def save(content, name="case_Continuous_Waveform.xml"):
        (tmp_path / "case_CprEventLog.xml").write_bytes(exports.lifepak_log())
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return save


@pytest.mark.parametrize("kind", EXAMPLES)
def test_each_format_is_known_by_its_content(save, kind):
    assert_clean(read(save(EXAMPLES[kind])), STEP_UV)


@pytest.mark.parametrize("kind", ["zoll", "lifepak", "aecg"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_as_windows_saves_them(save, kind, encoding):
    text = "\r\n" + EXAMPLES[kind].decode("cp1252").replace("\n", "\r\n")
    assert_clean(read(save(text.encode(encoding))), STEP_UV)


def test_zoll_gives_the_pads_on_its_own_clock_with_its_events(save):
    path = save(exports.zoll(None, [103, 103.6, 104.2, 110, 110.5], [115.25], indent=1))
    signal = read(path, from_s=102, to_s=118)
    assert (signal.name, signal.start_s, signal.length) == ("Pads", 102, 4000)
    assert np.abs(signal.samples() - ecg_uv()[500:4500]).max() < STEP_UV
    assert signal.compressions == ((102.5, 104.95), (109.5, 111.25))
    assert signal.shocks_s == (115.25,)
    assert [each.name for each in read_signals(path, ReadOptions("all"))] == [
        "Pads",
        "Filtered ECG",
    ]
    assert "from 100 to 120 s" in refusal(path, to_s=50)


def test_zoll_frames_that_are_missing_blanked_jittered_repeated_or_short(save):
    frames, ecg = exports.zoll_frames(ecg_uv()), ecg_uv()
    frames[1] = exports.zoll_frame(101.992, ecg[500:1000], [1] * 500)
    frames[2] = exports.zoll_frame(104, ecg[1000:1500], [0] * 250 + [8] * 125 + [16] * 125)
    frames[3] = frames[0]
    frames[4] = exports.zoll_frame(108, ecg[2250:2500])
    assert_gap(read(save(exports.zoll(frames))), 5, 9, STEP_UV)


def test_a_zoll_that_restarts_keeps_one_clock(save):
    frames = exports.zoll_frames(ecg_uv()[:2000]) + exports.zoll_frames(ecg_uv()[3000:], 2, 110)
    shock = {"DefibFireEvt": exports.zoll_header(5, 110)}
    signal = read(save(exports.zoll([*frames, shock], shocks=[104])))
    assert_gap(signal, 8, 12, STEP_UV)
    assert signal.shocks_s == (104, 115)
    back = exports.zoll_frames(ecg_uv()) + exports.zoll_frames(ecg_uv(), 2)
    assert "clock goes back" in refusal(save(exports.zoll(back)))


def test_lifepak_is_read_from_any_of_its_files(save):
    early = np.r_[ecg_uv()[:1000], np.full(250, np.nan)]
    pieces = [(100, 250, "mV", early / 1000), (107, 250, "uV", ecg_uv()[1750:])]
    waveform = save(exports.lifepak(pieces))
    log = save(exports.lifepak_log([101, 101.5], [106.5]), "case_CprEventLog.xml")
    for signal in map(read, (waveform, log)):
        assert_gap(signal, 4, 7)
        assert (signal.name, signal.start_s) == ("Paddles", 100)
        assert (signal.compressions, signal.shocks_s) == (((100.5, 102.25),), (106.5,))
    log.unlink()
    with pytest.warns(ShockableWarning, match="compressions are not known"):
        read(waveform)
    waveform.unlink()
    assert "no samples" in refusal(save(exports.lifepak_log(), "case_Continuous.xml"))


def test_a_second_download_of_a_lifepak_case_keeps_its_log(save):
    save(exports.lifepak_log([], [6.5]), "case_CprEventLog (1).xml")
    assert read(save(exports.lifepak(), "case_Continuous_Waveform (1).xml")).shocks_s == (6.5,)


def test_lifepak_with_decimal_commas_is_refused(save):
    assert "claims" in refusal(save(exports.lifepak().replace(b"0.4", b"0,4")))


def test_aecg_sets_keep_their_own_times_scales_and_rates(save):
    first = exports.aecg_set(ecg_uv(1000)[:8000], 1000)
    second = exports.aecg_set(ecg_uv(500)[5000:], 500, "20240201101510", ("0.001", "mV"))
    signal = read(save(exports.aecg(first, second)))
    assert signal.name == "II"
    assert_gap(signal, 8, 10, 8, slack=1)


@pytest.mark.parametrize(
    "syntax", ["ImplicitVRLittleEndian", "DeflatedExplicitVRLittleEndian", "ExplicitVRBigEndian"]
)
def test_dicom_in_each_syntax_with_padding(save, syntax):
    microvolts = np.where((times(500) >= 4) & (times(500) < 6), np.nan, ecg_uv(500))
    path = save(exports.dicom(microvolts, getattr(pydicom.uid, syntax)))
    assert_gap(read(path), 4, 6, 8, slack=1)
    assert [each.name for each in read_signals(path, ReadOptions("all"))] == ["I", "aVR"]


def test_a_real_dicom_agrees_with_pydicom():
    path = Path(pydicom.__file__).parent / "data/test_files/waveform_ecg.dcm"
    expected = pydicom.dcmread(path).waveform_array(0).T
    signals = read_signals(path, ReadOptions("all", fs=250))
    assert np.abs([each.samples() for each in signals] - expected).max() <= 0.5
    assert read(path).length == 2500
    assert "no waveform" in refusal(path.with_name("CT_small.dcm"))


@pytest.mark.parametrize("kind", ["zoll", "aecg", "dicom"])
def test_gain_takes_the_place_of_the_stored_one(save, kind):
    path = save(EXAMPLES[kind])
    doubled = read(path, gain=200).samples()
    assert np.ptp(doubled) == pytest.approx(2 * np.ptp(read(path).samples()), rel=0.01)


def test_a_bare_array_needs_its_rate_and_unit(save):
    path = save(written(np.save, ecg_uv().astype(">f4")[None] / 1000))
    assert "--fs" in refusal(path, units="mV")
    assert "--units" in refusal(path, fs=250)
    assert_clean(read(path, fs=250, units="mV"))


@pytest.mark.parametrize("tick_s", [1, 1e-3])
def test_a_column_of_times_is_no_lead_and_places_the_samples(save, tick_s):
    rows = np.delete(np.c_[7 + times() / tick_s, ecg_uv()], np.s_[1000:1500], axis=0)
    assert_gap(read(save(written(np.save, rows)), units="uV"), 4, 6)
    path = save(written(np.savez, t=rows[:, 0], ecg_uV=rows[:, 1], fs=500))
    assert "times say 250 Hz" in refusal(path)


def test_matlab_labels_name_the_columns(save):
    data = np.c_[1000 * np.sin(times()), ecg_uv()]
    for labels in (["Resp", "ECG"], np.array(["Resp", "ECG"], object)):
        variables = {"data": data, "labels": labels, "units": ["mV", "uV"], "Fs": 250.0}
        assert_clean(read(save(written(scipy.io.savemat, variables))))


BREATHS = {"data": ecg_uv()[::-1], "Fs": 125.0, "units": "mV"}
FAST = {"data": ecg_uv(500), "Fs": 500.0, "units": "uV"}


def struct_array(*structs):
    return np.array([tuple(each.values()) for each in structs], [(key, "O") for key in structs[0]])


@pytest.mark.parametrize(
    "variables",
    [
        {"resp": BREATHS, "ecg": FAST},
        {"resp": BREATHS, "ecg": FAST, "fs": 250.0, "units": "V"},
        {"channels": struct_array(BREATHS | {"label": "Resp"}, FAST | {"label": "II"})},
        {"ecg": ecg_uv(500), "info": {"Fs": 500.0, "units": "uV"}, "resp": BREATHS},
        {"ecg_uV": ecg_uv(500), "fs": 500.0, "fs_resp": 125.0, "ecg_lowpass_hz": 150.0},
        {"ecg": ecg_uv(500), "fs_ecg": 500.0, "ecgUnits": "uV", "fs": 125.0, "units": "mV"},
        {"ecg": ecg_uv()[::-1], "fs": 250, "ecg_raw": ecg_uv(500), "fs_raw": 500, "units": "uV"},
        {"ecg_uV": ecg_uv(500), "fsecg": 500, "ppg": ecg_uv(), "fs": 250},
        {"pads": ecg_uv(), "fs": 250, "units": "uV", "ecg": ecg_uv(500), "fs_ecg": 500},
        {"ecg_lowpass_uV": ecg_uv(), "lowpass_hz": 150, "hz": 250},
        {"t_ppg": 2.5 * times(), "ppg": ecg_uv(), "t_ecg": times(), "II_uV": ecg_uv()},
        {"t2": 2 * times(), "t1": times(), "ecg1_uV": ecg_uv()},
        {"x": np.c_[ecg_uv(), -ecg_uv()], "labels": ["I (uV) ", "II (uV)"], "fs": 250},
    ],
    ids=range(13),
)
def test_each_signal_has_its_own_name_rate_and_unit(save, variables):
    assert_clean(read(save(written(scipy.io.savemat, variables))), 3)


@pytest.mark.parametrize(
    ("variables", "flag"),
    [
        ({"ecg_uV": ecg_uv(), "resp": BREATHS}, "--fs"),
        ({"data_uV": ecg_uv(), "ecg_fs": 250.0, "fs": 125.0}, "--fs"),
        ({"ecg_uV": ecg_uv(), "fs": 250.0, "scale": 10}, "--gain"),
        ({"ecg_uV": ecg_uv(), "fs": 250.0, "adc_gain": 200}, "--gain"),
        ({"ecg": ecg_uv(), "ecg_raw": ecg_uv(1000), "fs": 250, "units": "uV"}, "--fs"),
        ({"t1": times(), "t2": 2 * times(), "ecg_uV": ecg_uv()}, "--fs"),
    ],
    ids=range(6),
)
def test_a_setting_that_may_be_another_signals_is_not_guessed(save, variables, flag):
    assert flag in refusal(save(written(scipy.io.savemat, variables)))


def test_an_array_is_placed_by_uneven_times_as_a_table_is(save):
    kept = np.sort(np.random.default_rng(0).choice(20_000, 5000, replace=False))
    rows = np.c_[times(1000), ecg_uv(1000)][kept]
    table = read(save(written(np.savetxt, rows), "rows.txt"), units="uV").samples()
    assert np.corrcoef(table[:4900], ecg_uv()[:4900])[0, 1] > 0.97
    assert read(save(written(np.save, rows)), units="uV").samples().tolist() == table.tolist()


def test_numpys_dates_are_times(save):
    kept = (times() < 4) | (times() >= 6)
    dates = np.datetime64("2024-02-01", "ms") + 4 * np.arange(5000)
    assert_gap(read(save(written(np.savez, at=dates[kept], ecg_uV=ecg_uv()[kept]))), 4, 6)


def test_matlab_4_in_a_vaxs_numbers_is_refused(save):
    first = written(scipy.io.savemat, {"fs": 250.0}, format="4")
    second = written(scipy.io.savemat, {"ecg_uV": ecg_uv()}, format="4")
    assert_clean(read(save(first + second)))
    with warnings.catch_warnings(action="ignore"):
        assert "byte ordering" in refusal(save(first + (2000).to_bytes(4, "little") + second[4:]))


def test_a_librarys_error_does_not_quote_the_file(save):
    content = written(scipy.io.savemat, {"fs": 250.0, exports.PATIENT: ecg_uv()}, format="4")
    message = refusal(save(content[:-8]))
    assert "Not enough bytes" in message
    assert exports.PATIENT not in message


def test_no_pickle_is_loaded(save, tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    objects = np.array([Trap()] * 100)
    assert "pickle" in refusal(save(written(np.save, objects)))
    assert "pickle" in refusal(save(written(np.savez, ecg=objects, fs=250)))
    with pytest.warns(ShockableWarning, match="pickle"):
        assert_clean(read(save(written(np.savez, notes=objects, ecg_uV=ecg_uv(), fs=250))))
    assert not (tmp_path / "ran").exists()


NUMBERS = b"\n".join(b"%d" % value for value in ecg_uv())


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"\x01\x02\0\1\0\0\x03\x04\0\0\x88\0\0\0\x14\x14SCPECG", "SCP-ECG"),
        (b"ISHNE1.0", "ISHNE"),
        (b'<?xml version="1.0"?>\n<!DOCTYPE RestingECG SYSTEM "r.dtd">\n<RestingECG>', "GE MUSE"),
        (b'<restingecgdata xmlns="x">', "Philips"),
        (b"%PDF-1.4", "PDF"),
        (b"\xd0\xcf\x11\xe0", "spreadsheet"),
        (b'<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "spreadsheet"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "-v7"),
        (b"<!-- made by hand --><data><lead/>", "XML of an unknown kind"),
        (b'{"ecg": [', "JSON of an unknown kind"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_recognised_and_not_read_is_named_and_never_a_table(save, start, name):
    assert name in refusal(save(start + b"\n" + NUMBERS, "ecg.csv"), fs=250, units="uV")


ZOLL_START = b'{"ZOLL":{"FullDisclosure":[{"FullDisclosureRecord":['


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ZOLL_START + b"[" * 100_000, "64 levels"),
        (ZOLL_START + b"{}," * 2000, "1,000 objects"),
        (ZOLL_START + b'{"a":"' + b"x" * (3 << 20), "one record"),
        (EXAMPLES["zoll"][:-3], "cut short"),
        (b"<AnnotatedECG>" + b"<a>" * 100 + b"</a>", "64 levels"),
        (b"<AnnotatedECG>" + b"<a/>" * 2000, "1,000 elements"),
        (b'<AnnotatedECG a="' + b"x" * (3 << 20), "one tag"),
        (b'<!DOCTYPE AnnotatedECG [<!ENTITY a "aa">]><AnnotatedECG>&a;</AnnotatedECG>', "entities"),
        (EXAMPLES["aecg"][:-3], "cut short"),
        (written(np.savez_compressed, ecg=np.zeros(1 << 18)), "unpacked size"),
        (written(scipy.io.savemat, {"a": np.zeros(1 << 18)}, do_compression=True), "unpacked size"),
        (exports.dicom(np.zeros(1 << 19), pydicom.uid.DeflatedExplicitVRLittleEndian), "unpacked"),
        (exports.zoll([exports.zoll_frame(at, ecg_uv()) for at in (0, 5e6)]), "days"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits(save, monkeypatch, content, cause):
    for name in ("MOST_JSON_NODES", "MOST_XML_NODES"):
        monkeypatch.setattr(limits, name, 1000)
    for name in ("LARGEST_ITEM_BYTES", "LARGEST_LOADED_BYTES"):
        monkeypatch.setattr(limits, name, 1 << 20)
    assert cause in refusal(save(content))


def test_infinite_samples_are_invalid(save):
    microvolts = np.r_[ecg_uv(), np.inf, -np.inf]
    assert (
        read(save(written(np.save, microvolts)), fs=250, units="uV").samples()[-2:] == INVALID
    ).all()
