"""`shockable export`: the core as one file, on other processors too, and as an Arduino library."""

import configparser
import zipfile

import numpy as np
import pytest

from device.digests import CONSUMERS, DIGEST, assert_gives_the_hosts_bits
from device.rigs import CHECKOUT, run
from shockable.cli.main import main
from shockable.device.amalgamation import CORE, build_switches
from shockable.methods.detector import Advice
from shockable.methods.registry import load_detector
from shockable.records import synthetic

OTHER_MODEL = CHECKOUT / "host" / "shockable" / "methods" / "models" / "fold0.shkm"
STRICT = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"]
BARE = ["-Os", "-ffreestanding", "-nostdlib", f"-I{CONSUMERS / 'bare'}", CONSUMERS / "bare/start.c"]


def exported(folder, *words):
    assert main(["export", "c", "--out", str(folder), *map(str, words)]) == 0
    assert sorted(path.name for path in folder.iterdir()) == ["shockable.c", "shockable.h"]
    return [*STRICT, f"-I{folder}", folder / "shockable.c", DIGEST, "-o", folder / "digest"]


def test_one_file_holds_the_chosen_model(tmp_path):
    run("clang", "-Wpedantic", *exported(tmp_path, "--model", OTHER_MODEL))
    assert_gives_the_hosts_bits(tmp_path / "digest", model=OTHER_MODEL)


@pytest.mark.parametrize("switch", build_switches())
def test_one_file_holds_each_switch(switch, tmp_path):
    run("cc", *exported(tmp_path, "-D", switch))
    assert f"#define {switch}" in run("cc", "-E", "-dM", tmp_path / "shockable.h")
    method = "rules" if switch == "SHK_RULES_ONLY" else "advisor"
    assert_gives_the_hosts_bits(tmp_path / "digest", method=method)


@pytest.mark.parametrize("cpu", ["cortex-m0", "cortex-m4"])
def test_one_file_keeps_the_tuned_code(cpu, tmp_path):
    run("arm-none-eabi-gcc", f"-mcpu={cpu}", *BARE, *exported(tmp_path), "-lgcc")
    assert_gives_the_hosts_bits("qemu-arm", "-cpu", "max", tmp_path / "digest")


def test_risc_v_gives_the_hosts_bits(tmp_path):
    """RV32IMC, as in the ESP32-C3, from the core's own files and with no library at all."""
    processor = ["-march=rv32imc", "-mabi=ilp32", "-Wl,--no-relax"]
    sources = [f"-I{CORE / 'include'}", *sorted(CORE.glob("src/*.c")), DIGEST]
    run("riscv64-unknown-elf-gcc", *processor, *STRICT, *BARE, *sources, "-o", tmp_path / "digest")
    assert_gives_the_hosts_bits("qemu-riscv32", "-cpu", "lowrisc-ibex", tmp_path / "digest")


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["c", "-D", "SHK_FAST"], "'SHK_FAST' is not a build switch: choose from SHK_"),
        (["arduino", "--model", "none.shkm"], "none.shkm"),
        (["c", "--model", __file__], "test_export.py"),
    ],
)
def test_a_bad_request_gets_one_line_and_writes_nothing(words, complaint, tmp_path, capsys):
    assert main(["export", *words, "--out", str(tmp_path)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line and not any(tmp_path.iterdir())


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sketchbook")
    assert main(["export", "arduino", "--out", str(folder)]) == 0
    with zipfile.ZipFile(folder / "shockable.zip") as archive:
        archive.extractall(folder / "libraries")
    (library,) = (folder / "libraries").iterdir()
    return library


def test_the_arduino_manifest_has_what_the_specification_asks(library):
    manifest = configparser.ConfigParser()
    manifest.read_string("[all]\n" + (library / "library.properties").read_text())
    asked = {"name", "version", "author", "maintainer", "sentence", "paragraph", "category", "url"}
    assert asked <= set(manifest["all"]) and manifest["all"]["name"] == library.name
    assert (library / "src" / manifest["all"]["includes"]).is_file()


def test_the_sketch_runs_the_rules_on_a_simulated_uno(library, tmp_path):
    sketch = library / "examples" / "Ad8232Advice" / "Ad8232Advice.ino"
    places = ["-hardware", "/usr/share/arduino/hardware", "-hardware", "/usr/share/arduino-builder"]
    places += ["-tools", "/usr/bin", "-libraries", library.parent, "-build-path", tmp_path]
    # Debian 12's Arduino core uses a macro that its avr-g++ gives only to C.
    mend = ["-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"]
    run("arduino-builder", "-compile", "-fqbn", "arduino:avr:uno", *places, *mend, sketch)
    run("cc", CONSUMERS / "arduino" / "uno.c", "-lsimavr", "-o", tmp_path / "uno")
    millivolts = np.rint(synthetic.fibrillation(11) * 1.1 + 1650).clip(0, 3300).astype(int)
    played = " ".join(map(str, [*millivolts, *[-1] * 20]))
    printed = run(tmp_path / "uno", tmp_path / f"{sketch.name}.elf", input=played)
    advice = [line.split(" rate")[0] for line in printed.splitlines() if "advice" in line]
    assert advice == ["advice=shock", "advice=noise reason=lead-off"]


def test_the_sketch_gives_the_hosts_advice_on_a_32_bit_board(library, tmp_path):
    folders = [f"-I{library / 'src'}", f"-I{library / 'examples' / 'Ad8232Advice'}"]
    run("cc", "-c", library / "src" / "shockable.c", cwd=tmp_path)
    board = CONSUMERS / "arduino" / "board.cpp"
    run("c++", "-std=c++17", *STRICT[1:], *folders, board, "shockable.o", cwd=tmp_path)
    samples = np.concatenate([synthetic.sinus(8), synthetic.fibrillation(12)])
    counts = np.rint((samples * 1.1 + 1650) / 3300 * 1024).clip(0, 1023).astype(int)
    printed = run(tmp_path / "a.out", input=" ".join(map(str, counts))).splitlines()

    microvolts = np.trunc((counts * 3_300_000 // 1024 - 1_650_000) / 1100).astype(np.int16)
    results = load_detector().monitor([microvolts], (-1409, 1409))
    expected = [f"advice={Advice(r['advice']).label} rate_bpm={r['rate_bpm']}" for r in results]
    assert printed[1:] == expected and Advice.SHOCK in results["advice"]
