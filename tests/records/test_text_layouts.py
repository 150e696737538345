"""Tables as people's programs write them. Each gives the clean file's samples and advice."""

import gzip
import io
import os
import sys
import threading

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
)
from shockable.errors import ShockableWarning
from shockable.records.read import ReadOptions, read_signals
from shockable.records.signal import INVALID

pytestmark = strict


def commas(row):
    return lambda **values: row.format(**values).replace(".", ",")


TIMED = "{t:.3f},{mv:.4f}"
APPLE = (
    'Name,Jo\nDate of Birth,"Jan 1, 1970"\nRecorded Date,2024-03-01 10:00:00 +0100\n'
    "Software Version,1.90\nSample Rate,250 hertz\n\n\nLead,Lead I\nUnit,µV\n "
)
SELF_DESCRIBING = {
    "comma": ("time (s),ecg (mV)", TIMED),
    "comma and space": ("time (s), ecg (mV)", "{t:.3f}, {mv:.4f}"),
    "semicolon": ("Zeit (s);EKG (mV)", "{t:.3f};{mv:.4f}"),
    "tab": ("Time (ms)\tECG (µV)", "{ms:.0f}\t{uv:.0f}"),
    "bar": ("t [s]|ECG [V]", "{t:.3f}|{v:.6e}"),
    "spaces": ("Time (s) ECG (mV)", "{t:.3f} {mv:.4f}"),
    "aligned": ("  Elapsed time    Lead II\n     (seconds)       (mV)", "{t:14.3f} {mv:10.4f}"),
    "aligned with a rule": ("time_s    ecg_mV\n------    ------", "{t:6.3f}    {mv:.4f}"),
    "semicolon, decimal comma": ("Zeit (s);EKG (mV)", commas("{t:.3f};{mv:.4f}")),
    "tab, decimal comma": ("Zeit in s\tEKG in mV", commas("{t:g}\t{mv:.3f}")),
    "spaces, decimal comma": ("Zeit/s EKG/mV", commas("{t:.3f} {mv:.4f}")),
    "quoted": ('"time (s)","ecg (mV)"', '"{t:.3f}","{mv:.4f}"'),
    "quoted decimal comma": (
        "time (s),ecg (mV)",
        lambda t, mv, **_: ",".join(f'"{x:.4f}"'.replace(".", ",") for x in (t, mv)),
    ),
    "thousands": ("time (ms)\tecg (uV)", "{ms:,.0f}\t{uv:,.0f}"),
    "german thousands": (
        "Zeit (ms);EKG (µV)",
        lambda ms, uv, **_: f"{ms:,.0f};{uv:,.0f}".replace(",", "."),
    ),
    "unicode minus": ("t,ecg (mV)", lambda t, mv, **_: f"{t},{mv:+.4f}".replace("-", "−")),
    "upper case": ("TIME (S),ECG (MV)", TIMED),
    "lower case": ("time_ms,ecg_uv", "{ms:.0f},{uv:.0f}"),
    "units alone": ("seconds,millivolts", TIMED),
    "units row in volts": ("Time,II,note\n[s],[V],", "{t},{v:.7f},a"),
    "full-width": ("Time,ECG \uff08mV\uff09", TIMED),
    "matlab timetable": ("Time,ecg_mV", "{t:g} sec,{mv:.4f}"),
    "padded with tabs": ("time\tecg (mV)", "{t:.3f}\t\t{mv:.4f}"),
    "tabs around an empty column": ("time\tnote\tecg (mV)", "{t:.3f}\t\t{mv:.4f}"),
    "counts beside millivolts": ("time,ecg raw,ecg (mV)", "{t},{uv:.0f},{mv:.4f}"),
    "camel case": ("timeMs,ecgMv", "{ms:.0f},{mv:.4f}"),
    "units row": ("Time,ECG\ns,mV", TIMED),
    "name in brackets": ("Time,ECG (Lead II) [mV]", TIMED),
    "titles": ("Holter export\nPatient 17, bed 4\nAge,54\n12,5\n\ntime (s),ecg (mV)", TIMED),
    "comments": ("# made on 2024-03-01\n// gain 2\ntime (s),ecg (mV)\n# starts here", TIMED),
    "commented header": ("# time_s,ecg_mV", "{t:.18e} {mv:.18e}"),
    "excel hint": ("sep=;\nZeit;EKG (mV)", "{t:.3f};{mv:.4f}"),
    "trailing separators": ("time (s);ecg (mV);;", "{t:.3f};{mv:.4f};;"),
    "trailing separator in rows only": ("time (s),ecg (mV)", TIMED + ","),
    "trailing separator in the header only": ("time (s),ecg (mV),", TIMED),
    "index": (",time (s),ecg (mV)", "{i}," + TIMED),
    "row names": ('"time" "ecg_mV"', '"{i}" {t:.3f} {mv:.4f}'),
    "time last": ("ecg (mV),time (s)", "{mv:.4f},{t:.3f}"),
    "time in an unknown language": ("Idő,EKG (mV)", TIMED),
    "other signals first": ("t,ABP (mmHg),Pleth (mV),note,II (mV)", "{t},90,0.5,ok,{mv:.4f}"),
    "rare last cell": (
        "t,ecg (mV),event",
        lambda i, t, mv, **_: f"{t},{mv:.4f}" + ",button" * (i % 999 == 0),
    ),
    "rate in a comment": ("# fs = 250 Hz\n# notch 50 Hz, low-pass 150 Hz\necg (mV)", "{mv:.4f}"),
    "rate in a title": ("ECG export, 250 Hz\nsample,ECG (uV)", "{i},{uv:.0f}"),
    "rate in kHz": ("Abtastrate: 0,25 kHz\nEKG (mV)", commas("{mv:.4f}")),
    "interval": ("Interval=\t4 ms\nUnits: mV", "{mv:.4f}"),
    "gain in a comment": ("# Sampling rate: 250\n# 1000 counts/mV\necg", "{uv:.0f}"),
    "watch": (APPLE, "{uv:.3f}"),
    "watch, decimal comma": (APPLE, commas("{uv:.3f}")),
    "rdsamp": ("'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'", "'0:{t:06.3f}',{mv:.3f}"),
    "rdsamp, sample interval": ("'sample interval','II'\n'0.004 sec','mV'", "{i},{mv:.3f}"),
    "spaces within names": ("Time (s) ECG Lead II (mV) ABP (mmHg)", "{t:.3f} {mv:.4f} 80"),
    "spaces within names, few units": ("Elapsed time Pleth Lead II (mV)", "{t:.3f} 7 {mv:.4f}"),
    "german watch": (
        "Messrate,250 Hertz\n\nAbleitung,Ableitung I\nEinheit,µV\n ",
        commas("{uv:.3f}"),
    ),
    "a rate for each signal": (
        "Resp sample rate: 125 Hz\nECG sample rate: 250 Hz\nECG (mV)",
        "{mv:.4f}",
    ),
    "rates and units on one line": (
        "# resp fs=25, ecg fs=250\n# resp unit: V, ecg unit: mV\necg",
        "{mv:.4f}",
    ),
    "biopac": (
        "a.acq\n4 msec/sample\n2 channels\nRSP\nVolts\nECG\nmV\nsec\tCH1\tCH2\t\n\t5000\t5000\t",
        "{t}\t0.5\t{mv:.4f}\t",
    ),
    "biopac without times": (
        "a.acq\n4 msec/sample\n2 channels\nRSP\nVolts\nECG\nmV\nCH1,CH2,\n5000,5000,",
        "0.5,{mv:.4f},",
    ),
    "labchart": (
        "Interval=\t0.004 s\nChannelTitle=\tResp\tECG\nRange=\t10.000 V\t10.000 mV",
        "{t}\t0.5\t{mv:.4f}",
    ),
    "watch, in an unknown language": (
        'Név,Jo\nMintavétel,"250,000 herc"\n,\n,\nElvezetés,I. elvezetés\nEgység,µV\n,',
        lambda uv, **_: f"{uv:,.3f}".translate({44: "\u202f", 46: ","}) + ",",
    ),
    "watch, thousands": (APPLE, "{uv:,.1f}"),
    "german thousands in one column": (
        "Abtastrate: 250 Hz\nEKG (µV)",
        lambda uv, **_: f"{uv:,.1f}".translate({44: ".", 46: ","}),
    ),
    "a gain and no header": ("# fs = 250\n# 2000 counts/mV", lambda uv, **_: f"{2 * uv:.0f}"),
    "a gain in the header": ("# fs = 250\nECG 2000 counts/mV", lambda uv, **_: f"{2 * uv:.0f}"),
    "a scale factor, applied": ("fs = 250\nScale factor: 10\nECG (mV)", "{mv:.4f}"),
    "a filter beside an interval": ("Шаг: 4 мс\nФНЧ: 100 Гц\nЭКГ (мВ)", "{mv:.4f}"),  # noqa: RUF001
    "arabic digits": (
        "fs = ٢٥٠\nECG (mV)",
        lambda mv, **_: f"{mv:.4f}".translate({46: 0x66B} | {48 + n: 0x660 + n for n in range(10)}),
    ),
    "chinese": ("采样间隔: 4 ms\n心电 (微伏)", "{uv:.0f}"),
    "korean": ("샘플링 속도: 250\n단위: ㎶\n심전도", "{uv:.0f}"),
    "legend": ("# CH1: EDA (V)\n# Channel 2 = ECG (mV)\ntime,CH1,CH2", "{t},{uv:.0f},{mv:.4f}"),
    "named values": ("", "t={t:.3f} resp=3 ecg_mV={mv:.4f}"),
    "russian": ("Время (с);ЭКГ (мВ)", commas("{t:.3f};{mv:.4f}")),  # noqa: RUF001
}


@pytest.mark.parametrize("name", SELF_DESCRIBING)
def test_a_table_that_describes_itself_needs_no_flag(tmp_path, name):
    assert_clean(read(save(tmp_path, table(*SELF_DESCRIBING[name]))), 1.01)


@pytest.mark.parametrize("title", ["低通: 100Hz", "Фильтр: 300 Гц", "Aluláteresztő: 150 Hz"])
def test_a_filters_corner_is_no_rate(tmp_path, title):
    assert "--fs" in refusal(save(tmp_path, table(f"{title}\nECG (mV)", "{mv:.4f}")))


def test_hertz_under_an_unknown_title_is_the_rate_with_a_warning(tmp_path):
    path = save(tmp_path, table("Taajuus: 250 Hz\nECG (mV)", "{mv:.4f}"))
    with pytest.warns(ShockableWarning, match="250 Hz in its titles"):
        assert_clean(read(path))
    assert_clean(read(path, fs=250))


@pytest.mark.parametrize("rate", ["1 000", "1\u202f000", "1'000"])
def test_a_rate_with_its_thousands_apart(tmp_path, rate):
    lines = table(f"Échantillonnage : {rate} Hz\nECG (mV)", "{mv:.4f}", fs=1000)
    assert_clean(read(save(tmp_path, lines)), 3)


def test_whole_numbers_under_a_scale_factor_need_a_gain(tmp_path):
    titles = "fs = 250\nUnits: uV\nScale factor: 2\nECG"
    path = save(tmp_path, table(titles, lambda uv, **_: f"{uv / 2:.0f}"))
    assert "--gain" in refusal(path)
    assert_clean(read(path, gain=500), 1.5)


RATE, UNIT = {"fs": 250}, {"units": "mV"}
NEEDING_FLAGS = {
    "one bare column": ("", "{mv:.4f}", RATE | UNIT),
    "one column with decimal commas": ("", commas("{mv:.4f}"), RATE | UNIT),
    "one named column with decimal commas": ("EKG (mV)", commas("{mv:.4f}"), RATE),
    "time and value": ("", TIMED, UNIT),
    "milliseconds and counts": ("", "{ms:.0f},{uv:.0f}", {"gain": 1000}),
    "index and value": ("", "{i},{uv:.0f}", RATE | {"units": "uV"}),
    "index that wraps": ("n,ecg (mV)", lambda i, mv, **_: f"{i % 256},{mv:.4f}", RATE),
    "time that only counts": ("time,ecg (mV)", "{i},{mv:.4f}", RATE),
    "numbered header": ("0,1", TIMED, UNIT),
    "a title and no header": ("ECG export", TIMED, UNIT),
    "a title as wide as the table": ("# ECG export, bed four", TIMED, UNIT),
    "serial plotter": ("", "ECG:{uv:.0f}", RATE | {"gain": 1000}),
    "serial plotter, two values": ("Ready", "Resp:3,ECG: {uv:.0f}", RATE | {"gain": 1000}),
    "serial plotter, two lines": ("", "BPM:72\nECG:{uv:.0f}", RATE | {"gain": 1000}),
    "serial monitor": ("", "14:59:{t:06.3f} -> ECG:{uv:.0f}", {"gain": 1000}),
    "no unit": ("time,ecg", TIMED, UNIT),
    "counts": ("time,ecg (adc)", "{t},{uv:.0f}", {"gain": 1000}),
    "counts in another unit": ("time,raw", "{t},{uv:.0f}", {"gain": 1e6, "units": "V"}),
}


@pytest.mark.parametrize("name", NEEDING_FLAGS)
def test_a_refusal_names_the_flag_that_settles_it(tmp_path, name):
    header, row, flags = NEEDING_FLAGS[name]
    path = save(tmp_path, table(header, row))
    assert_clean(read(path, **flags))
    for flag in flags.keys() - ({"units"} if "gain" in flags else set()):
        left_out = {"gain", "units"} if flag == "gain" else {flag}
        others = {k: v for k, v in flags.items() if k not in left_out}
        message = refusal(path, **others)
        assert f"--{flag}" in message
        assert "ecg.csv" in message


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman"],
)
def test_encodings(tmp_path, encoding):
    lines = table("Gerät 7\nZeit (s);EKG (µV)", commas("{t:.3f};{uv:.1f}"))
    assert_clean(read(save(tmp_path, lines, encoding=encoding, end="\r\n")))


@pytest.mark.parametrize(
    ("encoding", "header"),
    [("cp1251", "t;ЭКГ (мкВ)"), ("cp932", "時間;心電図 (μV)"), ("gbk", "时间;心电 (μV)")],
)
def test_other_code_pages(tmp_path, encoding, header):
    assert_clean(read(save(tmp_path, table(header, "{t};{uv:.1f}"), encoding=encoding)))


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n", "\n\n", "\n,\n"])
@pytest.mark.parametrize("timed", [True, False])
def test_line_ends_and_empty_rows(tmp_path, end, timed):
    lines = table() if timed else table("ecg (mV)", "{mv:.4f}")
    assert_clean(read(save(tmp_path, lines, end=end), fs=250))


def test_comments_repeated_headers_and_a_footer_are_no_samples(tmp_path):
    lines = table()
    lines[4000:4000] = ["# marker", "", lines[0]]
    assert_clean(read(save(tmp_path, [*lines, "", "End of export", "Rows,5000", "\x1a"])))


@pytest.mark.parametrize(
    "cell", ["", "NaN", "nan", "NA", "#N/A", "#DIV/0!", "null", "-", "inf", '""']
)
@pytest.mark.parametrize("timed", [True, False])
def test_missing_cells_are_invalid(tmp_path, cell, timed):
    def row(t, mv, **_):
        return f"{t}," * timed + (cell if 3 <= t < 5 else f"{mv:.4f}")

    assert_gap(read(save(tmp_path, table("t," * timed + "ecg (mV)", row)), fs=250), 3, 5)


@pytest.mark.parametrize("timed", [True, False])
def test_a_table_may_start_with_missing_samples(tmp_path, timed):
    def row(t, mv, **_):
        return f"{t}," * timed + ("NaN" if t < 14 else f"{mv:.4f}")

    assert_gap(read(save(tmp_path, table("t," * timed + "ecg (mV)", row)), fs=250), 0, 14)


def test_text_among_the_samples_is_invalid_and_reported(tmp_path):
    lines = table()
    lines[751:1251] = [f"{i / 250},LEAD OFF" for i in range(750, 1250)]
    with pytest.warns(ShockableWarning, match="500, first line 752: '3.0,LEAD OFF'"):
        assert_gap(read(save(tmp_path, lines)), 3, 5)


def test_a_spoilt_first_row_is_no_header(tmp_path):
    lines = table()
    lines[1] = "0.000,about 0"
    with pytest.warns(ShockableWarning, match="line 2"):
        assert_gap(read(save(tmp_path, lines)), 0, 0.004)


def test_a_spoilt_first_row_with_a_time_stamp_is_no_header(tmp_path):
    lines = table("timestamp,ecg (mV)", "2024-03-01T10:00:{t:06.3f},{mv:.4f}")
    lines[1] = "2024-03-01T10:00:00.000,about 0"
    with pytest.warns(ShockableWarning, match="line 2"):
        assert_gap(read(save(tmp_path, lines)), 0, 0.004)


def test_a_spoilt_first_time_does_not_hide_the_header(tmp_path):
    lines = table()
    lines.insert(1, "about 0,0.1")
    assert_clean(read(save(tmp_path, lines)))


def test_a_stray_decimal_comma_is_not_read_as_two_cells(tmp_path):
    lines = table()
    lines[1001] = "4.000,1,25"
    with pytest.warns(ShockableWarning, match="line 1002"):
        assert_gap(read(save(tmp_path, lines)), 4, 4.004)


def test_leads_are_numbered_without_the_time_and_the_index(tmp_path):
    row = "{i},{t},{mv:.4f},97,{uv:.0f}"
    path = save(tmp_path, table("sample,time,I (mV),SpO2 (%),V5 (uV)", row))
    leads = read_signals(path, ReadOptions(lead="all"))
    assert [(lead.record, lead.lead, lead.name) for lead in leads] == [
        ("ecg", 0, "I"),
        ("ecg", 2, "V5"),
    ]
    assert_clean(leads[1])
    assert read(path, lead="v5").lead == read(path, lead=2).lead == 2
    assert "0 'I', 1 'SpO2', 2 'V5'" in refusal(path, lead=3)


def test_a_guess_between_unnamed_columns_is_announced(tmp_path):
    path = save(tmp_path, table("", "{t},{mv:.4f},0.5"))
    with pytest.warns(ShockableWarning, match="--lead"):
        assert_clean(read(path, units="mV"))


def test_unnamed_switches_before_the_ecg_are_passed_over(tmp_path):
    path = save(tmp_path, table("t,a,b,c", "{t},0,1,{mv:.4f}"))
    with pytest.warns(ShockableWarning, match="'c' is read"):
        assert_clean(read(path, units="mV"))


def test_a_lead_without_a_value_draws_a_warning(tmp_path):
    with pytest.warns(ShockableWarning, match="missing or saturated throughout"):
        assert set(read(save(tmp_path, table(row="{t},"))).samples()) == {INVALID}


def test_standard_input(tmp_path, monkeypatch):
    content = save(tmp_path, table(), encoding="utf-16").read_bytes()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    signal = read("-")
    assert signal.record == "stdin"
    assert_clean(signal)


def test_a_named_pipe(tmp_path):
    os.mkfifo(tmp_path / "ecg.csv")
    threading.Thread(target=save, args=(tmp_path, table()), daemon=True).start()
    assert_clean(read(tmp_path / "ecg.csv"))


def test_gzip(tmp_path):
    path = tmp_path / "night.csv.gz"
    content = gzip.compress(save(tmp_path, table()).read_bytes())
    path.write_bytes(content)
    assert read(path).record == "night"
    assert_clean(read(path))
    path.write_bytes(content[:-200])
    assert "damaged" in refusal(path)


def test_values_saturate_and_never_wrap(tmp_path):
    lines = table()
    lines[101:104] = ["0.400,40", "0.404,-1e300", "0.408,-32.768"]
    samples = read(save(tmp_path, lines)).samples()
    assert samples[100:103].tolist() == [32767, -32767, -32767]
    assert INVALID not in samples
    assert np.abs(samples[103:] - ecg_uv()[103:]).max() <= 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\n\n", "no rows of numbers"),
        (b"time,ecg\n", "no rows of numbers"),
        (b"Dear reader,\nthis is a letter.\n", "no rows of numbers"),
        (bytes(range(256)) * 9, "not text"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"0.1," * 30000, "one sample a row"),
        (b"t,ecg\n" + b"0,1.2 mV\n" * 50, "followed by its unit"),
        (b"t,ecg (mV)\n0,(0.2)\n0.004,(0.3)\n0.008,(0.1)\n", "holds text such as '(0.2)'"),
        (b"0.1," * 3000, "one sample a row"),
        (b"t,ABP (mmHg)\n0,90\n0.004,91\n", "--lead"),
        (b"t,ecg (10 uV)\n0,90\n0.004,91\n", "--gain"),
        (b"t,ecg (mV)\n" + b"0,004,-0,05\n" * 50, "semicolons"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_ecg_table_is_refused(tmp_path, content, cause):
    path = tmp_path / "bad.csv"
    path.write_bytes(content)
    message = refusal(path)
    assert message.startswith(str(path))
    assert cause in message
