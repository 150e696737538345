import shutil
from collections import defaultdict

import numpy as np
import pytest

from scoring.synthetic_records import write_record, write_signal
from shockable.databases import folds
from shockable.errors import ShockableError, ShockableWarning
from shockable.records import synthetic
from shockable.scoring.classes import StripClass
from shockable.scoring.dataset import load_records


def identities(records):
    return [(each.database, each.name, each.patient, each.fold) for each in records]


def test_no_patient_is_in_two_folds():
    folds_of = defaultdict(set)
    for record in folds.known_records():
        folds_of[record.patient].add(record.fold)
    assert len(folds_of) == 98 + 132 + 502 + 2298
    assert all(len(each) == 1 for each in folds_of.values())


def test_a_name_alone_gives_no_fold(tmp_path):
    write_record(tmp_path / "cudb", "cu01", [("N", 10)])
    records = load_records(tmp_path / "cudb")
    assert identities(records) == [("own-cudb", "cu01", "own-cudb/cu01", None)]


def test_a_renamed_copy_keeps_its_fold_and_patient(physionet, tmp_path):
    for extension in ("dat", "atr"):
        shutil.copyfile(physionet / f"vfdb/419.{extension}", tmp_path / f"ward.{extension}")
    header = (physionet / "vfdb/419.hea").read_text()
    (tmp_path / "ward.hea").write_text(header.replace("419 ", "ward ").replace("419.", "ward."))
    assert identities(load_records(tmp_path)) == [("vfdb", "ward", "vfdb/418", 4)]
    assert [folds.identify(tmp_path / name).fold for name in ("ward", "ward.hea", "ward.dat")] == [
        4
    ] * 3
    (tmp_path / "ward.csv").write_text("1\n2\n")
    assert folds.identify(tmp_path / "ward.csv") is None


def test_folders_of_one_name_stay_apart_and_repeats_count_once(tmp_path):
    first = write_record(tmp_path / "a/data", "r", [("N", 10)])
    second = write_record(tmp_path / "b/data", "r", [("N", 10)])
    with pytest.warns(ShockableWarning, match="counts once"):
        records = load_records([first.parent, second.parent, f"{first}.hea"])
    assert [each.patient for each in records] == ["data/r", "data-2/r"]


def test_a_record_without_annotations_is_refused_not_dropped(tmp_path):
    write_record(tmp_path, "good", [("N", 10)])
    write_signal(tmp_path, "bare", synthetic.sinus(10))
    with pytest.raises(ShockableError, match=r"bare\.atr: missing"):
        load_records(tmp_path)


def test_a_list_gives_class_patient_and_reading_options(tmp_path):
    write_signal(tmp_path / "strips", "one", synthetic.fibrillation(8))
    write_record(tmp_path, "long", [("N", 10), ("VF", 10)])
    np.savetxt(tmp_path / "two.csv", synthetic.sinus(10) / 1000)
    (tmp_path / "trial.csv").write_text(
        "\ufeffPatient;File;Class;fs;units;note\n"
        "p1;strips/one.hea;Coarse VF\n\n"
        "p1;two.csv;sinus;250;mV;anything\n"
        "p2;long;annotated\n"
    )
    records = load_records(str(tmp_path / "trial.csv"))
    assert identities(records) == [
        ("trial", "strips/one", "listed/p1", None),
        ("trial", "two", "listed/p1", None),
        ("trial", "long", "listed/p2", None),
    ]
    assert [each.listed_class for each in records] == [StripClass.COARSE_VF, StripClass.SINUS, None]
    np.testing.assert_array_equal(records[1].read()[0], synthetic.sinus(10))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("title", ["", "sep=;\r\n", "# Trial 7, site A\r\n;;\r\n"])
def test_a_list_as_a_spreadsheet_saves_it(tmp_path, encoding, title):
    np.savetxt(tmp_path / "zoë.csv", synthetic.sinus(10))
    text = f"{title}file;class;patient;fs;units\r\nzoë.csv;sinus;Müller;62,5;µV\r\n"
    (tmp_path / "list.csv").write_bytes(text.encode(encoding))
    (record,) = load_records(tmp_path / "list.csv")
    assert (record.name, record.patient, len(record.rhythm)) == ("zoë", "listed/Müller", 10000)


def test_the_rate_for_a_whole_list_does_not_overrule_a_header(tmp_path):
    write_signal(tmp_path, "one", synthetic.sinus(10))
    np.savetxt(tmp_path / "two.csv", synthetic.sinus(10))
    (tmp_path / "list.csv").write_text(
        f"file,class,patient\none,sinus,p\n{tmp_path}/two.csv,sinus,p"
    )
    records = load_records(tmp_path / "list.csv", fs=500, units="uV")
    assert [(each.name, len(each.rhythm)) for each in records] == [("one", 2500), ("two", 1250)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ("time,ecg\n0,1\n", "not a strip list"),
        ("file,class,patient\n", "lists no file"),
        ("file,class,patient\none,vfib,p\n", "line 2: unknown class 'vfib'; use one of"),
        ("file,class,patient\none,sinus\n", "line 2: no patient"),
        ("file,class,patient\none,sinus,Doe, J\n", "line 2: more cells"),
        ("file,class,patient,fs\none,sinus,p,fast\n", "line 2: fs is 'fast'"),
        ("file,class,patient\none,sinus,p\ngone,sinus,p\n", "line 3: .*gone"),
        ("file,class,patient,fs\none,annotated,p,500\n", "line 2: .*leave fs empty"),
        ("file,class,patient\nblip,sinus,p\n", "line 2: .*blip"),
        ("file,class,patient\none,sinus,p\none.hea,other,p\n", "given twice"),
        ("Trial 7\n\nfile,class,patient\none,sinus\n", "line 4: no patient"),
        ("file;class;patient;gain\none;sinus;p;1,000\n", "thousands or decimals"),
        ("0".ljust(168) + "01.01.2410.00.00", "give it a class in a strip list"),
        ("PK\x03\x04", "spreadsheet"),
    ],
)
def test_a_bad_list_is_refused_with_its_line(tmp_path, text, message):
    write_signal(tmp_path, "one", synthetic.sinus(10))
    write_signal(tmp_path, "blip", synthetic.sinus(2)[:100])
    (tmp_path / "list.csv").write_text(text, encoding="latin-1")
    with pytest.raises(ShockableError, match=message):
        load_records(tmp_path / "list.csv")
