import gzip

import pytest

from shockable.records.read import ReadOptions
from shockable.scoring.strip_list import read_strip_list


@pytest.mark.parametrize(
    "spelling", ["Caf\u00e9\u00a0A-1", "Cafe\u0301  A\u20111", "\u200bCaf\u00e9\u202fA-1\u00a0"]
)
def test_names_that_look_the_same_are_one_patient(tmp_path, spelling):
    path = tmp_path / "list.csv"
    path.write_text(f"file,class,patient\na.csv,coarse\u00a0vf,{spelling}\n", "utf-8")
    assert [row.patient for row in read_strip_list(path, ReadOptions())] == ["Caf\u00e9 A-1"]


def test_a_list_may_be_packed(tmp_path):
    path = tmp_path / "list.csv.gz"
    path.write_bytes(gzip.compress(b"file,class,patient\na.csv,sinus,p\n"))
    assert [row.path for row in read_strip_list(path, ReadOptions())] == [tmp_path / "a.csv"]
