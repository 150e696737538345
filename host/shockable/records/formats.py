"""The table of formats: how each is recognised, and its reader or what to export instead."""

import re
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from shockable.errors import ShockableError
from shockable.records.edf_reader import is_edf, open_edf
from shockable.records.exports.aecg import open_aecg
from shockable.records.exports.dicom import open_dicom
from shockable.records.exports.lifepak import open_lifepak, open_lifepak_log
from shockable.records.exports.matlab import open_matlab, open_matlab_4
from shockable.records.exports.numpy_files import open_npy, open_npz
from shockable.records.exports.zoll import open_zoll
from shockable.records.head import Head
from shockable.records.library import reading
from shockable.records.options import ReadOptions
from shockable.records.source import Source
from shockable.records.text.reader import open_text
from shockable.records.wfdb_reader import open_wfdb

Test = Callable[[Head], object]
Reader = Callable[[Path, ReadOptions], list[Source]]


class Format(NamedTuple):
    name: str
    matches: Test
    reader: Reader | None = None
    instead: str = ""
    """What to do with a format that has no reader."""


def _starts(pattern: bytes) -> Test:
    return lambda head: re.match(pattern, head.data, re.DOTALL)


def _text(pattern: str) -> Test:
    return lambda head: re.match(pattern, head.text, re.DOTALL)


def _xml(root: str, holding: str = "") -> Test:
    return lambda head: (
        head.xml_root is not None
        and re.fullmatch(root, head.xml_root, re.IGNORECASE)
        and re.search(holding, head.text)
    )


def _zip(member: str, how_many: Callable[[Iterable[object]], bool] = any) -> Test:
    def matches(head: Head) -> bool:
        if not head.data.startswith(b"PK\x03\x04") or not zipfile.is_zipfile(head.path):
            return False
        with zipfile.ZipFile(head.path) as archive:
            return how_many(re.fullmatch(member, name) for name in archive.namelist())

    return matches


def _open_table(path: Path, options: ReadOptions) -> list[Source]:
    with path.open("rb") as stream:
        return open_text(path, stream, options)


_FROM_CART = "export HL7 aECG, DICOM, EDF or CSV"
_AS_CSV = "export the samples as CSV or EDF"
TABLE = Format("a text table", lambda head: True, _open_table)
WFDB = Format("a WFDB record", lambda head: head.path.suffix == ".hea", open_wfdb)
LIFEPAK_LOG = Format(
    "a LIFEPAK log", _xml(".*", r"Report\s[^>]*Type=.(Continuous|CprEventLog)"), open_lifepak_log
)

# The first that matches counts.
FORMATS = (
    Format("a ZOLL JSON export", _text(r'\{.*"FullDisclosure(Record)?"\s*:'), open_zoll),
    Format("a LIFEPAK export", _xml(".*", r"(?s)[<:]ECGRecord\b.*RecordData"), open_lifepak),
    LIFEPAK_LOG,
    Format("HL7 aECG", _xml("AnnotatedECG"), open_aecg),
    Format(
        "DICOM",
        _starts(rb".{128}DICM.?\0|\x02\0\0\0UL|\x08\0[\x05\x12\x16]\0(CS|DA|UI|.\0)"),
        open_dicom,
    ),
    Format("a NumPy array", _starts(rb"\x93NUMPY"), open_npy),
    Format("a NumPy archive", _zip(r"[^/]*\.npy", all), open_npz),
    Format("a MATLAB file", _starts(rb"(?=[^\0]{4}).{124}(\0\x01IM|\x01\0MI)"), open_matlab),
    Format("a MATLAB file", _starts(rb"[\0-4]\0{3}.{8}\0{4}.\0{3}[A-Za-z]\w*\0"), open_matlab_4),
    Format("a ZOLL XML export", _xml("ZOLL"), instead="export the case as JSON"),
    Format("SCP-ECG", _starts(rb".{8}\0\0.{6}SCPECG"), instead=_FROM_CART),
    Format("an ISHNE Holter file", _starts(rb"ISHNE1\.0|ANN  1\.0"), instead=_AS_CSV),
    Format("GE MUSE XML", _xml("RestingECG|MuseInfo"), instead=_FROM_CART),
    Format("GE CardioSoft or Sapphire XML", _xml("CardiologyXML|sapphire"), instead=_FROM_CART),
    Format("Philips ECG XML", _xml("restingecgdata"), instead=_FROM_CART),
    Format(
        "an Apple Health summary", _xml("HealthData"), instead="give a CSV of electrocardiograms/"
    ),
    Format("an MFER file", _starts(rb"@ MFR "), instead=_FROM_CART),
    Format("a GDF file", _starts(rb"GDF \d\.\d"), instead=_AS_CSV),
    Format("a PDF", _starts(rb"\s*%PDF"), instead=_AS_CSV),
    Format(
        "a spreadsheet",
        _zip(r"xl/workbook\..*|content\.xml|Index/.*\.iwa"),
        instead="save it as CSV",
    ),
    Format("a spreadsheet", _starts(rb"\xd0\xcf\x11\xe0"), instead="save it as CSV"),
    Format("a spreadsheet", _xml("Workbook|document", "spreadsheet"), instead="save it as CSV"),
    Format("an office document", _zip(r"\[Content_Types\]\.xml"), instead=_AS_CSV),
    Format("rich text", _starts(rb"\{\\rtf"), instead="save it as plain text"),
    Format("a picture", _starts(rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*"), instead=_AS_CSV),
    Format("a picture", _xml("svg"), instead=_AS_CSV),
    Format("a WAV file", _starts(rb"RIFF....WAVE"), instead=_AS_CSV),
    Format("a MATLAB 7.3 file", _starts(rb"MATLAB 7\.3"), instead="save it with -v7"),
    Format("an HDF5 file", _starts(rb"\x89HDF"), instead="save the lead as .npy or CSV"),
    Format("a Parquet or Arrow table", _starts(rb"PAR1\x15|ARROW1\0"), instead="save it as CSV"),
    Format("an SQLite database", _starts(rb"SQLite format 3\0"), instead=_AS_CSV),
    Format("a Python pickle", _starts(rb"\x80[\x02-\x05]"), instead="save the lead as .npy or CSV"),
    Format(
        "a 7z, RAR, Zstandard or LZ4 archive",
        _starts(rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x04\x22\x4d\x18"),
        instead="unpack it first",
    ),
    Format("a web page", _xml("html"), instead="download the recording itself"),
    Format("XML of an unknown kind", _xml(".*"), instead=_FROM_CART),
    WFDB,
    Format("an EDF or BDF file", lambda head: is_edf(head.path), open_edf),
    Format("JSON of an unknown kind", _text(r'(\[\s*)?\{\s*"[^"\n]*"\s*:'), instead=_AS_CSV),
)


def recognise(path: Path) -> Format:
    head = Head.of(path)
    return next((format for format in FORMATS if format.matches(head)), TABLE)


def open_file(path: Path, options: ReadOptions) -> list[Source]:
    format = recognise(path)
    if format.reader is None:
        raise ShockableError(f"{path}: it is {format.name}, which is not read; {format.instead}")
    with reading(path, format.name):
        return format.reader(path, options)
