"""The replay protocol on a bad line, against the real firmware through QEMU's UART."""

import socket
import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from device.rigs import qemu_uart
from shockable.device import link as link_module
from shockable.device.link import Link
from shockable.device.ports import SocketPort
from shockable.device.protocol import (
    CODED_SAMPLES_MAX,
    START_SETTINGS,
    FrameParser,
    Kind,
    Message,
    encode_frame,
    encode_samples,
)
from shockable.device.replay import BoardDetector
from shockable.errors import ShockableError
from shockable.methods.registry import load_detector
from shockable.records import synthetic

SAMPLES = synthetic.fibrillation(11)
JUNK = np.random.default_rng(0).bytes(5000)
RULES_AT_60_HZ = START_SETTINGS.pack(1, 60, -32767, 32767, 0)


class BadLine:
    """Passes the third frame of samples, or its reply, through `spoil`."""

    def __init__(self, port, direction, spoil):
        self.port, self.direction, self.spoil = port, direction, spoil
        self.frames = self.spoilt = 0
        self.parser = FrameParser()

    def maybe_spoil(self, frame, direction):
        if direction != self.direction or frame[2] & 0x7F != Kind.SAMPLES:
            return frame
        self.frames += 1
        self.spoilt += self.frames == 3
        return self.spoil(frame) if self.frames == 3 else frame

    def write(self, frame):
        self.port.write(self.maybe_spoil(frame, "request"))

    def read(self):
        frames = map(encode_frame, self.parser.feed(self.port.read()))
        return b"".join(self.maybe_spoil(frame, "reply") for frame in frames)


def rules_on(port, patience_s=30):
    link = Link(port, "board", patience_s)
    link.check_health()
    return BoardDetector(link, load_detector("rules"))


@pytest.fixture(scope="module", params=["microbit", "stm32vldiscovery"])
def port(request):
    """One board for each UART driver."""
    with qemu_uart(request.param) as port:
        yield port


DAMAGE = {
    "junk before": lambda frame: JUNK[:40] + frame,
    "an unfinished escape before": lambda frame: b"\xdb" + frame,
    "a burst": lambda frame: JUNK + frame,
    "a flipped bit": lambda frame: frame[:5] + bytes([frame[5] ^ 4]) + frame[6:],
    "a lost byte": lambda frame: frame[:5] + frame[6:],
    "cut short": lambda frame: frame[:-3],
    "lost": lambda frame: b"",
    "twice": lambda frame: frame * 2,
}


@pytest.mark.parametrize("direction", ["request", "reply"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_shifts_no_sample(port, direction, damage):
    line = BadLine(port, direction, DAMAGE[damage])
    assert rules_on(line).stage_hashes(SAMPLES) == load_detector("rules").stage_hashes(SAMPLES)
    assert line.spoilt == 1


def test_samples_that_the_board_did_not_take_are_sent_again(port):
    def first_sample_only(frame):
        (request,) = FrameParser().feed(frame)
        end = 7 if request.payload[4] == 0x80 else 5
        return encode_frame(request._replace(payload=request.payload[:end]))

    line = BadLine(port, "request", first_sample_only)
    assert rules_on(line).stage_hashes(SAMPLES) == load_detector("rules").stage_hashes(SAMPLES)
    assert line.spoilt == 1


def test_a_reset_in_mid_stream_is_an_error_and_the_next_stream_is_right():
    monitor, theirs = socket.socketpair()
    options = ["-chardev", f"socket,id=mon,fd={theirs.fileno()}", "-mon", "mon"]
    with monitor, theirs, qemu_uart("microbit", None, options, [theirs.fileno()]) as port:

        def reset(frame):
            monitor.sendall(b"system_reset\n")
            heard, give_up = b"", time.monotonic() + 30
            while b"shockable board=" not in heard and time.monotonic() < give_up:
                heard += port.read()
            return frame

        detector = rules_on(BadLine(port, "request", reset))
        with pytest.raises(ShockableError, match="reset in mid-stream"):
            detector.monitor([SAMPLES])
        expected = load_detector("rules").monitor([SAMPLES])
        assert detector.monitor([SAMPLES]).tobytes() == expected.tobytes()


@pytest.mark.parametrize(
    ("kind", "payload", "complaint"),
    [
        (Kind.SAMPLES, (1).to_bytes(4, "little") + b"\1", "another place in the stream"),
        (Kind.SAMPLES, bytes(4) + b"\1\x80\1", "does not follow the protocol"),
        (Kind.START, RULES_AT_60_HZ[:-1], "does not follow the protocol"),
        (Kind.START, START_SETTINGS.pack(9, 60, -9, 9, 0), "refuses this method"),
        (0x40, b"", "does not follow the protocol"),
    ],
)
def test_the_board_refuses_bad_requests(port, kind, payload, complaint):
    link = Link(port, "board", 30)
    link.request(Kind.START, RULES_AT_60_HZ)
    with pytest.raises(ShockableError, match=complaint):
        link.request(kind, payload)


def test_another_version_is_named(port, monkeypatch):
    monkeypatch.setattr(link_module, "VERSION", 2)
    with pytest.raises(ShockableError, match="speaks protocol 1, and this program 2"):
        Link(port, "board", 30).greet()


def test_a_board_that_falls_silent_is_an_error_not_a_hang():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        theirs.sendall(JUNK)
        with pytest.raises(ShockableError, match=r"no answer in 0\.3 s: check the cable"):
            Link(SocketPort(ours), "board", 0.3).greet()
        theirs.close()
        with pytest.raises(ShockableError, match="the link broke"):
            Link(SocketPort(ours), "board", 0.3).greet()


def test_the_example_in_the_manual():
    assert encode_frame(Message(1, Kind.HELLO, 0, b"")).hex(" ") == "c0 01 01 00 64 82 98 e7 c0"


@settings(deadline=None)
@given(st.binary(max_size=60), st.binary(max_size=60), st.integers(0, 140))
def test_a_frame_is_found_after_any_junk_and_across_reads(junk, payload, split):
    message = Message(1, 0xC0, 0xDB, payload)
    stream, parser = junk + encode_frame(message), FrameParser()
    assert [*parser.feed(stream[:split]), *parser.feed(stream[split:])][-1] == message


@settings(deadline=None)
@given(arrays(np.int16, st.integers(1, 600)))
def test_coded_samples_fit_a_frame_and_decode(samples):
    coded, count = encode_samples(samples)
    assert len(coded) <= CODED_SAMPLES_MAX
    assert count == len(samples) or len(coded) > CODED_SAMPLES_MAX - 3
    decoded = [0]
    while coded:
        whole = coded[0] == 0x80
        value = int.from_bytes(coded[1:3] if whole else coded[:1], "little", signed=True)
        decoded.append(value if whole else decoded[-1] + value)
        coded = coded[3 if whole else 1 :]
    assert decoded[1:] == samples[:count].tolist()
