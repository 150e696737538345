"""Single bits flipped in the middle of an analysis, on the firmware in QEMU."""

import socket
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np

from figures.cycle.debugger import Debugger
from figures.markdown import table
from shockable.device.build import build_firmware
from shockable.device.elf import Symbol, read_symbols
from shockable.device.emulators import run_qemu
from shockable.device.link import Link
from shockable.device.project import find_board
from shockable.device.protocol import Kind
from shockable.device.replay import BoardDetector
from shockable.errors import ShockableError
from shockable.methods.core import CoreDetector
from shockable.methods.detector import Advice, Results
from shockable.records import synthetic
from shockable.records.signal import SAMPLE_RATE_HZ, Samples

BOARD = "microbit"
PLACES = {"Model": ("shk_default_model", 150), "Detector": ("detector", 1000)}
OUTCOMES = CAUGHT, STOPPED, HARMLESS, CHANGED, FALSE_SHOCK = (
    "Caught",
    "Faulted or hung",
    "Harmless",
    "Changed the advice",
    "False shock, caught or not",
)
SECONDS = 12
LATEST_FLIP_S = 6
PATIENCE_S = 10  # QEMU has no watchdog, so a board that hangs just falls silent


def flips() -> str:
    rows = [
        [name, f"{n:,}", *map(str, count_flips(symbol, n))] for name, (symbol, n) in PLACES.items()
    ]
    return table(["Place", "Flips", *OUTCOMES], rows)


def count_flips(symbol_name: str, trials: int) -> list[int]:
    """Each flip is at a random bit and time, in sinus rhythm and in fibrillation by turns."""
    random, host = np.random.default_rng(0), CoreDetector("advisor")
    signals = [synthetic.sinus(SECONDS), synthetic.fibrillation(SECONDS)]
    right = [_advice_by_second(host.monitor([each])) for each in signals]
    counts: Counter[str] = Counter()
    elf = build_firmware(find_board(BOARD)).elf
    (symbol,) = (each for each in read_symbols(elf) if each.name == symbol_name)
    with _board(elf) as (link, debugger):
        for trial in range(trials):
            flip = partial(debugger.flip, *_any_bit(symbol, random))
            at = int(random.integers(1, LATEST_FLIP_S * SAMPLE_RATE_HZ))
            link.check_health()
            outcome = STOPPED
            with suppress(ShockableError):
                results = BoardDetector(link, host).monitor(_around(signals[trial % 2], at, flip))
                is_right = np.array_equal(_advice_by_second(results), right[trial % 2])
                counts[FALSE_SHOCK] += trial % 2 == 0 and Advice.SHOCK in results["advice"]
                passed = link.request(Kind.SELF_CHECK) == b"\0"
                outcome = (HARMLESS if is_right else CHANGED) if passed else CAUGHT
            counts[outcome] += 1
            flip()  # back, since flash outlasts a reset
            if outcome in (CAUGHT, STOPPED):
                debugger.reset()
    return [counts[each] for each in OUTCOMES]


def _around(samples: Samples, at: int, act: Callable[[], None]) -> Iterator[Samples]:
    yield samples[:at]
    act()
    yield samples[at:]


def _any_bit(symbol: Symbol, random: np.random.Generator) -> tuple[int, int]:
    return symbol.address + int(random.integers(symbol.size)), int(random.integers(8))


def _advice_by_second(results: Results) -> Samples:
    """What stands at the middle of each second, so that a shift of a few samples is no change."""
    middles = np.arange(SAMPLE_RATE_HZ // 2, SECONDS * SAMPLE_RATE_HZ, SAMPLE_RATE_HZ)
    advice = np.append(Advice.NO_ANSWER, results["advice"]).astype(np.int16)
    return advice[np.searchsorted(results["end"], middles)]


@contextmanager
def _board(elf: Path) -> Iterator[tuple[Link, Debugger]]:
    ours, theirs = socket.socketpair()
    options = ["-chardev", f"socket,id=gdb,fd={theirs.fileno()}", "-gdb", "chardev:gdb"]
    with ours, theirs, run_qemu(find_board(BOARD), elf, options, [theirs.fileno()]) as port:
        theirs.close()
        yield Link(port, BOARD, PATIENCE_S), Debugger(ours)
