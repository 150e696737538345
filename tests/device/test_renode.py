"""The unmodified images in Renode: replay, and live mode through the chip's own peripherals."""

import os
from dataclasses import replace

import numpy as np
import pytest

from device.rigs import image_of
from shockable.cli.main import main
from shockable.device.front_end import FrontEnd, front_end_of
from shockable.device.live import live_boards, play_into_board
from shockable.device.project import board_names, find_board
from shockable.device.renode import find_renode
from shockable.device.targets import open_detector
from shockable.errors import ShockableError
from shockable.methods.detector import Advice, Reason
from shockable.methods.registry import load_detector
from shockable.records import synthetic
from shockable.records.signal import INVALID

COLLAPSE = np.concatenate([synthetic.sinus(4), synthetic.fibrillation(8)])
STOP_SYSTICK = "sysbus WriteDoubleWord 0xE000E010 0"


@pytest.fixture(scope="module", autouse=True)
def renode():
    try:
        find_renode()
    except ShockableError as missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(missing))


def on_the_host(samples, gain, supply_mv, offset_mv, headroom_mv, mains_hz=60):
    """The host's results on the counts of a 12-bit converter, worked out apart from the product."""
    counts = np.rint((samples * (gain / 1000) + offset_mv) * 4096 / supply_mv).clip(0, 4095)
    output_uv = np.r_[counts * supply_mv * 1000 // 4096, headroom_mv * 1000]
    output_uv = np.r_[output_uv, (supply_mv - headroom_mv) * 1000]
    *microvolts, low, high = np.trunc((output_uv - offset_mv * 1000) / gain).astype(int).tolist()
    return load_detector(mains_hz=mains_hz).monitor([np.array(microvolts, np.int16)], (low, high))


def printed(results, first_sample=0):
    return [
        (first_sample + row["end"], Advice(row["advice"]).label, Reason(row["reason"]).label,
         row["rate_bpm"], row["amplitude_uv"])
        for row in results
    ]  # fmt: skip


@pytest.mark.parametrize("board", board_names())
def test_replay_gives_the_hosts_bits(board):
    host = load_detector()
    with open_detector(f"renode:{board}") as emulated:
        results = emulated.monitor([COLLAPSE])
        hashes = emulated.stage_hashes(COLLAPSE[:1250])
    assert Advice.SHOCK in results["advice"]
    assert results.tobytes() == host.monitor([COLLAPSE]).tobytes()
    assert hashes == host.stage_hashes(COLLAPSE[:1250])


def test_a_user_tries_a_front_end_on_a_recording(tmp_path, capsys):
    samples = np.concatenate([synthetic.fibrillation(6), 12 * synthetic.fibrillation(5)])
    values = [*map(str, samples), *["nan"] * 250]
    (tmp_path / "ecg.csv").write_text("\n".join(values))
    target = "live:netduinoplus2,ECG_GAIN=700,ECG_SUPPLY_MV=3000,ECG_OFFSET_MV=1400"
    flags = ["--fs", "250", "--units", "uV", "--mains", "50", "--format", "csv"]
    assert main(["analyze", str(tmp_path / "ecg.csv"), *flags, "--target", target]) == 0
    output = capsys.readouterr()
    header, *rows = (line.split(",") for line in output.out.splitlines())
    columns = [header.index(name) for name in ("end_s", "advice", "reason", "rate_bpm")]
    got = [
        (round(float(end) * 250), advice, reason, int(rate), int(row[header.index("amplitude_uv")]))
        for row in rows
        for end, advice, reason, rate in [[row[column] for column in columns]]
    ]
    expected = printed(on_the_host(samples, 700, 3000, 1400, 100, mains_hz=50))
    assert got[: len(expected)] == expected
    assert {"shock", "saturation"} <= {word for row in expected for word in row}
    assert {row[1:3] for row in got[len(expected) :]} == {("noise", "lead-off")}
    assert "of the samples saturate the front end at ECG_GAIN=700" in output.err


class Story:
    """Fibrillation, a loose lead, fibrillation again; then the timer stops; then a reset button."""

    before, after = synthetic.fibrillation(6), synthetic.fibrillation(6, 1)
    loose = np.full(500, INVALID, np.int16)
    samples = np.concatenate([before, loose, after])

    def __init__(self, board):
        pause = 'emulation RunFor "{}"'.format
        then = [STOP_SYSTICK, pause(4.5), "machine Reset", pause(0.5)]
        described = find_board(board)
        self.lines = play_into_board(
            described, image_of(board).elf, front_end_of(described), self.samples, then
        )
        self.greetings = [i for i, line in enumerate(self.lines) if "board" in line.fields]

    def between(self, first_sample, last_sample):
        first_life = self.lines[1 : self.greetings[1]]
        return [line for line in first_life if first_sample < line.samples_played <= last_sample]


@pytest.fixture(scope="module")
def story():
    return Story("nucleo_f401re")


def as_printed(lines):
    return [
        (line.samples_played, said["advice"], said["reason"], int(said["rate_bpm"]),
         int(said["amplitude_uv"]))
        for line in lines
        for said in [line.fields]
    ]  # fmt: skip


def test_live_advice_is_the_hosts_on_the_same_counts(story):
    assert story.lines[0].fields["self_test"] == "passed"
    expected = printed(on_the_host(story.before, 1100, 3300, 1650, 100))
    assert as_printed(story.between(0, 1500)) == expected and expected[-1][1] == "shock"


def test_the_timer_takes_250_samples_a_second(story):
    first, *_, last = story.between(0, 3500)
    samples = last.samples_played - first.samples_played
    assert last.emulated_s - first.emulated_s == pytest.approx(samples / 250, abs=0.003)


def test_the_lead_off_pin_withdraws_a_shock_and_analysis_starts_afresh(story):
    loose = story.between(1500, 2000)
    assert len(loose) >= 2
    assert {(line.fields["advice"], line.fields["reason"]) for line in loose} == {
        ("noise", "lead-off")
    }
    expected = printed(on_the_host(story.after, 1100, 3300, 1650, 100), 2000)
    assert as_printed(story.between(2000, 3500)) == expected and expected[-1][1] == "shock"


def test_the_watchdog_restarts_a_stopped_board_which_then_refuses_advice(story):
    _, restart, button = story.greetings
    timer_stopped_s = 0.5 + len(story.samples) / 250
    assert story.lines[restart].emulated_s - timer_stopped_s == pytest.approx(2, abs=0.05)
    assert "self_test" not in story.lines[restart].fields
    reports = [line.fields for line in story.lines[restart + 1 : button]]
    assert [(said["advice"], said["failure"]) for said in reports] == [("no-shock", "watchdog")] * 3
    assert story.lines[button].fields["self_test"] == "passed"


def test_the_front_end_is_read_from_the_boards_headers():
    assert live_boards() == ["netduinoplus2", "nucleo_f401re"]
    netduino = find_board("netduinoplus2")
    assert front_end_of(netduino) == FrontEnd(1100, 3300, 1650, 100, 3, 10, 12)
    assert front_end_of(netduino, ["ECG_SUPPLY_MV=3000", "ECG_LEAD_OFF_PIN=-1"]) == replace(
        front_end_of(netduino), ecg_supply_mv=3000, ecg_offset_mv=1500, ecg_lead_off_pin=-1
    )


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["live:microbit"], "no model of this chip's converter: choose netduinoplus2 or nucleo"),
        (["live:nucleo_f401re,GAIN=3"], "'GAIN=3' is not a setting"),
        (["live:nucleo_f401re,ECG_GAIN=0"], "does not build: ECG_GAIN must be from 1 to 10000"),
        (["live:nucleo_f401re", "--method", "rules"], "live mode runs advisor only"),
        (["live:nucleo_f401re", "--asystole", "100"], "asystole limit is 150 µV"),
        (["live:nucleo_f401re", "--window", "5"], "leave out --window"),
    ],
)
def test_what_live_mode_cannot_do_gets_one_line(words, complaint, tmp_path, capsys):
    np.savetxt(tmp_path / "ecg.csv", COLLAPSE, "%d")
    reading = [str(tmp_path / "ecg.csv"), "--fs", "250", "--units", "uV"]
    assert main(["analyze", *reading, "--target", *words]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line
