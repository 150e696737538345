"""A model other than the shipped one, in a build, an emulator and a board."""

from dataclasses import replace

import pytest

from advisor.models import DESCRIPTIONS, random_model_file
from device.rigs import image_of, qemu_on_a_pty
from shockable.cli.main import main
from shockable.device.build import build_firmware
from shockable.device.project import find_board
from shockable.device.targets import open_detector
from shockable.errors import ShockableError
from shockable.methods.model import read_model, shipped_model_file
from shockable.methods.published import NAMES
from shockable.methods.registry import load_detector
from shockable.records import synthetic

SAMPLES = synthetic.fibrillation(6)


@pytest.fixture(scope="module")
def contrary_model(tmp_path_factory):
    """The shipped model with its last layer turned upside down."""
    shipped = read_model(shipped_model_file())
    weights = (*shipped.weights[:-1], ~shipped.weights[-1])
    path = tmp_path_factory.mktemp("model") / "contrary.shkm"
    biases = (*shipped.biases[:-1], -shipped.biases[-1])
    path.write_bytes(replace(shipped, weights=weights, biases=biases).to_file_bytes())
    return path


def test_an_emulator_runs_the_model_that_was_asked_for(contrary_model):
    with open_detector("qemu:microbit", "net", model=contrary_model) as board:
        results, hashes = board.monitor([SAMPLES]), board.stage_hashes(SAMPLES)
    host = load_detector("net", model=contrary_model)
    assert results.tobytes() == host.monitor([SAMPLES]).tobytes()
    assert hashes == host.stage_hashes(SAMPLES) != load_detector("net").stage_hashes(SAMPLES)


@pytest.mark.parametrize("board", ["microbit", "netduinoplus2"])
def test_the_tuned_kernels_run_layers_of_odd_sizes(board, tmp_path):
    model = random_model_file(tmp_path, DESCRIPTIONS["odd"])
    with open_detector(f"qemu:{board}", model=model) as target:
        hashes = target.stage_hashes(SAMPLES)
    assert hashes == load_detector(model=model).stage_hashes(SAMPLES)
    assert hashes["envelope"] and hashes["classifier"]


def test_an_emulator_runs_a_held_out_model():
    with open_detector("qemu:netduinoplus2", "advisor", fold=2) as board:
        assert board.stage_hashes(SAMPLES) == load_detector(fold=2).stage_hashes(SAMPLES)
        assert board.model_hash == load_detector(fold=2).model_hash


def test_build_puts_the_model_in_the_image(contrary_model, capsys):
    assert main(["build", "microbit", "--model", str(contrary_model)]) == 0
    built = build_firmware(find_board("microbit"), contrary_model)
    assert capsys.readouterr().out.splitlines() == list(map(str, built.files))
    assert read_model(contrary_model).core_memory() in built.bin.read_bytes()
    assert read_model(shipped_model_file()).core_memory() in image_of("microbit").bin.read_bytes()


def test_a_board_that_holds_another_model_is_refused(contrary_model, tmp_path):
    with (
        qemu_on_a_pty("microbit", tmp_path) as port,
        pytest.raises(ShockableError, match=r"another model .* `shockable flash microbit --model"),
        open_detector(f"serial:{port}", model=contrary_model),
    ):
        pass


@pytest.mark.parametrize("command", [["build"], ["flash", "microbit"], ["bench"]])
def test_a_damaged_model_is_refused(command, tmp_path, capsys):
    (tmp_path / "cut.shkm").write_bytes(shipped_model_file().read_bytes()[:-1])
    assert main([*command, "--model", str(tmp_path / "cut.shkm")]) == 2
    assert "cut.shkm: the model is damaged" in capsys.readouterr().err


def test_a_published_method_is_not_in_the_firmware():
    with (
        pytest.raises(ShockableError, match="not in the firmware: use --target host"),
        open_detector("qemu:microbit", NAMES[0]),
    ):
        pass
