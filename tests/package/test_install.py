"""Installs the package away from the checkout, in each way that users do, and runs it."""

import csv
import os
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from shockable.records import synthetic

CHECKOUT = Path(__file__).resolve().parents[2]
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A new repository of the working tree, without anything that git ignores."""
    folder = tmp_path_factory.mktemp("repository")
    listing = run(
        "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT
    )
    for name in listing.split("\0"):
        if (CHECKOUT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, folder / name)
    settings = ("-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false")
    run("git", "init", "-q", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", *settings, "commit", "-qm", "Test", cwd=folder)
    return folder


def source_of(kind, repository, folder):
    if kind == "git":
        return f"git+{repository.as_uri()}"
    # A clone each time, or the sdist would inherit the file list of an earlier build.
    run("git", "clone", "-q", repository, "clone", cwd=folder)
    run(sys.executable, "-m", "build", "-nx", f"--{kind}", "-o", "dist", "clone", cwd=folder)
    shutil.rmtree(folder / "clone")
    (artefact,) = (folder / "dist").iterdir()
    return artefact


def lend_dependencies(distribution, site, lent):
    """Link into `site` what a plain install would bring, and so nothing of the extras."""
    for requirement in map(Requirement, distribution.requires or []):
        name = canonicalize_name(requirement.name)
        if name in lent or (requirement.marker and not requirement.marker.evaluate({"extra": ""})):
            continue
        lent.add(name)
        dependency = metadata.distribution(name)
        for top in {file.parts[0] for file in dependency.files} - {"..", "__pycache__"}:
            if not (site / top).exists():
                (site / top).symlink_to(dependency.locate_file(top))
        lend_dependencies(dependency, site, lent)


@pytest.fixture(scope="module", params=["wheel", "sdist", "git"])
def venv(request, repository, tmp_path_factory):
    """An environment that holds what a plain `pip install` of that kind would leave in it."""
    folder = tmp_path_factory.mktemp(request.param)
    venv = folder / "venv"
    run(sys.executable, "-m", "venv", "--without-pip", venv, cwd=folder)
    source = source_of(request.param, repository, folder)
    offline = ("--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir")
    pip = (sys.executable, "-m", "pip", "install", "--ignore-installed")
    run(*pip, *offline, "--prefix", venv, source, cwd=folder)
    (installed,) = metadata.distributions(name="shockable", path=[str(site_of(venv))])
    lend_dependencies(installed, site_of(venv), set())
    return venv


def site_of(venv):
    return next(venv.glob("lib/python*/site-packages"))


def test_the_installed_copy_is_whole_and_is_the_one_imported(venv, repository):
    tracked = run("git", "ls-files", "shockable", cwd=repository / "host").splitlines()
    assert tracked and [name for name in tracked if not (site_of(venv) / name).is_file()] == []
    for package in ("shockable", "shockable_bindings"):
        file = run(venv / "bin/python", "-c", f"import {package} as p; print(p.__file__)", cwd=venv)
        assert Path(file.strip()).parents[1] == site_of(venv)


def test_demo_and_analyze_run(venv, tmp_path):
    command = (venv / "bin/python", venv / "bin/shockable")
    assert "synthetic" in run(*command, "demo", cwd=tmp_path)
    assert (tmp_path / "shockable-demo.png").read_bytes().startswith(b"\x89PNG")

    np.savetxt(tmp_path / "ecg.csv", np.r_[synthetic.sinus(20), synthetic.fibrillation(20)], "%d")
    flags = ("--fs", "250", "--units", "uV", "--window", "10", "--format", "csv")
    rows = csv.DictReader(run(*command, "analyze", "ecg.csv", *flags, cwd=tmp_path).splitlines())
    assert [row["advice"] for row in rows] == ["no-shock", "no-shock", "shock", "shock"]


@pytest.mark.parametrize("venv", ["git"], indirect=True)
def test_every_command_and_public_name_loads_without_the_extras(venv):
    script = """
import importlib.util
from shockable import *
from shockable.cli.main import COMMANDS
assert not any(map(importlib.util.find_spec, ["torch", "sklearn", "pytest"]))
for command in COMMANDS:
    importlib.import_module(f"shockable.cli.{command}")
"""
    run(venv / "bin/python", "-c", script, cwd=venv)
