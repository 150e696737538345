"""The proof of the portable C, and faults that it must find.

SHOCKABLE_PROVE_ALL=1 adds the parts for any description, which take some minutes.
"""

import os
import re
import shutil
from contextlib import closing
from pathlib import Path

import pytest

from core.prover import PROOFS, alarms

CORE = Path(__file__).resolve().parents[2] / "firmware/core"
CHOSEN = [name for name in PROOFS if os.getenv("SHOCKABLE_PROVE_ALL") or not name.startswith("any")]

# Lines where Eva cannot rule out a wrap or a lossy cast. docs/safety.md argues each. The proofs
# that allow wraps raise no alarm on them, and so assume nothing.
ARGUED = {
    "beats.c": ["add_beat(beats, now - last);"],
    "counts.c": ["const uint32_t deviation =", "const uint32_t low =", "second->count3 ="],
    "envelope.h": ["return (uint8_t)shk_divide_to_byte", "envelope->output[0] ="],
    "evidence.c": ["evidence->score = (int16_t)shk_divide("],
    "front.c": ["second->amplitude_uv ="],
    "leveller.h": ["const uint32_t whole ="],
    "net.h": ["return (uint8_t)(((sum + count / 2u)", "net->frames.bytes[net->entry"],
}
NOT_UNDEFINED = ("unsigned overflow", "unsigned downcast", "signed downcast")


def is_argued(alarm):
    lines = tuple(ARGUED.get(alarm.file, []))
    return alarm.text.startswith(NOT_UNDEFINED) and alarm.code.startswith(lines)


def open_alarms(core, name):
    common = set.intersection(*(set(alarms(core, part)) for part in PROOFS[name]))
    may_argue = name.startswith(("rules,", "advisor,"))
    return sorted(alarm for alarm in common if not (may_argue and is_argued(alarm)))


@pytest.mark.parametrize("name", CHOSEN)
def test_no_call_raises_an_alarm(name):
    assert open_alarms(CORE, name) == []


FAULTS = {
    "overflow": ("rules", "filters.h", "B0 1920", "B0 2920", "signed overflow"),
    "index": ("rules", "rules.c", "place < SHK_EPOCH_PEAKS", "place <= SHK_EPOCH_PEAKS", "bounds"),
    "unwritten": ("rules", "rules.c", "result->score = 0;", "", "uninitialized"),
    "divisor": ("advisor", "leveller.h", "FLOOR (8 *", "FLOOR (0 *", "division by zero"),
    "negative bias": (
        "kernel",
        "kernel.c",
        "first = layer->biases[output];",
        "first = layer->biases[output] + 1 / (layer->biases[output] + 5);",
        "division by zero",
    ),
    "negative weight": (
        "kernel",
        "kernel.c",
        "return inputs[0] * weights[0] +",
        "return inputs[0] / (weights[0] + 5) +",
        "division by zero",
    ),
    "frame": (
        "network",
        "net.c",
        "summary[width + channel]",
        "summary[width + channel + 1u]",
        "bounds",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_found(fault, tmp_path):
    name, file, right, wrong, expected = FAULTS[fault]
    core = shutil.copytree(CORE, tmp_path / "core")
    source = (core / "src" / file).read_text()
    assert source.count(right) == 1
    (core / "src" / file).write_text(source.replace(right, wrong))
    for part in PROOFS[name]:
        with closing(alarms(core, part)) as raised:
            assert any(re.search(expected, alarm.text) for alarm in raised)
