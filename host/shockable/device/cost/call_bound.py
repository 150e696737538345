"""A cost of `shk_push` on a Cortex-M0 that no input can exceed.

It is the longest path through the machine code. Most loops turn as often as the model's shape or
the length of a second says. Those that depend on the signal are driven to their limits here.
"""

import struct

import numpy as np

from shockable.device.cost.core import EmulatedCore
from shockable.device.cost.inputs import square_wave
from shockable.device.cost.listing import Work
from shockable.device.cost.longest_path import LoopLimits, longest_path
from shockable.device.cost.program import Program
from shockable.records import synthetic
from shockable.records.signal import SAMPLE_RATE_HZ, Samples, to_samples

_KERNEL, _CONVOLUTION, _SECOND = "shk_kernel_layer", "shk_net_run", "shk_front_end_second"
_BEAT = "add_beat"  # at most four in the 250 turns of its loop

# Arguments that no signal reaches, and that give these functions' loops their most turns.
_EXTREME_CALLS = {
    "__aeabi_uidiv": (0xFFFF_FFFF, 1),
    "shk_rate_from_slopes": (0xFFFF_FFFF, 0xFFFF_FFFF),
}


def _driving_signal() -> Samples:
    """A peak every 0.1 s in seconds that shrink, which fills the rules' lists and reverses their
    sorting; the most beats, and none; a shock advice, its withdrawal, and noise."""
    time = np.arange(10 * SAMPLE_RATE_HZ) / SAMPLE_RATE_HZ
    crowded = to_samples((2000 - 100 * time) * np.sin(2 * np.pi * 10 * time + 1))
    ending = [synthetic.sinus(2), synthetic.asystole(3), square_wave(5, length=4 * SAMPLE_RATE_HZ)]
    return np.concatenate([crowded, synthetic.fibrillation(5), *ending])


def fill_zero_activations(core: EmulatedCore) -> None:
    """From now on the kernel finds no input that it may skip."""

    def fill(arguments: list[int]) -> None:
        layer, inputs = arguments[:2]
        (count,) = struct.unpack("<8xI", core.processor.read(layer, 12))
        core.processor.write(inputs, core.processor.read(inputs, count).replace(b"\0", b"\1"))

    core.processor.before_each_call(core.program.symbol(_KERNEL).address, fill)


def call_bound(program: Program, method: str) -> Work:
    addresses = {symbol.name: symbol.address for symbol in program.symbols}
    limits = LoopLimits(program, [addresses.get(_KERNEL, 0)], [addresses.get(_BEAT, 0)])
    core = EmulatedCore(program, method)
    if _KERNEL in addresses:
        fill_zero_activations(core)
    apart = {addresses.get(_CONVOLUTION, 0), addresses[_SECOND]}
    coincide = False
    for sample in _driving_signal().tolist():
        core.push(sample)
        limits.watch(core.processor.trail)
        coincide |= apart <= {block[0] for block in core.processor.trail}
    for name, arguments in _EXTREME_CALLS.items():
        core.processor.call(addresses[name], *arguments)
        limits.watch(core.processor.trail)

    # The convolutions run on the same samples of each second, whatever the signal.
    cases = [[]] if coincide else [[function] for function in apart]
    paths = [longest_path(limits, addresses["shk_push"], left_out) for left_out in cases]
    return Work(*map(max, zip(*paths, strict=True)))
