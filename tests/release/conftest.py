import runpy
import shutil
import sys

import pytest

from release.frozen import FIXTURES


@pytest.fixture(autouse=True)
def copy_of_the_fixtures(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FIXTURES, tmp_path / "fixtures"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("SHOCKABLE_DATA", raising=False)


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs a command line that must succeed, and gives what it printed."""

    def run(line):
        monkeypatch.setattr(sys, "argv", line.split())
        with pytest.raises(SystemExit) as ended:
            runpy.run_module("shockable", run_name="__main__")
        printed = capsys.readouterr()
        assert not ended.value.code, printed.err
        return printed.out

    return run
