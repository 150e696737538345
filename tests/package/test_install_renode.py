"""tools/install_renode.py against stand-ins for conda's programs. Installs nothing."""

import shutil
from pathlib import Path
from runpy import run_path

import pytest

from shockable.device.renode import find_renode

install = run_path(str(Path(__file__).resolve().parents[2] / "tools" / "install_renode.py"))["main"]
MKDIR, COPY = shutil.which("mkdir"), shutil.which("cp")


@pytest.fixture
def installer(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for name in ("CI", "SYSTEM_PACKAGES"):
        monkeypatch.delenv(name, raising=False)

    def put_on_the_path(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    return put_on_the_path


@pytest.mark.parametrize("name", ["micromamba", "mamba", "conda"])
def test_it_is_installed_once_where_shockable_looks(name, installer, tmp_path):
    log = tmp_path / "log"
    installer(name, f'echo "$@" >>{log}; {MKDIR} -p "$4/bin"; {COPY} "$0" "$4/bin/renode"')
    install()
    install()
    (asked,) = log.read_text().splitlines()
    assert asked.endswith("--override-channels --channel conda-forge renode-cli=1.16.1")
    assert find_renode().is_relative_to(tmp_path / "cache")


@pytest.mark.parametrize(
    ("script", "why"),
    [(None, "there is no micromamba, mamba or conda"), ("echo offline >&2; exit 1", "(offline)")],
)
def test_its_absence_is_one_line_and_fails_only_ci(script, why, installer, monkeypatch, capsys):
    if script:
        installer("conda", script)
    install()
    last = capsys.readouterr().err.splitlines()[-1]
    assert "skipping the tests in Renode" in last and why in last
    monkeypatch.setenv("CI", "true")
    with pytest.raises(SystemExit, match="CI needs Renode"):
        install()
