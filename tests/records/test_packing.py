import bz2
import gc
import gzip
import io
import lzma
import sys
import tarfile
import tempfile
import zipfile

import pytest

from records import exports
from records.recordings import (
    assert_clean,
    ecg_uv,
    read,
    refusal,
    strict,
    table,
    write_edf,
    write_wfdb,
)
from shockable.records import limits

pytestmark = strict
CSV = "\n".join(table()).encode()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def tarred(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return file.getvalue()


PACKERS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "lzma": lambda content: lzma.compress(content, lzma.FORMAT_ALONE, preset=0),
    "xz": lambda content: lzma.compress(content, preset=0),
    "zip": lambda content: zipped({"a/ecg": content, "__MACOSX/a/._ecg": b"\0", "README": b"1"}),
}


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    return tmp_path / "scratch"


@pytest.fixture
def save(tmp_path, scratch):
    def save(content, name="night.bin"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return save


@pytest.mark.parametrize("suffix", PACKERS)
def test_any_format_under_any_packing(save, tmp_path, suffix):
    edf = write_edf(tmp_path / "a.edf", [("ECG", "uV", 250, ecg_uv())]).read_bytes()
    examples = exports.examples()
    del examples["lifepak"]
    for content in (CSV, edf, *examples.values()):
        signal = read(save(PACKERS[suffix](content), f"night.ecg.{suffix}"))
        assert signal.record == "night"
        assert_clean(signal, 3)
    assert "night.bin: damaged" in refusal(save(PACKERS[suffix](CSV)[:-200]))


@pytest.mark.parametrize("content", [exports.zoll(), bz2.compress(exports.dicom())], ids="ab")
def test_any_format_on_standard_input(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert_clean(read("-"), 3)


@pytest.mark.parametrize("pack", [zipped, tarred, None])
def test_a_recording_of_several_files(save, tmp_path, pack):
    record = write_wfdb(tmp_path, [("ECG", "1000/mV", ecg_uv())])
    wfdb = {f"100.{end}": record.with_suffix(f".{end}").read_bytes() for end in ("hea", "dat")}
    wfdb["100.hea"] = wfdb["100.hea"].replace(b"rec", b"100")
    lifepak = {"x_Continuous_Waveform.xml": exports.lifepak()}
    lifepak["x_CprEventLog.xml"] = exports.lifepak_log(shocks=[105])
    for members, shocks_s in ((wfdb, ()), (lifepak, (105,))):
        if pack:
            paths = [save(pack({f"in/{name}": content for name, content in members.items()}))]
        else:
            paths = [save(gzip.compress(each), f"{name}.gz") for name, each in members.items()]
        signal = read(paths[0])
        assert_clean(signal)
        assert signal.shocks_s == shocks_s


def test_the_folder_lasts_as_long_as_a_long_signal(save, tmp_path, scratch, monkeypatch):
    monkeypatch.setattr(limits, "BLOCK_VALUES", 500)
    edf = write_edf(tmp_path / "a.edf", [("ECG", "uV", 250, ecg_uv())]).read_bytes()
    signal = read(save(gzip.compress(edf)))
    gc.collect()
    assert_clean(signal)
    del signal
    gc.collect()
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_a_member_stays_inside_and_is_never_named(save, tmp_path, pack):
    path = save(pack({f"../../../{exports.PATIENT}.csv": b"ecg\n1\n2\n3\n"}))
    assert refusal(path).startswith(f"{path}: no column")
    assert not list(tmp_path.parent.glob(f"{exports.PATIENT}*"))
    assert not list(tmp_path.glob(f"{exports.PATIENT}*"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.csv": CSV, "b.csv": CSV}), "2 recordings"),
        (zipped({}), "no recording"),
        (zipped({"report.pdf": b"%PDF-1.4"}), "PDF"),
        (zipped({"[Content_Types].xml": b"", "xl/workbook.xml": b""}), "spreadsheet"),
        (zipped({str(n): b"" for n in range(11)}), "over 10 files"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "3 times over"),
        (gzip.compress(bytes(3 << 20)) + gzip.compress(CSV * 9, 0), "unpacks to more than"),
        *((pack(bytes(3 << 20)), "unpacks to more than 1 MiB") for pack in PACKERS.values()),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(save, monkeypatch, content, cause):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED_BYTES", 1 << 20)
    monkeypatch.setattr(limits, "MOST_PACKED_FILES", 10)
    assert cause in refusal(save(content))


def test_a_large_file_that_packs_as_recordings_do_is_within_the_limit(save, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED_BYTES", 1000)
    assert_clean(read(save(gzip.compress(CSV))))
