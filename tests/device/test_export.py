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
        (["c", "-D", "SHK_RULES_ONLY", "-D", "SHK_NO_RULES"], "together leave no method"),
        (["c", "-D", "SHK_RULES_ONLY", "--model", str(OTHER_MODEL)], "builds no model"),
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


def advice_lines(counts):
    microvolts = np.trunc((counts * 3_300_000 // 1024 - 1_650_000) / 1100).astype(np.int16)
    results = load_detector().monitor([microvolts], (-1409, 1409))
    assert results["advice"][-1] == Advice.SHOCK
    return [f"advice={Advice(row['advice']).label} rate_bpm={row['rate_bpm']}" for row in results]


def test_arduinos_builder_makes_a_sketch_that_gives_the_hosts_advice(library, tmp_path):
    """For a board that the host plays, since Debian has no core for a 32-bit Arduino."""
    sketch = library / "examples" / "Ad8232Advice" / "Ad8232Advice.ino"
    places = ["-hardware", CONSUMERS / "arduino", "-hardware", "/usr/share/arduino-builder"]
    places += ["-tools", "/usr/bin", "-libraries", library.parent, "-build-path", tmp_path]
    run("arduino-builder", "-compile", "-fqbn", "test:host:host", *places, sketch)

    samples = np.concatenate([synthetic.sinus(8), synthetic.fibrillation(12)])
    counts = np.rint((samples * 1.1 + 1650) / 3300 * 1024).clip(0, 1023).astype(int)
    played = " ".join(map(str, [*counts, *[-1] * 100, *counts[2000:]]))
    assert run(tmp_path / "sketch.elf", input=played).splitlines() == [
        "shockable: analysing",
        *advice_lines(counts),
        "advice=noise reason=lead-off",
        *advice_lines(counts[2000:]),
    ]
