"""Where the core runs: on the host, in an emulator, or on a board behind a serial port."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, cast

from shockable.errors import ShockableError
from shockable.methods.core import ASYSTOLE_UV, CoreDetector
from shockable.methods.detector import Detector
from shockable.methods.registry import DEFAULT_METHOD, load_detector
from shockable.records.signal import NO_RAILS, Rails, Samples

if TYPE_CHECKING:
    from shockable.device.ports import Port

# An emulator shares the host's processors, so it may be held up where a board would not be.
_PATIENCE_S = {"serial": 10.0, "qemu": 30.0, "renode": 60.0}


class TargetDetector(Detector, Protocol):
    def stage_hashes(self, samples: Samples, rails_uv: Rails = NO_RAILS) -> dict[str, int]:
        """Each stage's running hash. Only the core's methods have stages."""


@contextmanager
def open_detector(
    target: str = "host",
    method: str = DEFAULT_METHOD,
    *,
    model: Path | None = None,
    fold: int | None = None,
    mains_hz: int = 60,
    asystole_uv: int = ASYSTOLE_UV,
) -> Iterator[TargetDetector]:
    """The method on `host`, `qemu:BOARD`, `renode:BOARD`, `live:BOARD` or `serial:PORT`.

    An emulator runs firmware built with the model asked for; a board must hold it already.
    """
    kind, _, place = target.partition(":")
    if target != "host" and (kind not in (*_PATIENCE_S, "live") or not place):
        raise ShockableError(
            f"{target!r} is not a target: "
            "give host, qemu:BOARD, renode:BOARD, live:BOARD or serial:PORT"
        )
    twin = load_detector(method, model=model, fold=fold, mains_hz=mains_hz, asystole_uv=asystole_uv)
    if target == "host":
        yield cast(TargetDetector, twin)
        return
    if not isinstance(twin, CoreDetector):
        raise ShockableError(f"method {method} is not in the firmware: use --target host")

    # Imported late, so that work on the host starts sooner.
    from shockable.device.link import Link
    from shockable.device.live import LiveDetector
    from shockable.device.replay import BoardDetector

    if kind == "live":
        yield LiveDetector(place, twin)
        return
    with _open_port(kind, place, twin.model_file) as port:
        link = Link(port, target, _PATIENCE_S[kind])
        greeting = link.check_health()
        if twin.model is not None and greeting.model_checksum != twin.model.core_fields()[0]:
            raise ShockableError(
                f"{target}: the board holds another model than {twin.model_file}: "
                f"run `shockable flash {greeting.board} --model {twin.model_file}`"
            )
        try:
            yield BoardDetector(link, twin)
        finally:
            link.say_goodbye()


def _open_port(kind: str, place: str, model: Path | None) -> AbstractContextManager["Port"]:
    from shockable.device import emulators
    from shockable.device.build import build_firmware
    from shockable.device.ports import open_serial
    from shockable.device.project import find_board, find_program
    from shockable.device.renode import find_renode

    if kind == "serial":
        return open_serial(place)
    board = find_board(place)
    # The emulator is looked for first, to spare a wasted build.
    if kind == "qemu":
        find_program("qemu-system-arm")
        return emulators.run_qemu(board, build_firmware(board, model).elf)
    find_renode()
    return emulators.run_renode(board, build_firmware(board, model).elf)
