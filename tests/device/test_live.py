"""Live mode in QEMU: the board's timer, UART, LED and fault handler, with a scripted converter."""

import re
import time
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import pytest
from elftools.elf.elffile import ELFFile

from device.rigs import HERE, ONE_BOARD_A_PROCESSOR, image_of, qemu_uart
from shockable.device.build import build_sources, project_sources
from shockable.device.elf import read_symbols
from shockable.device.link import Link
from shockable.device.project import find_board
from shockable.device.protocol import START_SETTINGS, Kind
from shockable.errors import ShockableError
from shockable.methods.detector import Advice, Reason
from shockable.methods.registry import load_detector
from shockable.records import synthetic

LEAD_OFF, NO_CONVERSION, BAD_INSTRUCTION, STACK_OVERFLOW, SLOW_ANALYSIS, END = range(0xFF00, 0xFF06)
DECAY = END + 1
WRAPPED = [
    "board_start_clock",
    "board_take_watchdog_reset",
    "board_lead_is_off",
    "board_read_adc",
    "live_run",
    "shk_push",
]
GAIN, SUPPLY_MV, OFFSET_MV, MAINS_HZ = 500, 3000, 1400, 50  # none of them the default


class Rig(NamedTuple):
    adc_bits: int
    script_address: int
    led_on: str  # in QEMU's log of writes to the port
    led_off: str


RIGS = {
    "microbit": Rig(10, 0x10000, "offset 0x508 value 0x2000\n", "offset 0x50c value 0x2000\n"),
    "stm32vldiscovery": Rig(12, 0x8010000, "0x010, value 0x00000200", "0x010, value 0x02000000"),
    "netduinoplus2": Rig(12, 0x8010000, "0x018, value 0x00000400", "0x018, value 0x04000000"),
}


def scripted_image(board):
    sources = project_sources()
    sources["firmware/app/stand_in.c"] = (HERE / "c" / "stand_in.c").read_bytes()
    flags = [f"-Wl,--wrap={name}" for name in WRAPPED]
    flags += [f"-DSCRIPT_ADDRESS={RIGS[board].script_address}", f"-DECG_GAIN={GAIN}"]
    flags += [f"-DECG_SUPPLY_MV={SUPPLY_MV}", f"-DECG_OFFSET_MV={OFFSET_MV}"]
    return build_sources(find_board(board), sources, [*flags, f"-DECG_MAINS_HZ={MAINS_HZ}"]).elf


def counts_of(board, microvolts):
    steps = 2 ** RIGS[board].adc_bits
    output_mv = microvolts.astype(float) * GAIN / 1000 + OFFSET_MV
    return np.clip(np.rint(output_mv / SUPPLY_MV * steps), 0, steps - 1).astype(int)


def expected_lines(board, counts, first_tick=0):
    """What the host's core makes of the counts."""
    output_uv = counts * SUPPLY_MV * 1000 // 2 ** RIGS[board].adc_bits
    samples = np.trunc((output_uv - OFFSET_MV * 1000) / GAIN).astype(np.int16)
    results = load_detector(mains_hz=MAINS_HZ).monitor([samples], (-2600, 3000))
    return [
        f"time_s={(first_tick + row['end']) // 250} advice={Advice(row['advice']).label} "
        f"reason={Reason(row['reason']).label} rate_bpm={row['rate_bpm']} "
        f"amplitude_uv={row['amplitude_uv']}"
        for row in results
    ]


@contextmanager
def playing(board, folder, ticks, clock_runs=True, watchdog_expired=False):
    script = folder / "script.bin"
    np.array([clock_runs, watchdog_expired, *ticks, END], "<u2").tofile(script)
    options = ["-device", f"loader,file={script},addr={RIGS[board].script_address},force-raw=on"]
    # Time follows the instruction count and skips sleep, so a busy host changes nothing.
    options += ["-icount", "shift=6,sleep=off", "-D", folder / "log"]
    options += ["-d", "trace:nrf51_gpio_write" if board == "microbit" else "unimp"]
    with qemu_uart(board, scripted_image(board), options) as port:
        yield port


def lines_until(port, pattern, count=1):
    text, give_up = "", time.monotonic() + 120
    while len(re.findall(f"{pattern}.*\n", text)) < count:
        assert time.monotonic() < give_up, text
        text += port.read().decode("latin-1")
    end = list(re.finditer(f"{pattern}.*\n", text))[count - 1].end()
    return [line for line in text[:end].splitlines() if line]


def led_by_tick(board, folder):
    rig = RIGS[board]
    writes = re.findall(f"({rig.led_on})|{rig.led_off}", (folder / "log").read_text())
    at_start_up = 1 if board == "stm32vldiscovery" else 0
    return np.array([bool(lit) for lit in writes[at_start_up:]])


@pytest.mark.parametrize("board", ONE_BOARD_A_PROCESSOR)
def test_advice_follows_the_heart_the_leads_and_a_failure(board, tmp_path):
    before = counts_of(board, np.concatenate([synthetic.sinus(20), synthetic.fibrillation(20)]))
    saturating = synthetic.vt(10, amplitude_uv=12000)
    after = counts_of(board, np.concatenate([saturating, synthetic.fibrillation(20, seed=1)]))
    with playing(board, tmp_path, [*before, *[LEAD_OFF] * 500, *after]) as port:
        banner, *lines = lines_until(port, "failure=adc", 4)

    assert re.fullmatch(f"shockable board={board} model=0x[0-9a-f]+ self_test=passed", banner)
    assert lines == [
        *expected_lines(board, before),
        *(f"time_s={second} advice=noise reason=lead-off" for second in (41, 42)),
        *expected_lines(board, after, 42 * 250),
        *(f"time_s={second} advice=no-shock failure=adc" for second in (72, 73, 74, 75)),
    ]
    for second, advice in (
        (20, "no-shock"),
        (40, "shock"),
        (52, "noise reason=satur"),
        (72, "shock"),
    ):
        assert any(line.startswith(f"time_s={second} advice={advice}") for line in lines)

    led = led_by_tick(board, tmp_path)
    assert led[18 * 250 : 19 * 250].mean() == 0.1
    assert led[40 * 250 - 1] and led[72 * 250 - 1]  # the last tick before each interruption
    assert led[40 * 250 : 41 * 250].mean() == 0.2
    assert led[72 * 250 : 73 * 250].mean() == 0.3


def test_the_led_is_steady_while_a_shock_is_advised(tmp_path):
    with playing("microbit", tmp_path, counts_of("microbit", synthetic.fibrillation(19))) as port:
        lines_until(port, "failure=adc", 3)
    assert led_by_tick("microbit", tmp_path)[10 * 250 : 19 * 250].all()


@pytest.mark.parametrize(
    ("board", "event", "failure"),
    [
        *((board, BAD_INSTRUCTION, "fault") for board in ONE_BOARD_A_PROCESSOR),
        ("stm32vldiscovery", STACK_OVERFLOW, "fault"),
        ("microbit", STACK_OVERFLOW, "fault"),
        ("microbit", SLOW_ANALYSIS, "overrun"),
        ("microbit", NO_CONVERSION, "adc"),
    ],
)
def test_a_failure_ends_shock_advice_for_good(board, event, failure, tmp_path):
    fibrillation = counts_of(board, synthetic.fibrillation(11))
    with playing(
        board, tmp_path, [*fibrillation, *[event] * 40, *fibrillation, *fibrillation]
    ) as port:
        lines = lines_until(port, "failure=", 25)
    assert any("advice=shock" in line for line in lines[:-25])
    assert all(f" advice=no-shock failure={failure}" in line for line in lines[-25:])
    if event == BAD_INSTRUCTION:
        (culprit,) = (s for s in read_symbols(scripted_image(board)) if s.name == "__wrap_shk_push")
        assert 0 <= int(lines[-1].split("address=")[1], 16) - culprit.address < culprit.size


@pytest.mark.parametrize(
    ("flags", "failure"),
    [({"clock_runs": False}, "clock"), ({"watchdog_expired": True}, "watchdog")],
)
def test_a_bad_start_gives_no_advice(flags, failure, tmp_path):
    fibrillation = counts_of("microbit", synthetic.fibrillation(15))
    with playing("microbit", tmp_path, fibrillation, **flags) as port:
        _, *lines = lines_until(port, "failure=", 14)
    assert lines == [f"time_s={second} advice=no-shock failure={failure}" for second in range(14)]


def test_live_mode_returns_when_the_host_has_gone(tmp_path):
    with playing("microbit", tmp_path, [500] * 250) as port:
        lines_until(port, "failure=adc")
        Link(port, "board", 60).request(Kind.START, START_SETTINGS.pack(1, 60, -9, 9, 0))
        assert lines_until(port, "time_s=1 ")[-1] == "time_s=1 advice=no-shock failure=adc"


def damaged_copy(elf, symbol_name, folder):
    """The image with one byte changed, in the middle of a constant."""
    (symbol,) = (s for s in read_symbols(elf) if s.name == symbol_name)
    with elf.open("rb") as file:
        (offset,) = ELFFile(file).address_offsets(symbol.address + (symbol.size // 2 | 1))
    content = bytearray(elf.read_bytes())
    content[offset] ^= 0x04
    (folder / "damaged.elf").write_bytes(content)
    return folder / "damaged.elf"


@pytest.mark.parametrize(
    ("symbol", "failure", "complaint"),
    [
        ("rapid_beat", "self-test", "self-test gave a wrong answer"),
        ("shk_default_model", "model", "model is damaged"),
    ],
)
def test_a_damaged_image_fails_its_self_test(symbol, failure, complaint, tmp_path):
    with qemu_uart("microbit", damaged_copy(image_of("microbit").elf, symbol, tmp_path)) as port:
        banner, line = lines_until(port, "failure=")
        assert "passed" not in banner and line == f"time_s=0 advice=no-shock failure={failure}"
        with pytest.raises(ShockableError, match=complaint):
            Link(port, "board", 30).request(Kind.START, START_SETTINGS.pack(1, 60, -9, 9, 0))


def test_live_mode_finds_a_model_that_decays(tmp_path):
    fibrillation = counts_of("microbit", synthetic.fibrillation(11))
    with playing("microbit", tmp_path, [*fibrillation, DECAY, *fibrillation]) as port:
        *advice, first, second = lines_until(port, "failure=", 2)
    assert advice[-1].startswith("time_s=11 advice=shock")
    assert [first, second] == [f"time_s={at} advice=no-shock failure=model" for at in (11, 12)]
