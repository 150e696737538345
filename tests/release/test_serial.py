"""Today's firmware answers the release's host, and today's host drives the release's firmware."""

import json
from pathlib import Path

from release.frozen import body_of, exchange, microbit

HELLO, START, SAMPLES, CONCLUDE, HASHES = range(0x81, 0x86)
RULES, SHOCK = 1, 1


def held_part(reply, method):
    """Without the emulator's missing clock, the hashes, and the rate beside a network's shock."""
    held = bytearray(reply)
    if reply[1] == HELLO:
        held[3] = 0
    elif reply[1] == HASHES:
        held[3:] = bytes(len(reply) - 3)
    elif reply[1] in (SAMPLES, CONCLUDE) and method != RULES:
        for start in range(3, len(reply) - 15, 16):
            if reply[start + 2] == SHOCK:
                held[start + 12 : start + 14] = bytes(2)
    return held.hex()


def test_the_firmware_gives_the_recorded_replies(command):
    command("shockable build microbit --model models/final.shkm --out today")
    frames = [bytes.fromhex(line[2:]) for line in Path("serial.txt").read_text().splitlines()]
    method = None
    with microbit("today/microbit.elf") as port:
        for request, recorded in zip(frames[::2], map(body_of, frames[1::2]), strict=True):
            if recorded[1] == START:
                method = body_of(request)[3]
            assert held_part(exchange(port, request), method) == held_part(recorded, method)


def test_the_host_drives_a_board_that_holds_the_release(command):
    line = "shockable analyze steady/buried --to 10 --model models/final.shkm --format json"
    with microbit("microbit.bin") as port:
        port.close()
        on_the_board = command(f"{line} --target serial:{port.name}")
    assert json.loads(on_the_board)["rows"] == json.loads(command(line))["rows"] != []
