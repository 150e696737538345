"""Marks, the button, the self-check and the input stage over the serial protocol, in QEMU."""

from dataclasses import replace

import numpy as np
import pytest

from device.rigs import qemu_uart
from shockable.device.link import Link, OldFirmwareError
from shockable.device.protocol import INPUT_SETTINGS, START_SETTINGS, Kind
from shockable.device.replay import BoardDetector
from shockable.errors import ShockableError, ShockableWarning
from shockable.methods.input_stage import RATES_HZ, InputStage
from shockable.methods.registry import load_detector
from shockable.records import synthetic
from shockable.records.signal import NO_RAILS
from shockable.verification import cycle
from shockable.verification.cycle import Drill
from shockable.verification.findings import Findings, Place

HOST = load_detector()
DRILL = Drill.of(Place("made-up", 0), HOST, synthetic.fibrillation(28), NO_RAILS)


class Altered:
    """A link whose requests pass through `alter`."""

    def __init__(self, link, alter):
        self.link, self.alter = link, alter

    def request(self, kind, payload=b""):
        return self.link.request(*self.alter(kind, payload))

    def __getattr__(self, name):
        return getattr(self.link, name)


class Twice:
    """A port on which every frame arrives twice, as after a lost reply."""

    def __init__(self, port):
        self.read = port.read
        self.write = lambda frame: port.write(frame + frame)


@pytest.fixture(scope="module")
def port():
    with qemu_uart("microbit") as port:
        yield port


@pytest.fixture
def link(port):
    link = Link(port, "board", 60)
    link.check_health()
    return link


def test_the_board_passes_the_drill_and_one_that_ignores_marks_fails(link):
    assert DRILL.on_board(BoardDetector(link, HOST)) is None
    deaf = Altered(link, lambda kind, payload: (kind, b"\0" if kind == Kind.MARK else payload))
    failure = DRILL.on_board(BoardDetector(deaf, HOST))
    assert (failure.rung, failure.stage, failure.sample) == (3, "cycle", cycle.MARKS[0].start)


def test_the_drill_finds_a_wrong_input_stage_on_the_host(monkeypatch):
    sound, wrong = Findings(), Findings()
    short = replace(DRILL, samples=DRILL.samples[:1000])
    short.on_host(sound)
    monkeypatch.setattr(cycle.input_reference, "KAISER_BETA", 7)
    short.on_host(wrong)
    assert not sound.failures and [(f.rung, f.stage) for f in wrong.failures] == [(2, "input")]


def test_the_limit_of_asystole_reaches_the_board(link):
    fine = synthetic.fibrillation(10, amplitude_uv=140)[np.newaxis]
    twins = [load_detector(asystole_uv=limit) for limit in (80, 200)]
    answers = [BoardDetector(link, twin).answer_strips(fine).tobytes() for twin in twins]
    assert answers == [twin.answer_strips(fine).tobytes() for twin in twins]
    assert answers[0] != answers[1]


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_a_repeated_frame_is_converted_once(port, link, rate_hz):
    board = BoardDetector(Link(Twice(port), "board", 60), HOST)
    raw, rails_uv = DRILL.raw_uv[440:560], cycle.RAW_RAILS_UV
    expected = InputStage(rate_hz, rails_uv).convert(raw)
    assert np.array_equal(board.convert(raw, rate_hz, rails_uv), expected)


@pytest.mark.parametrize(
    ("kind", "payload", "complaint"),
    [
        (Kind.ASYSTOLE, bytes([79]), "these settings"),
        (Kind.INPUT, INPUT_SETTINGS.pack(360, -1, 1), "these settings"),
        (Kind.CONVERT, bytes([7, 7, 7, 7]), "another place"),
        (Kind.CONVERT, bytes(4 + 4 * 31), "flash it again"),
        (Kind.MARK, b"", "flash it again"),
    ],
)
def test_a_bad_request_is_refused(link, kind, payload, complaint):
    link.request(Kind.START, START_SETTINGS.pack(1, 60, -9, 9, 0))
    with pytest.raises(ShockableError, match=complaint):
        link.request(kind, payload)


def test_older_firmware_is_named_as_such(link):
    older = Altered(link, lambda kind, payload: (kind, bytes(3) if kind >= Kind.MARK else payload))
    with pytest.warns(ShockableWarning, match="no marks"):
        assert not BoardDetector(older, HOST).knows_the_cycle
    with pytest.raises(OldFirmwareError, match="too old for the request MARK"):
        BoardDetector(older, HOST).monitor([DRILL.samples], NO_RAILS, [cycle.Span(0, 1)])
