"""The budgets, and the instruments that measure them."""

import functools
import json

import numpy as np
import pytest

from device.rigs import image_of, run
from shockable.cli import bench as bench_command
from shockable.cli.main import main
from shockable.device.cost.bench import measure, run_signal
from shockable.device.cost.call_bound import fill_zero_activations
from shockable.device.cost.core import EmulatedCore, entry_points, link_core, smallest_build
from shockable.device.cost.listing import Work
from shockable.device.cost.longest_path import LoopLimits, longest_path
from shockable.device.cost.processor import SPARE_RAM, Processor
from shockable.device.cost.program import link_program
from shockable.device.cost.rows import cost_row
from shockable.device.cost.stack import worst_stack
from shockable.device.elf import read_symbols
from shockable.errors import ShockableError
from shockable.methods.registry import CORE_METHODS, load_detector
from shockable.records import synthetic
from shockable.records.signal import Signal

BUDGETS = [
    ("cortex-m0", "rules", "flash_bytes", 4096),
    ("cortex-m0", "rules", "ram_bytes", 1536),
    ("cortex-m0", "rules", "instructions_per_second", 45_000),
    ("cortex-m0", "rules", "worst_call_instructions", 20_000),
    ("cortex-m0", "advisor", "flash_bytes", 12_288),
    ("cortex-m0", "advisor", "ram_bytes", 2048),
    ("cortex-m0", "advisor", "instructions_per_second", 200_000),
    ("cortex-m0", "advisor", "worst_call_instructions", 18_000),
    ("cortex-m0", "advisor", "instructions_per_mac", 3.4),
    ("cortex-m4", "advisor", "instructions_per_second", 113_000),
    ("cortex-m4", "advisor", "instructions_per_mac", 1.7),
]

# Cycles are on the right. A conditional branch takes 3 when it is taken.
KNOWN_PROGRAM = """
    .syntax unified
    .global outer, pointer
    .thumb_func
outer:                      @ 3 instructions, and 8 or 10 for each of r0 turns
    push {r4, lr}           @ 3
    movs r4, r0             @ 1
1:  bl inner                @ 4
    subs r4, #1             @ 1
    bne 1b                  @ 1
    pop {r4, pc}            @ 6
    .size outer, . - outer
    .thumb_func
inner:
    sub sp, #40             @ 1
    cmp r1, #0              @ 1
    beq 1f                  @ 1
    ldr r2, [sp]            @ 2
    muls r2, r2             @ 1 or 32
1:  add sp, #40             @ 1
    bx lr                   @ 3
    .size inner, . - inner
    .thumb_func
pointer:
    blx r0
    .size pointer, . - pointer
"""

cost_of = functools.cache(measure)


@pytest.fixture(scope="module")
def smallest(tmp_path_factory):
    link = functools.cache(
        lambda cpu, switches: link_core(cpu, switches, tmp_path_factory.mktemp(cpu))
    )
    return lambda cpu, method: link(cpu, tuple(smallest_build(method)))


@pytest.fixture(scope="module")
def known_program(tmp_path_factory):
    source = tmp_path_factory.mktemp("known") / "known.s"
    source.write_text(KNOWN_PROGRAM)
    return link_program("cortex-m0", [source], ["outer"], [], source.with_suffix(".elf"))


@pytest.mark.parametrize(("cpu", "method", "figure", "budget"), BUDGETS)
def test_budget(cpu, method, figure, budget):
    assert 0 < cost_row(method, cost_of(cpu, method), None)[figure] <= budget


def test_the_instruments_on_a_program_counted_by_hand(known_program):
    processor, outer = Processor(known_program), known_program.symbol("outer").address
    assert processor.work_of(outer, 100, 0) == Work(803, 1708, 1708)
    assert processor.take_profile() == {"outer": 303, "inner": 500}
    assert processor.work_of(outer, 100, 1) == Work(1003, 1808, 1808 + 3100)
    assert known_program.flash_bytes == 30
    assert worst_stack(known_program, ["outer"]) == 48
    with pytest.raises(ShockableError, match="no bound on the stack of pointer"):
        worst_stack(known_program, ["pointer"])


def test_the_longest_path_takes_a_branch_that_no_run_took(known_program):
    processor, outer = Processor(known_program), known_program.symbol("outer").address
    limits = LoopLimits(known_program)
    for turns in (100, 7):
        processor.call(outer, turns, 0)
        limits.watch(processor.trail)
    assert longest_path(limits, outer) == processor.work_of(outer, 100, 1)
    with pytest.raises(ShockableError, match="pointer jumps through"):
        longest_path(limits, known_program.symbol("pointer").address)


@pytest.mark.parametrize("method", ["advisor", "rules"])
def test_no_call_exceeds_the_bound(method, smallest):
    """Not even on noise of every size with no activation to skip."""
    cost, core = cost_of("cortex-m0", method), EmulatedCore(smallest("cortex-m0", method), method)
    if method != "rules":
        fill_zero_activations(core)
    random = np.random.default_rng(0)
    noise = np.convolve(random.normal(size=2500), np.ones(9), "same") * np.geomspace(5, 3000, 2500)
    calls = [cost.worst_call]
    for sample in np.clip(noise, -32768, 32767).astype(int).tolist():
        core.push(sample)
        calls.append(core.processor.last_work())
    worst = np.max(calls, axis=0)
    assert all(worst <= cost.call_bound) and all(np.array(cost.call_bound) < 2 * worst)


def test_a_run_gives_its_dearest_ten_seconds(smallest):
    program, dear = smallest("cortex-m0", "rules"), synthetic.fibrillation(10)
    flat = np.zeros(2500, np.int16)
    cheap, mixed = (
        run_signal(program, "rules", Signal.from_microvolts(samples)).per_second.instructions
        for samples in (flat, np.concatenate([dear, flat]))
    )
    alone = run_signal(program, "rules", Signal.from_microvolts(dear)).per_second.instructions
    assert cheap < alone <= mixed


@pytest.mark.parametrize("method", CORE_METHODS)
@pytest.mark.parametrize("cpu", ["cortex-m0", "cortex-m4"])
def test_the_measured_code_gives_the_hosts_advice_within_its_stack_bound(cpu, method, smallest):
    program, samples = smallest(cpu, method), synthetic.demo_signal().samples()
    core, host = EmulatedCore(program, method, counting=False), load_detector(method)
    answers = [
        [end, *np.frombuffer(core.processor.read(SPARE_RAM, 4), "u1,u1,<i2")[0].tolist()]
        for end, sample in enumerate(samples.tolist(), 1)
        if core.push(sample)
    ]
    expected = host.monitor([samples])[["end", "advice", "reason", "score"]].tolist()
    assert answers and answers == [[*row[:3], 256 * np.nan_to_num(row[3])] for row in expected]
    bound = worst_stack(program, ["bench_start", *entry_points(smallest_build(method))])
    assert 0 < core.processor.deepest_stack() <= bound


def test_a_build_without_the_rules_refuses_them(smallest):
    program = smallest("cortex-m0", "advisor")
    assert not any("rules" in symbol.name for symbol in program.symbols)
    with pytest.raises(ShockableError, match="status 1 for rules"):
        EmulatedCore(program, "rules")


def test_bench_measures_the_code_that_the_firmware_runs(tmp_path):
    measured = link_core("cortex-m0", [], tmp_path).symbols
    shipped = {(s.name, s.size) for s in read_symbols(image_of("microbit").elf)}
    assert {(s.name, s.size) for s in measured if s.name.startswith("shk_")} <= shipped


def test_the_firmwares_stack_has_room_for_the_core():
    """Half is left for the application's frames, the probe and an interrupt."""
    sections = run("arm-none-eabi-size", "-A", image_of("stm32vldiscovery").elf).split()
    room = int(sections[sections.index(".stack") + 1])
    assert cost_of("cortex-m0", "advisor").stack_bytes <= room / 2


def test_bench_prints_json_and_a_profile(capsys, monkeypatch):
    cost = cost_of("cortex-m0", "rules")
    monkeypatch.setattr(bench_command, "measure", lambda *_: cost)
    words = ["bench", "--board", "microbit", "--method", "rules"]
    assert main([*words, "--format", "json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)
    assert (row["format"], row["version"]) == ("shockable-bench", 1)
    assert (row["board"], row["method"], row["model_sha256"]) == ("microbit", "rules", None)
    assert (row["flash_bytes"], row["ram_bytes"]) == (cost.flash_bytes, cost.ram_bytes)
    assert row["instructions_per_second"] == cost.per_second.instructions < row["cycles_per_second"]
    assert row["cycles_per_second"] < row["cycles_per_second_slow_multiplier"]
    assert row["worst_call_cycles"] == cost.worst_call.cycles < row["call_bound_cycles"]
    assert row["flash_bytes"] < row["default_build_flash_bytes"]
    assert 0 < row["init_instructions"] < row["init_cycles"]
    assert row["input_stage_flash_bytes"] > 0 < row["input_stage_instructions_per_second"]
    assert main([*words, "--profile"]) == 0
    table = capsys.readouterr().out
    assert f"{cost.per_second.instructions:,}" in table and "shk_push" in table
    assert f"{cost.call_bound.slow_cycles:,}" in table and "modelled" in table


def test_bench_takes_records(tmp_path, capsys, monkeypatch):
    def write(name, samples):
        lines = [f"{number / 250},{sample}\n" for number, sample in enumerate(samples)]
        (tmp_path / name).write_text("".join(["time_s,ecg_uV\n", *lines]))
        return str(tmp_path / name)

    words = ["bench", "--board", "netduinoplus2", "--method", "rules", "--profile"]
    (tmp_path / "cudb").mkdir()
    write("cudb/vt.csv", synthetic.vt(10))
    monkeypatch.setenv("SHOCKABLE_DATA", str(tmp_path))
    assert main([*words, "cudb/vt.csv"]) == 0
    assert "vt.csv" in capsys.readouterr().out
    assert main([*words, write("short.csv", synthetic.vt(9))]) == 2
    assert "short.csv: bench needs 10 s" in capsys.readouterr().err
