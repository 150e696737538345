"""firmware/core taken alone, as a device maker takes it."""

import re
import shutil
import sys
import time

import pytest

from device.rigs import CHECKOUT, HERE, qemu_uart, run
from shockable.device.build import platformio_environment, project_sources, write_sources
from shockable.methods.detector import Advice
from shockable.methods.registry import DEFAULT_METHOD, load_detector
from shockable.records import synthetic

CORE = CHECKOUT / "firmware" / "core"
CORE_SOURCES = sorted(CORE.glob("src/*.c"))
STRICT = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-Werror", f"-I{CORE / 'include'}"]
INTEGER_HELPERS = r"__aeabi_(u?idiv(mod)?|u?ldivmod|lmul|llsl|llsr|lasr)|__gnu_thumb1_case_\w+"


def as_text(samples):
    return " ".join(map(str, samples))


def c_blocks(page):
    return re.findall(r"```c\n(.*?)```", (CHECKOUT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize(("rules_only", "method"), [("OFF", DEFAULT_METHOD), ("ON", "rules")])
def test_a_cpp_program_takes_it_by_cmake(rules_only, method, tmp_path):
    shutil.copytree(HERE / "consumers" / "cmake", tmp_path, dirs_exist_ok=True)
    shutil.copytree(CORE, tmp_path / "core")
    run("cmake", "-B", "build", f"-DSHK_RULES_ONLY={rules_only}", cwd=tmp_path)
    run("cmake", "--build", "build", cwd=tmp_path)
    samples = synthetic.demo_signal().samples()
    printed = run(tmp_path / "build" / "consumer", input=as_text(samples))
    expected = load_detector(method).monitor([samples])["advice"].tolist()
    assert Advice.SHOCK in expected and list(map(int, printed.split())) == expected


def test_a_platformio_project_takes_the_packed_library(tmp_path):
    shutil.copytree(HERE / "consumers" / "platformio", tmp_path, dirs_exist_ok=True)
    borrowed = {n: text for n, text in project_sources().items() if n.startswith("firmware/")}
    write_sources(borrowed, tmp_path)
    options = {"cwd": tmp_path, "env": platformio_environment(tmp_path / "pio")}
    pio = (sys.executable, "-m", "platformio")
    run(*pio, "pkg", "pack", "firmware/core", "-o", "shockable.tar.gz", **options)
    shutil.rmtree(tmp_path / "firmware" / "core")
    run(*pio, "run", **options)
    with qemu_uart("microbit", tmp_path / ".pio" / "build" / "consumer" / "firmware.elf") as port:
        give_up = time.monotonic() + 60
        while not (digit := port.read()):
            assert time.monotonic() < give_up
    assert int(digit) == Advice.ASYSTOLE


def test_the_readme_example_announces_fibrillation_only(tmp_path):
    (example,) = c_blocks("README.md")
    (tmp_path / "example.c").write_text(example)
    sources = ["example.c", HERE / "c" / "readme_main.c", *CORE_SOURCES]
    run("cc", *STRICT, *sources, "-o", "example", cwd=tmp_path)
    run("arm-none-eabi-gcc", "-mcpu=cortex-m0", *STRICT, "-c", "example.c", cwd=tmp_path)
    announced = run(tmp_path / "example", input=as_text(synthetic.fibrillation(20)))
    assert announced.count("shock") == 1
    twice = "\n32767\n".join([as_text(synthetic.fibrillation(20))] * 2)
    assert run(tmp_path / "example", input=twice).count("shock") == 2
    assert run(tmp_path / "example", input=as_text(synthetic.sinus(20))) == ""


def test_the_integration_guide_compiles(tmp_path):
    (tmp_path / "guide.c").write_text("\n".join(c_blocks("docs/integration.md")))
    run("arm-none-eabi-gcc", "-mcpu=cortex-m0", *STRICT, "-c", "guide.c", cwd=tmp_path)
    assert "U shk_push" in run("arm-none-eabi-nm", "guide.o", cwd=tmp_path)


@pytest.mark.parametrize("flags", [[], ["-DSHK_RULES_ONLY"]])
def test_replay_and_the_self_test_need_nothing_else(flags, tmp_path):
    app = [
        CHECKOUT / f"firmware/app/{name}.c" for name in ("replay", "frame", "failure", "self_test")
    ]
    assert foreign_routines("cortex-m4", [*flags, *app, *CORE_SOURCES], tmp_path) == set()


def foreign_routines(cpu, sources, folder, optimisation="-Os"):
    """What the sources need from outside, but for memset, memcpy and integer arithmetic. With
    soft floating point and no garbage collection, any float or heap use anywhere shows here."""
    flags = [f"-mcpu={cpu}", "-mfloat-abi=soft", optimisation, "-nostdlib", "-r", *STRICT]
    run("arm-none-eabi-gcc", *flags, *sources, "-o", folder / "all.o")
    names = run("arm-none-eabi-nm", "--undefined-only", "-j", folder / "all.o").split()
    return {name for name in names if not re.fullmatch(f"memset|memcpy|{INTEGER_HELPERS}", name)}


@pytest.mark.parametrize("optimisation", ["-O0", "-Os", "-O2"])
@pytest.mark.parametrize("cpu", ["cortex-m0", "cortex-m3", "cortex-m4"])
def test_the_core_links_no_float_or_heap_and_has_no_variables(cpu, optimisation, tmp_path):
    assert foreign_routines(cpu, CORE_SOURCES, tmp_path, optimisation) == set()
    _, data, bss, *_ = run("arm-none-eabi-size", tmp_path / "all.o").splitlines()[1].split()
    assert (data, bss) == ("0", "0")


def test_that_check_sees_float_and_heap(tmp_path):
    source = tmp_path / "bad.c"
    source.write_text("#include <stdlib.h>\nvoid *f(float x) { return malloc(x > 1 ? 8 : 9); }\n")
    assert foreign_routines("cortex-m4", [source], tmp_path) == {"__aeabi_fcmpgt", "malloc"}
