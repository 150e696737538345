"""Programs written against the release still build, and find what they found."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from release import frozen
from release.frozen import CORE, FIXTURES, HERE, build_c_program, run_c_program
from release.likeness import assert_holds

INTERFACE = json.loads((FIXTURES / "interface.json").read_text())


def released_lines(name):
    return Path("outputs", name).read_text().splitlines()


@pytest.mark.parametrize(
    ("output", "flags"), [("program.txt", []), ("program-rules-only.txt", ["-DSHK_RULES_ONLY"])]
)
def test_the_c_program_with_the_released_models_source(tmp_path, output, flags):
    program = build_c_program(CORE, tmp_path, flags)
    assert run_c_program(program).splitlines() == released_lines(output)


def test_the_c_program_with_the_shipped_model(tmp_path):
    program = build_c_program(CORE, tmp_path, model=CORE / "src" / "model_data.c")
    lines = run_c_program(program, "--any-model").splitlines()
    networks = [line for line in lines if " method=0 " in line or " method=2 " in line]
    assert set(lines) - set(networks) <= set(released_lines("program.txt"))
    assert {line.split()[0] for line in networks if " advice=1 " in line} == {"vf.dat"}


def test_the_python_program():
    found = json.loads(subprocess.check_output([sys.executable, HERE / "program.py"]))
    released = json.loads(Path("outputs/program.json").read_text())
    assert_holds(found, released, ["shockable"], tolerance=1e-6)


def test_the_python_program_uses_every_public_name():
    source = (HERE / "program.py").read_text()
    used = [name if "." in name else f"shockable.{name}" for name in INTERFACE["names"]]
    assert [name for name in used if name not in source] == []


@pytest.mark.parametrize("name", INTERFACE["calls"])
def test_a_released_call_still_binds(name):
    now, released = frozen.parameters(frozen.public_names()[name]), INTERFACE["calls"][name]
    in_order = [[each for each, positional, _ in side if positional] for side in (now, released)]
    required = [{each for each, _, optional in side if not optional} for side in (now, released)]
    assert in_order[0][: len(in_order[1])] == in_order[1]
    assert {each[0] for each in now} >= {each[0] for each in released}
    assert required[0] <= required[1]
