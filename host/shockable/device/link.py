"""Requests and replies over a port that may lose, damage or invent bytes.

One request is in flight at a time, which is the flow control. It is sent again until the reply
with its sequence number comes, or patience runs out.
"""

import secrets
import time
from dataclasses import dataclass

from shockable.device.ports import Port
from shockable.device.protocol import (
    GREETING,
    REPLY_FLAG,
    VERSION,
    FrameParser,
    Kind,
    Message,
    Refusal,
    encode_frame,
)
from shockable.errors import ShockableError

_FAILURES = {
    1: "its self-test gave a wrong answer: flash it again",
    2: "its model is damaged: flash it again",
    3: "its processor faulted at {detail:#x}: reset it",
    4: "its watchdog expired: reset it",
}
_REFUSALS: dict[int, str] = {
    Refusal.CONFIG: "the firmware refuses this method or these settings: flash it again",
    Refusal.NO_STREAM: "the board was reset in mid-stream, or heard nothing for a minute: "
    "check its power and run the command again",
    Refusal.POSITION: "the board is at another place in the stream: "
    "check that no other program uses the port",
}


class OldFirmwareError(ShockableError):
    """The board does not know a request that a later release added."""


@dataclass(frozen=True)
class Greeting:
    board: str
    model_checksum: int
    failure: str | None
    """Why the board gives no advice even on a replay."""


class Link:
    def __init__(self, port: Port, name: str, patience_s: float = 10.0) -> None:
        self.name = name
        self._port = port
        self._patience_s = patience_s
        self._parser = FrameParser()
        # Random, so that a late reply to an earlier program is unlikely even to have our number.
        self._sequence = secrets.randbelow(256)

    def greet(self) -> Greeting:
        """Wait for the board, which may still be starting."""
        payload = self.request(Kind.HELLO)
        if len(payload) < GREETING.size:
            raise self.nonsense()
        cause, detail, checksum = GREETING.unpack_from(payload)
        failure = _FAILURES[cause].format(detail=detail) if cause in _FAILURES else None
        return Greeting(payload[GREETING.size :].decode("ascii", "replace"), checksum, failure)

    def check_health(self) -> Greeting:
        greeting = self.greet()
        if greeting.failure:
            raise ShockableError(f"{self.name}: the board gives no advice, as {greeting.failure}")
        return greeting

    def request(self, kind: Kind, payload: bytes = b"") -> bytes:
        """The payload of the reply."""
        reply = self._exchange(kind, payload)
        if reply.version != VERSION:
            raise ShockableError(
                f"{self.name}: the board speaks protocol {reply.version}, and this program "
                f"{VERSION}: flash it with this version of shockable"
            )
        if reply.kind == kind | REPLY_FLAG:
            return reply.payload
        code = reply.payload[0] if reply.payload else 0
        if kind != Kind.HELLO and code in (Refusal.FAILURE, Refusal.NO_STREAM):
            self.check_health()  # a fault says more than the reset that followed it
        if code == Refusal.MALFORMED and Kind.MARK <= kind <= Kind.CONVERT:
            raise OldFirmwareError(
                f"{self.name}: the firmware is too old for the request {kind.name}: flash it again"
            )
        raise (
            ShockableError(f"{self.name}: {_REFUSALS[code]}")
            if code in _REFUSALS
            else self.nonsense()
        )

    def say_goodbye(self) -> None:
        """Return the board to live mode, if it still listens. It goes back by itself if not."""
        self._patience_s = min(self._patience_s, 1.0)
        try:
            self._exchange(Kind.STOP, b"")
        except ShockableError:
            return

    def nonsense(self) -> ShockableError:
        return ShockableError(
            f"{self.name}: the board's reply does not follow the protocol: flash it again"
        )

    def _exchange(self, kind: Kind, payload: bytes) -> Message:
        self._sequence = (self._sequence + 1) % 256
        frame = encode_frame(Message(VERSION, kind, self._sequence, payload))
        # A board that is starting loses what it is sent, so ask often; samples need time.
        wait_s = 0.1 if kind == Kind.HELLO else 0.5
        give_up = time.monotonic() + self._patience_s
        try:
            while time.monotonic() < give_up:
                self._port.write(frame)
                if reply := self._await_reply(kind, min(time.monotonic() + wait_s, give_up)):
                    return reply
                wait_s *= 1.25
        except OSError as error:
            raise ShockableError(
                f"{self.name}: the link broke ({error.strerror or error}): "
                "check the connection and run the command again"
            ) from error
        raise ShockableError(
            f"{self.name}: no answer in {self._patience_s:g} s: check the cable and the port, "
            "and that the board runs this firmware (`shockable flash BOARD`)"
        )

    def _await_reply(self, kind: Kind, deadline: float) -> Message | None:
        fitting = (kind | REPLY_FLAG, Kind.REFUSAL | REPLY_FLAG)
        while time.monotonic() < deadline:
            for message in self._parser.feed(self._port.read()):
                if message.sequence == self._sequence and message.kind in fitting:
                    return message
        return None
