"""shk_init refuses a build whose tuned code is wrong."""

import functools
import re
import subprocess

import pytest

from device.rigs import CHECKOUT, HERE, run
from shockable.device.cost.core import link_core
from shockable.device.cost.processor import SPARE_RAM, Processor
from shockable.records import synthetic
from shockable.records.signal import NO_RAILS
from shockable_bindings.core import METHODS

CORE = CHECKOUT / "firmware" / "core"
SHK_OK, SHK_BAD_BUILD = 0, 3
OUR_ASSEMBLY = re.compile(r"__asm__( volatile)?\(")  # the C library's own has a space
NO_OPERATION = {2: bytes.fromhex("c046"), 4: bytes.fromhex("aff30080")}

# Each tuned function, and the instructions that do its arithmetic.
TUNED_PATHS = [
    ("cortex-m0", "shk_sample_tuned", {"muls", "negs", "strh"}),
    ("cortex-m0", "shk_kernel_layer", {"muls", "mvns", "rev"}),
    ("cortex-m0", "shk_divide_to_byte", {"lsls"}),
    ("cortex-m4", "shk_sample_tuned", {"mla", "mls", "usat", "strh.w"}),
    ("cortex-m4", "shk_kernel_layer", {"smlad", "usat", "mla"}),
    ("cortex-m4", "shk_counts_measure_some", {"smlad"}),
]


@pytest.fixture(scope="module")
def program_for(tmp_path_factory):
    return functools.cache(lambda cpu: link_core(cpu, [], tmp_path_factory.mktemp(cpu)))


def test_the_answers_are_those_of_the_plain_c(tmp_path):
    stages = [CORE / f"src/{name}.c" for name in ("sample", "waves", "counts", "kernel")]
    flags = ["-DSHK_TEST_KNOWN_ANSWERS", "-fsanitize=undefined", "-fno-sanitize-recover=all"]
    flags += [f"-I{CORE / 'include'}", f"-I{CORE / 'src'}"]
    run("gcc", *flags, HERE / "c" / "print_known_answers.c", *stages, "-o", tmp_path / "print")
    done = subprocess.run([tmp_path / "print"], capture_output=True, text=True)
    assert done.returncode == 0, f"known_answers.c must say:\n{done.stdout}{done.stderr}"


@pytest.mark.parametrize(("cpu", "function", "operations"), TUNED_PATHS)
def test_leaving_out_any_arithmetic_instruction_is_refused(cpu, function, operations, program_for):
    program = program_for(cpu)
    start, push, detector = (
        program.symbol(name).address for name in ("bench_start", "shk_push", "bench_detector")
    )
    assert Processor(program, counting=False).call(start, METHODS["rules"], *NO_RAILS) == SHK_OK
    faults = [
        instruction
        for address, instruction in program.instructions.items()
        if instruction.operation in operations and program.function_at(address).name == function
    ]
    assert {fault.operation for fault in faults} == operations
    for fault in faults:
        processor = Processor(program, counting=False)
        processor.write(fault.address, NO_OPERATION[fault.size])
        assert processor.call(start, METHODS["rules"], *NO_RAILS) == SHK_BAD_BUILD, fault
    samples = synthetic.fibrillation(10).tolist()
    assert not any(processor.call(push, detector, sample, SPARE_RAM) for sample in samples)


def test_a_portable_build_holds_no_assembly():
    for cpu in ("cortex-m0", "cortex-m4"):
        command = ["arm-none-eabi-gcc", f"-mcpu={cpu}", "-E", f"-I{CORE / 'include'}"]
        command += sorted(CORE.glob("src/*.c"))
        assert OUR_ASSEMBLY.search(run(*command))
        assert not OUR_ASSEMBLY.search(run(*command, "-DSHK_PORTABLE"))


def test_a_16_bit_int_is_refused():
    command = ["clang", "--target=msp430", "-ffreestanding", "-fsyntax-only"]
    command += [f"-I{CORE / 'include'}", CORE / "src" / "kernel.c"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode != 0 and "shockable needs an int of 32 bits" in done.stderr
