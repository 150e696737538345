"""--target from the command line: the host's output, plain errors, and no emulator left behind."""

import os
import select
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from device.rigs import qemu_on_a_pty, stand_in
from shockable.cli.main import main
from shockable.device.targets import open_detector
from shockable.errors import ShockableError
from shockable.methods.registry import load_detector
from shockable.records import synthetic


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    path = tmp_path_factory.mktemp("recording") / "collapse.csv"
    samples = np.concatenate([synthetic.sinus(10), synthetic.fibrillation(20)])
    table = np.column_stack([np.arange(len(samples)) / 250, samples])
    np.savetxt(path, table, "%g", ",", header="time (s),ECG (uV)", comments="")
    return str(path)


def assert_prints_as_the_host(target, words, capsys):
    assert main(words) == 0
    on_host = capsys.readouterr()
    assert "shock" in on_host.out
    assert main([*words, "--target", target]) == 0
    assert capsys.readouterr() == on_host


@pytest.mark.parametrize(
    "options", [[], ["--format", "json"], ["--window", "5", "--format", "csv", "--mains", "50"]]
)
def test_qemu_prints_what_the_host_prints(options, recording, capsys):
    assert_prints_as_the_host("qemu:microbit", ["analyze", recording, *options], capsys)


@pytest.mark.parametrize("board", ["microbit", "nucleo_f401re"])
def test_a_serial_port_prints_what_the_host_prints(board, recording, tmp_path, capsys):
    with qemu_on_a_pty(board, tmp_path) as port:
        for options in (["--format", "csv"], ["--method", "rules", "--window", "10"]):
            assert_prints_as_the_host(f"serial:{port}", ["analyze", recording, *options], capsys)


def test_threads_take_turns_at_one_board():
    signals = [synthetic.fibrillation(10, seed) for seed in range(4)]
    with open_detector("qemu:microbit") as board, ThreadPoolExecutor(4) as pool:
        hashes = list(pool.map(board.stage_hashes, signals))
    assert hashes == list(map(load_detector().stage_hashes, signals))


@pytest.mark.parametrize(
    ("target", "complaint"),
    [
        ("qemu", "is not a target: give host, qemu:BOARD"),
        ("usb:1", "is not a target"),
        ("qemu:uno", "no board is called 'uno'"),
        ("qemu:microbit", "qemu-system-arm is not on the PATH: install QEMU"),
        ("renode:microbit", "renode is not on the PATH: install Renode"),
        ("live:nucleo_f401re", "or with `micromamba create --yes --prefix "),
        ("serial:{folder}/none", "no such port: check the cable"),
        ("serial:{folder}/file", "does not open as a serial port"),
    ],
)
def test_a_bad_target_gets_one_line(target, complaint, recording, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "file").touch()
    assert main(["analyze", recording, "--target", target.format(folder=tmp_path)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line


@pytest.mark.parametrize(("kind", "name"), [("qemu", "qemu-system-arm"), ("renode", "renode")])
def test_an_emulator_that_stops_is_quoted(kind, name, tmp_path, monkeypatch):
    stand_in(tmp_path, name, "raise SystemExit('unsupported machine type')")
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    with (
        pytest.raises(ShockableError, match=f"{name} stopped: unsupported machine type"),
        open_detector(f"{kind}:microbit"),
    ):
        pass


@pytest.mark.parametrize("ending", ["returns", "is killed"])
def test_no_emulator_nor_its_child_outlives_the_command(ending):
    # The emulator and its child inherit a socket, which closes only when both have gone.
    ours, theirs = socket.socketpair()
    script = f"""
import os, sys
from shockable.device.supervision import supervised
emulator = "import os, time; os.fork() or os.write({theirs.fileno()}, b'!'); time.sleep(300)"
with supervised([sys.executable, "-c", emulator], [{theirs.fileno()}]):
    sys.stdin.read()
"""
    options = {"stdin": subprocess.PIPE, "pass_fds": [theirs.fileno()]}
    with ours, theirs, subprocess.Popen([sys.executable, "-c", script], **options) as command:
        theirs.close()
        assert ours.recv(1) == b"!"
        if ending == "is killed":
            command.kill()
        command.stdin.close()
        assert select.select([ours], [], [], 30)[0] and ours.recv(1) == b""
