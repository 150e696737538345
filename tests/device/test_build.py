"""`pio run`, `shockable build` and `shockable flash`. No test here looks for a real probe."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from device.rigs import CHECKOUT, image_of, run, stand_in
from shockable.cli.main import main
from shockable.device.build import platformio_environment, project_sources, write_sources
from shockable.device.project import board_names, find_board


def pio(project, *words, **variables):
    return subprocess.run(
        [sys.executable, "-m", "platformio", *words],
        cwd=project,
        env=platformio_environment(project.parent / "users-own") | variables,
        capture_output=True,
        text=True,
    )


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    project = tmp_path_factory.mktemp("home") / "a clone"
    write_sources(project_sources(), project)
    return project


@pytest.fixture
def fake_tools(tmp_path, monkeypatch):
    """Puts an openocd and a pyocd on the PATH that note their arguments, and fail if told to."""
    script = f"""
import json, os, sys
if sys.argv[1] == "json":
    serials = os.environ.get("PROBES", "").split()
    sys.exit(print(json.dumps(dict(boards=[dict(unique_id=s, info="DAPLink") for s in serials]))))
open({str(tmp_path / "asked.json")!r}, "w").write(json.dumps([os.getcwd(), *sys.argv]))
sys.exit(os.environ.get("COMPLAINT"))
"""
    for name in ("openocd", "pyocd"):
        stand_in(tmp_path, name, script)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    (tmp_path / "bus" / "usb" / "devices").mkdir(parents=True)
    monkeypatch.setenv("SYSFS_PATH", str(tmp_path))
    return lambda: json.loads((tmp_path / "asked.json").read_text())


def test_a_plain_pio_run_gives_the_same_images_without_a_warning(clone):
    done = pio(clone, "run")
    assert done.returncode == 0 and "warning" not in done.stderr, done.stdout + done.stderr
    assert board_names() == ["microbit", "stm32vldiscovery", "netduinoplus2", "nucleo_f401re"]
    for board in board_names():
        for ours in (image_of(board).hex, image_of(board).bin):
            assert (clone / ".pio" / "build" / board / ours.name).read_bytes() == ours.read_bytes()
    assert not (clone.parent / "users-own" / "packages").exists()


def test_a_new_board_is_one_folder_and_one_environment(tmp_path):
    project = tmp_path / "project"
    write_sources(project_sources(), project)
    boards = project / "firmware" / "boards"
    shutil.copytree(boards / "nucleo_f401re", boards / "mine")
    (boards / "mine" / "nucleo_f401re.json").rename(boards / "mine" / "mine.json")
    with (project / "platformio.ini").open("a") as settings:
        settings.write("\n[env:mine]\nboard = mine\n")
    assert pio(project, "run", "-e", "mine").returncode == 0
    assert (project / ".pio" / "build" / "mine" / "firmware.hex").is_file()


def test_two_builds_at_once_from_an_installed_package_leave_it_untouched(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in ("host", "bindings", "firmware"):
        shutil.copytree(CHECKOUT / name, source / name)
    for name in ("setup.py", "pyproject.toml", "platformio.ini", "README.md"):
        shutil.copy(CHECKOUT / name, source)
    run(sys.executable, "setup.py", "-q", "build_py", "--build-lib", site, cwd=source)
    shutil.rmtree(source)
    installed = set(site.rglob("*"))

    script = (
        "import sys; from shockable.device.project import PROJECT; print(PROJECT);"
        "from shockable.cli.main import main; sys.exit(main(['build', 'microbit']))"
    )
    environment = os.environ | {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    options = {"env": environment, "cwd": tmp_path, "stdout": subprocess.PIPE, "text": True}
    builds = [subprocess.Popen([sys.executable, "-B", "-c", script], **options) for _ in range(2)]
    first, second = (build.communicate()[0].splitlines() for build in builds)
    assert [build.returncode for build in builds] == [0, 0] and first == second
    project, _, _, binary = map(Path, first)
    assert project.is_relative_to(site) and binary.is_relative_to(tmp_path / "cache")
    assert binary.read_bytes() == image_of("microbit").bin.read_bytes()
    assert set(site.rglob("*")) == installed
    assert list(binary.parents[1].iterdir()) == [binary.parent]


def test_settings_reach_the_image_and_out_gets_copies(tmp_path, capsys):
    settings = ["-D", "ECG_GAIN=0500", "-D", "ECG_LEAD_OFF_PIN=-1"]
    assert main(["build", "microbit", *settings, "--out", str(tmp_path / "new")]) == 0
    written = [Path(line) for line in capsys.readouterr().out.splitlines()]
    assert written == [tmp_path / "new" / f"microbit.{suffix}" for suffix in ("elf", "hex", "bin")]
    assert written[2].read_bytes() != image_of("microbit").bin.read_bytes()


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["build", "uno"], "no board is called 'uno': choose from microbit, "),
        (["build", "-D", "GAIN=5"], "'GAIN=5' is not a setting"),
        (["build", "-D", "ECG_GAIN=5;x"], "is not a setting"),
        (["build", "microbit", "-D", "ECG_LEAD_OFF_PIN=24"], "must be a free pin"),
    ],
)
def test_bad_requests_get_one_line(words, complaint, capsys):
    assert main(words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line


@pytest.mark.parametrize("words", [["build"], ["bench", "--board", "microbit"]])
def test_a_missing_compiler_is_named(words, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(words) == 2
    assert "arm-none-eabi-gcc is not on the PATH: install" in capsys.readouterr().err


@pytest.mark.parametrize("board", board_names())
def test_openocd_accepts_what_flash_asks_of_it(board, fake_tools):
    assert main(["flash", board, "--tool", "openocd"]) == 0
    folder, _, *words, program = fake_tools()
    assert program == "program {firmware.hex} verify reset exit"
    assert Path(folder, "firmware.hex") == image_of(board).hex
    # The real one reads its scripts and stops, before it would look for a probe.
    run(real_openocd(), *words, "shutdown")


def real_openocd():
    return shutil.which("openocd", path=os.environ["PATH"].partition(os.pathsep)[2])


def test_the_st_link_v1_gets_the_hla_script_of_a_later_openocd(fake_tools, tmp_path):
    (tmp_path / "interface").mkdir()
    (tmp_path / "interface" / "stlink.cfg").write_text("error {cannot drive an ST-LINK/V1}")
    (tmp_path / "interface" / "stlink-hla.cfg").write_text("adapter driver hla; hla_layout stlink")
    assert main(["flash", "stm32vldiscovery"]) == 0
    _, _, *words, _ = fake_tools()
    run(real_openocd(), "-s", tmp_path, *words, "shutdown")


def plug_in(folder, vendor, product, serial, name):
    devices = folder / "bus" / "usb" / "devices"
    device = devices / f"1-{len(list(devices.iterdir()))}"
    device.mkdir()
    facts = {"idVendor": vendor, "idProduct": product, "serial": serial, "product": name}
    for file, text in facts.items():
        (device / file).write_text(f"{text}\n", encoding="utf-8")


def test_openocd_needs_a_choice_between_two_st_links(fake_tools, tmp_path, capsys):
    plug_in(tmp_path, "0d28", "0204", "9900", "DAPLink CMSIS-DAP")
    plug_in(tmp_path, "0483", "374b", "066DFF343433464757152331", "STM32 STLink")
    assert main(["flash", "nucleo_f401re"]) == 0
    plug_in(tmp_path, "0483", "3744", "Q\xffl\x06IePP\x19\x10\x02\x87", "STM32 STLink")
    (tmp_path / "asked.json").unlink()
    capsys.readouterr()
    both = "066DFF343433464757152331 (STM32 STLink), 51FF6C064965505019100287 (STM32 STLink)"
    for choice, complaint in [
        ([], "2 probes are attached"),
        (["--probe", "FF"], "2 probes match FF"),
        (["--probe", "abc"], "no probes match abc"),
    ]:
        assert main(["flash", "nucleo_f401re", *choice]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert line.endswith(f"{complaint}; choose one with --probe: {both}")
    assert not (tmp_path / "asked.json").exists()

    assert main(["flash", "nucleo_f401re", "--probe", "51ff"]) == 0
    _, _, *words, _ = fake_tools()
    assert "adapter serial {51FF6C064965505019100287}" in words
    run(real_openocd(), *words, "shutdown")


def test_pyocd_needs_a_choice_between_two_probes(clone, fake_tools, monkeypatch, capsys):
    from pyocd.__main__ import PyOCDTool

    monkeypatch.setenv("PROBES", "9900aa 9900bb")
    assert main(["flash", "microbit"]) == 2
    assert "--probe: 9900aa (DAPLink), 9900bb (DAPLink)" in capsys.readouterr().err
    assert main(["flash", "microbit", "--probe", "bb"]) == 0
    assert PyOCDTool().build_parser().parse_args(fake_tools()[2:]).unique_id == "9900bb"
    upload = ("run", "-e", "microbit", "-t", "upload")
    assert pio(clone, *upload, PLATFORMIO_UPLOAD_FLAGS="--probe=aa").returncode == 0
    assert "--uid=9900aa" in fake_tools()


def test_pyocd_accepts_what_flash_asks_of_it(fake_tools):
    from pyocd.__main__ import PyOCDTool
    from pyocd.target import TARGET

    assert main(["flash", "microbit"]) == 0
    _, program, *words = fake_tools()
    asked = PyOCDTool().build_parser().parse_args(words)
    assert Path(program).name == "pyocd" and asked.target_override in TARGET
    assert asked.file == ["firmware.hex"] and asked.no_wait


def test_a_missing_probe_says_what_to_check(clone, fake_tools, monkeypatch, capsys):
    monkeypatch.setenv("COMPLAINT", "Error: open failed")
    advice = "(Error: open failed); check that its debug probe is plugged in"
    assert main(["flash", "nucleo_f401re"]) == 2
    assert advice in capsys.readouterr().err
    done = pio(clone, "run", "-e", "nucleo_f401re", "-t", "upload")
    assert done.returncode != 0 and advice in done.stderr


def test_pio_uploads_through_the_same_tool(clone, fake_tools):
    assert pio(clone, "run", "-e", "microbit", "-t", "upload").returncode == 0
    folder, program, *_, name = fake_tools()
    assert Path(program).name == "pyocd"
    assert Path(folder, name).read_bytes() == image_of("microbit").hex.read_bytes()


def test_a_missing_upload_tool_is_named(tmp_path):
    script = CHECKOUT / "firmware" / "platform" / "builder" / "upload.py"
    command = [sys.executable, script, find_board("nucleo_f401re").file(".json"), "none.hex"]
    done = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 1 and "openocd is not on the PATH; install it" in done.stderr


def test_the_known_answers_are_what_their_tool_writes():
    from runpy import run_path

    tool = run_path(str(CHECKOUT / "tools" / "known_answers.py"))
    assert tool["HEADER"].read_text() == tool["header_text"](), "run tools/known_answers.py"
