"""The budgets, and the instruments that measure them."""

import functools
import json

import pytest

from device.rigs import image_of, run
from shockable.cli.main import main
from shockable.device.cost.bench import entry_points, link_core, measure
from shockable.device.cost.processor import SPARE_RAM, Processor
from shockable.device.cost.program import link_program
from shockable.device.cost.stack import worst_stack
from shockable.device.elf import read_symbols
from shockable.errors import ShockableError
from shockable.methods.registry import CORE_METHODS, load_detector
from shockable.records import synthetic
from shockable_bindings.core import METHODS

BUDGETS = [
    ("cortex-m0", "rules", "flash_bytes", 4096),
    ("cortex-m0", "rules", "ram_bytes", 1536),
    ("cortex-m0", "rules", "instructions_per_second", 45_000),
    ("cortex-m0", "rules", "worst_call_instructions", 20_000),
    ("cortex-m0", "advisor", "flash_bytes", 16 * 1024),
    ("cortex-m0", "advisor", "ram_bytes", 3584),
    ("cortex-m0", "advisor", "instructions_per_second", 320_000),
    ("cortex-m0", "advisor", "worst_call_instructions", 30_000),
    ("cortex-m0", "advisor", "instructions_per_mac", 5.2),
    ("cortex-m4", "advisor", "instructions_per_second", 120_000),
    ("cortex-m4", "advisor", "instructions_per_mac", 1.9),
]

KNOWN_PROGRAM = """
    .syntax unified
    .global outer, pointer
    .thumb_func
outer:              @ 3 instructions, and 6 for each of r0 turns
    push {r4, lr}
    movs r4, r0
1:  bl inner
    subs r4, #1
    bne 1b
    pop {r4, pc}
    .size outer, . - outer
    .thumb_func
inner:
    sub sp, #40
    add sp, #40
    bx lr
    .size inner, . - inner
    .thumb_func
pointer:
    blx r0
    .size pointer, . - pointer
"""

cost_of = functools.cache(measure)


@pytest.mark.parametrize(("cpu", "method", "figure", "budget"), BUDGETS)
def test_budget(cpu, method, figure, budget):
    assert 0 < getattr(cost_of(cpu, method), figure) <= budget


def test_the_instruments_on_a_program_counted_by_hand(tmp_path):
    (tmp_path / "known.s").write_text(KNOWN_PROGRAM)
    program = link_program("cortex-m0", [tmp_path / "known.s"], ["outer"], [], tmp_path / "a.elf")
    processor = Processor(program)
    assert processor.call(program.symbol("outer").address, 100)[1] == 603
    assert processor.take_profile() == {"outer": 303, "inner": 300}
    assert program.flash_bytes == 22
    assert worst_stack(program, ["outer"]) == 48
    with pytest.raises(ShockableError, match="no bound on the stack of pointer"):
        worst_stack(program, ["pointer"])


@pytest.mark.parametrize("method", CORE_METHODS)
@pytest.mark.parametrize("cpu", ["cortex-m0", "cortex-m4"])
def test_the_measured_code_gives_the_hosts_advice_within_its_stack_bound(cpu, method, tmp_path):
    program = link_core(cpu, method, tmp_path)
    processor, samples = Processor(program), synthetic.fibrillation(10)
    processor.call(program.symbol("bench_start").address, METHODS[method])
    push, detector = program.symbol("shk_push").address, program.symbol("bench_detector").address
    answers = [
        [end, *processor.read(SPARE_RAM, 2)]
        for end, sample in enumerate(samples.tolist(), 1)
        if processor.call(push, detector, sample, SPARE_RAM)[0]
    ]
    expected = load_detector(method).monitor([samples])[["end", "advice", "reason"]].tolist()
    assert answers and answers == [list(row) for row in expected]
    assert 0 < processor.deepest_stack() <= worst_stack(program, entry_points(method))


def test_bench_measures_the_code_that_the_firmware_runs(tmp_path):
    measured = link_core("cortex-m0", "advisor", tmp_path).symbols
    shipped = {(s.name, s.size) for s in read_symbols(image_of("microbit").elf)}
    assert {(s.name, s.size) for s in measured if s.name.startswith("shk_")} <= shipped


def test_the_firmwares_stack_has_room_for_the_core():
    """Half is left for the application's frames, the probe and an interrupt."""
    sections = run("arm-none-eabi-size", "-A", image_of("stm32vldiscovery").elf).split()
    room = int(sections[sections.index(".stack") + 1])
    assert cost_of("cortex-m0", "advisor").stack_bytes <= room / 2


def test_bench_prints_json_and_a_profile(capsys):
    words = ["bench", "--board", "microbit", "--method", "rules"]
    assert main([*words, "--format", "json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)
    cost = cost_of("cortex-m0", "rules")
    assert (row["format"], row["version"]) == ("shockable-bench", 1)
    assert (row["board"], row["method"], row["model_sha256"]) == ("microbit", "rules", None)
    for figure in (
        "flash_bytes",
        "ram_bytes",
        "instructions_per_second",
        "worst_call_instructions",
    ):
        assert row[figure] == getattr(cost, figure)
    assert main([*words, "--profile"]) == 0
    table = capsys.readouterr().out
    assert f"{cost.instructions_per_second:,}" in table and "shk_push" in table
