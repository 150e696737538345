import pytest

from shockable.databases.folders import find_recordings, list_records, resolve
from shockable.errors import ShockableError


def test_a_name_is_sought_in_the_data_folder_before_the_cache(tmp_path, monkeypatch):
    for folder in ("data/cudb", "shockable/cudb", "shockable/vfdb"):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SHOCKABLE_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert resolve("cudb") == tmp_path / "data/cudb"
    assert resolve("vfdb") == tmp_path / "shockable/vfdb"
    assert find_recordings("cudb/cu01") == [tmp_path / "data/cudb/cu01"]
    with pytest.raises(ShockableError, match="shockable fetch mitdb"):
        resolve("mitdb")
    with pytest.raises(ShockableError, match="no such folder"):
        resolve("elsewhere")
    with pytest.raises(ShockableError, match="empty"):
        find_recordings("")


def test_segments_are_not_listed_as_records(tmp_path):
    with pytest.raises(ShockableError, match="holds no WFDB record"):
        list_records(tmp_path)
    (tmp_path / "long.hea").write_text("# note\nlong/2 1 250 20\nlong_1 10\nlong_2 10\n")
    for name in ("long_1", "long_2", "a.b"):
        (tmp_path / f"{name}.hea").write_text(f"{name} 1 250 10\n")
    assert list_records(tmp_path) == [tmp_path / "a.b", tmp_path / "long"]
