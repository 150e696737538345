import edfio
import numpy as np
import pytest

from records.recordings import (
    advice,
    assert_clean,
    assert_gap,
    ecg_uv,
    read,
    refusal,
    strict,
    write_edf,
)
from shockable.errors import ShockableWarning
from shockable.records.read import ReadOptions, read_signals

pytestmark = strict
ECG = ("ECG", "mV", 250, ecg_uv())


@pytest.fixture(params=["edf", "bdf"])
def path(request, tmp_path):
    return tmp_path / f"night.{request.param}"


@pytest.mark.parametrize("record_s", [0.5, 1, 2])
@pytest.mark.parametrize("plus", [False, True])
def test_data_records_of_any_length(path, record_s, plus):
    extras = {"onsets": np.arange(0, 20, record_s), "kind": "+C"} if plus else {}
    signal = read(write_edf(path, [ECG], record_s, **extras))
    assert (signal.record, signal.rails_uv) == ("night", (-8000, 8000))
    assert_clean(signal)


@pytest.mark.parametrize(
    ("encoding", "label", "unit"),
    [
        ("cp932", "心電図", "μV"),
        ("utf-8", "ECG", "µV"),
        ("cp949", "심전도", "㎶"),
        ("cp1251", "ЭКГ", "мкВ"),
    ],
)
def test_labels_in_other_code_pages(tmp_path, encoding, label, unit):
    fields = [text.encode(encoding).decode("latin-1") for text in (label, unit)]
    signal = read(write_edf(tmp_path / "a.edf", [(*fields, 250, ecg_uv())]))
    assert signal.name == label
    assert_clean(signal)


def test_annotations_alone_are_no_recording(tmp_path):
    path = write_edf(tmp_path / "a.edf", [], record_s=0, onsets=[0], kind="+C")
    assert "no signal" in refusal(path)


def test_an_ecg_among_other_signals_at_other_rates(path):
    signals = [
        ("EEG Fpz-Cz", "uV", 100, np.zeros(2000)),
        ("C3-A2", "uV", 200, np.zeros(4000)),
        ("EKG", "uV", 512, ecg_uv(512)),
        ("SpO2", "%", 1, np.zeros(20)),
        ("ECG V5", "V", 128, ecg_uv(128)),
    ]
    write_edf(path, signals, onsets=range(20), kind="+C")
    leads = read_signals(path, ReadOptions(lead="all"))
    assert [lead.lead for lead in leads] == [2, 4]
    assert (read(path).lead, read(path, lead="V5").lead) == (2, 4)
    for lead in leads:
        assert_clean(lead, 4)


@pytest.mark.parametrize("kind", ["+D", "+C"])
def test_a_discontinuous_file(path, kind):
    kept = np.delete(ecg_uv(), slice(1000, 1750))
    onsets = 0.25 + np.delete(np.arange(0, 20, 0.5), slice(8, 14))
    write_edf(path, [("ECG", "mV", 250, kept)], 0.5, onsets, kind)
    assert_gap(read(path), 4, 7)
    assert np.array_equal(read(path, from_s=5.1).samples(), read(path).samples()[1275:])


def test_data_records_out_of_order_or_years_apart(path):
    assert "record 19" in refusal(write_edf(path, [ECG], onsets=[*range(19), 3], kind="+D"))
    assert "days" in refusal(write_edf(path, [ECG], onsets=[*range(19), 999999 * 9.0], kind="+D"))


def test_a_blank_unit_needs_the_flag(path):
    write_edf(path, [("ECG", "", 250, ecg_uv())])
    assert "--units" in refusal(path)
    assert_clean(read(path, units="uV"))


@pytest.mark.parametrize(
    ("label", "unit"), [("ECG", "µV"), ("ECG", "Âµv"), ("ECG", "UV"), ("ECG uV", ""), ("Ch1", "uV")]
)
def test_spellings(path, label, unit):
    assert_clean(read(write_edf(path, [(label, unit, 250, ecg_uv())])))


def test_a_file_that_a_library_wrote_with_a_fitted_range(tmp_path):
    lead = edfio.EdfSignal(ecg_uv() / 1000, 250, label="ECG II", physical_dimension="mV")
    edfio.Edf([lead], annotations=[edfio.EdfAnnotation(3, None, "note")]).write(tmp_path / "a.rec")
    assert_clean(read(tmp_path / "a.rec"))


def test_clipping_is_noise(path):
    values = ecg_uv()
    values[3000:3200] = 9000
    assert advice(read(write_edf(path, [("ECG", "mV", 250, values)]))) == ["no-shock", "noise"]


def test_the_number_of_data_records(path):
    assert_clean(read(write_edf(path, [ECG], claimed=-1)))
    assert "claims 99999999" in refusal(write_edf(path, [ECG], claimed=99999999))
    with pytest.warns(ShockableWarning, match="only the 12"):
        assert read(write_edf(path, [ECG], claimed=12)).length == 3000


@pytest.mark.parametrize("size", [0, 100, 300, 512, -1])
def test_a_truncated_file_is_refused(path, size):
    path.write_bytes(write_edf(path, [ECG]).read_bytes()[:size])
    message = refusal(path)
    assert message.startswith(str(path))
    assert ("truncated" if size else "empty") in message


@pytest.mark.parametrize(
    ("at", "text", "cause"),
    [
        (244, b"0       ", "damaged"),
        (244, b"99999999", "days"),
        (252, b"9999", "limit"),
        (256 + 112, b"-8      ", "empty range"),
        (256 + 216, b"99999999", "MiB"),
        (256 + 216, b"many    ", "damaged"),
    ],
)
def test_an_impossible_header_is_refused(path, at, text, cause):
    content = bytearray(write_edf(path, [ECG]).read_bytes())
    content[at : at + len(text)] = text
    path.write_bytes(content)
    assert cause in refusal(path)
