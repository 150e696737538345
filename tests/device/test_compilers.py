"""The quick part of compiler_matrix.py."""

import pytest

from device.compiler_matrix import ALL, Build, emulated_output, host_output
from shockable.methods.detector import Advice

QUICK = [
    Build("gcc", "cortex-m0", "-O0", "protected"),
    Build("gcc", "cortex-m0", "-O2 -flto", "instrumented"),
    Build("gcc", "cortex-m4", "-Os", "protected"),
    Build("gcc", "cortex-m7", "-O1", "instrumented"),
    Build("clang", "cortex-m0", "-Os", "instrumented"),
    Build("clang", "cortex-m33", "-O2 -flto", "protected"),
    Build("clang", "cortex-m3", "-O3", "plain"),
    Build("gcc", "cortex-m4", "-Os", "portable"),
]


@pytest.mark.parametrize("build", QUICK, ids=str)
def test_equal_to_the_host(build):
    assert build in ALL
    assert emulated_output(build) == host_output()


def test_each_method_starts_and_gives_both_kinds_of_advice():
    lines = [[int(word, 16) for word in line.split()] for line in host_output().splitlines()]
    assert lines[0::3] == [[0]] * 3
    assert all(counts[Advice.SHOCK] and counts[Advice.NO_SHOCK] for counts in lines[1::3])
