"""The core under GCC and clang with many flags, on five processors in QEMU, against the host.

python tests/device/compiler_matrix.py                   every build: 15 minutes of processor time
python tests/device/compiler_matrix.py clang cortex-m0   those that have all of these words
"""

import functools
import itertools
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shockable.parallel import map_with_progress
from shockable.records import synthetic

CORE = Path(__file__).resolve().parents[2] / "firmware" / "core"
SOURCES = [*sorted(CORE.glob("src/*.c")), Path(__file__).with_name("c") / "matrix_main.c"]
STRICT = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-Werror", f"-I{CORE / 'include'}"]


class Machine(NamedTuple):
    name: str
    fpu: str | None = None
    flash: int = 0
    stack_top: int = 0x2000_4000


MACHINES = {
    "cortex-m0": Machine("microbit"),
    "cortex-m3": Machine("mps2-an385"),
    "cortex-m4": Machine("mps2-an386", "fpv4-sp-d16"),
    "cortex-m7": Machine("mps2-an500", "fpv5-d16"),
    "cortex-m33": Machine("mps2-an505", "fpv5-sp-d16", 0x1000_0000, 0x3800_4000),
}
OPTIMISATIONS = ["-O0", "-O1", "-O2", "-O3", "-Os", "-O2 -flto"]

# Each flag meets every compiler, processor and optimisation. Hard float needs an FPU.
FLAG_SETS = {
    "plain": "-fshort-enums -funsigned-char",
    "protected": "-fstack-protector-all -fno-short-enums -fsigned-char -mfloat-abi=hard",
    "instrumented": "-finstrument-functions -fno-omit-frame-pointer -fshort-enums -fsigned-char",
    "portable": "-DSHK_PORTABLE",
}


class Build(NamedTuple):
    compiler: str
    cpu: str
    optimisation: str
    flag_set: str

    def __str__(self):
        return " ".join(self)


ALL = [
    build
    for build in itertools.starmap(
        Build, itertools.product(["gcc", "clang"], MACHINES, OPTIMISATIONS, FLAG_SETS)
    )
    if build.flag_set != "portable" or build.optimisation == "-Os"
]


def output_of(*command, cwd=None):
    done = subprocess.run(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
        stdin=subprocess.DEVNULL, timeout=600, cwd=cwd,
    )  # fmt: skip
    if done.returncode != 0:
        raise RuntimeError(f"{command[0]} ended with {done.returncode}: {done.stdout}")
    return done.stdout


def write_signal(folder):
    any_int16 = np.random.default_rng(0).integers(-32768, 32768, 500)
    square = np.where(np.arange(500) % 18 < 9, 32767, -32768)
    samples = [synthetic.sinus(10), synthetic.fibrillation(10), any_int16, square]
    numbers = ",".join(map(str, np.concatenate(samples)))
    (folder / "matrix_signal.h").write_text(f"static const int16_t samples[] = {{{numbers}}};\n")


@functools.cache
def host_output():
    with tempfile.TemporaryDirectory() as scratch:
        write_signal(Path(scratch))
        output_of("gcc", *STRICT, f"-I{scratch}", *SOURCES, "-o", f"{scratch}/host")
        return output_of(f"{scratch}/host")


def link(build, folder, image):
    machine = MACHINES[build.cpu]
    target = [f"-mcpu={build.cpu}", "-mthumb"]
    flags = FLAG_SETS[build.flag_set].split()
    if "-mfloat-abi=hard" in flags:
        flags.remove("-mfloat-abi=hard")
        target += ["-mfloat-abi=hard", f"-mfpu={machine.fpu}"] if machine.fpu else []
    flags += [*target, *build.optimisation.split()]
    libc, libgcc = (
        Path(output_of("arm-none-eabi-gcc", *target, f"-print-file-name={name}").strip())
        for name in ("libc.a", "libgcc.a")
    )
    flags += [*STRICT, f"-I{folder}", f"-DSTACK_TOP={machine.stack_top}", *SOURCES]
    linking = [libc, libgcc, "-T", folder / "layout.ld", "-o", image]
    if build.compiler == "gcc":
        output_of("arm-none-eabi-gcc", "-nostdlib", "-Wl,--no-enum-size-warning", *flags, *linking)
        return
    headers = output_of("arm-none-eabi-gcc", "-M", "-include", "string.h", "-xc", "/dev/null")
    newlib = Path(next(word for word in headers.split() if word.endswith("/string.h"))).parent
    clang = ["clang", "--target=arm-none-eabi", "-mfloat-abi=soft", "-isystem", newlib]
    output_of(*clang, *flags, "-c", cwd=folder)
    output_of("ld.lld", *sorted(folder.glob("*.o")), *linking)


def emulated_output(build):
    machine = MACHINES[build.cpu]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_signal(folder)
        (folder / "layout.ld").write_text(
            f"ENTRY(reset) SECTIONS {{ .text {machine.flash} : "
            "{ KEEP(*(.vectors)) *(.text*) *(.rodata*) } /DISCARD/ : { *(.ARM.exidx*) } }"
        )
        image = folder / "matrix.elf"
        link(build, folder, image)
        quiet = ["-display", "none", "-serial", "none", "-monitor", "none"]
        return output_of(
            "qemu-system-arm", "-machine", machine.name, *quiet, "-semihosting", "-kernel", image
        )


def fault_of(build):
    try:
        return None if emulated_output(build) == host_output() else "differs from the host"
    except (RuntimeError, subprocess.TimeoutExpired) as error:
        return str(error)


if __name__ == "__main__":
    chosen = [each for each in ALL if set(sys.argv[1:]) <= set(str(each).split())]
    faults = map_with_progress(fault_of, chosen, "building", processes=True)
    for each, fault in zip(chosen, faults, strict=True):
        if fault:
            print(f"{each}: {fault}")
    print(f"{faults.count(None)} of {len(chosen)} builds equal the host, bit for bit")
    sys.exit(any(faults) or not chosen)
