"""The cost of one method on one processor."""

import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shockable.device.cost.call_bound import call_bound
from shockable.device.cost.core import EmulatedCore, entry_points, link_core, smallest_build
from shockable.device.cost.inputs import SPAN_S, bench_inputs
from shockable.device.cost.listing import Work
from shockable.device.cost.program import Program
from shockable.device.cost.stack import worst_stack
from shockable.methods.model import read_model, shipped_model_file
from shockable.records.signal import SAMPLE_RATE_HZ, Signal

MODELLED_CPU = "cortex-m0"

# Instructions for each multiply-accumulate, of the fastest build of CMSIS-NN on format 1's shape.
# They were measured once; bench does not run CMSIS-NN.
CMSIS_NN_INSTRUCTIONS_PER_MAC = {"cortex-m0": 8.0, "cortex-m4": 2.1}

_KERNEL = ("shk_kernel_",)
_NETWORK = (*_KERNEL, "shk_net_")


@dataclass(frozen=True)
class InputCost:
    """One input on a fresh detector."""

    per_second: Work
    """The mean over its dearest 10 s."""
    worst_call: Work
    profile: dict[str, float]
    """Each function's own instructions a second, over the 10 s with the most."""


@dataclass(frozen=True)
class Cost:
    cpu: str
    flash_bytes: int
    default_build_flash_bytes: int
    state_bytes: int
    stack_bytes: int
    macs_per_second: float
    init: Work
    call_bound: Work | None
    """For a Cortex-M0 alone."""
    runs: dict[str, InputCost]
    sizes: dict[str, int]
    """Bytes of each function and constant."""

    @property
    def ram_bytes(self) -> int:
        return self.state_bytes + self.stack_bytes

    @property
    def per_second(self) -> Work:
        return _highest(run.per_second for run in self.runs.values())

    @property
    def worst_call(self) -> Work:
        return _highest(run.worst_call for run in self.runs.values())

    @property
    def instructions_per_mac(self) -> float | None:
        """Those of the kernel."""
        return self._per_mac(_KERNEL)

    @property
    def times_cmsis_nn(self) -> float | None:
        """How many times as fast the whole network is."""
        ours, theirs = self._per_mac(_NETWORK), CMSIS_NN_INSTRUCTIONS_PER_MAC.get(self.cpu)
        return theirs / ours if ours and theirs else None

    def _per_mac(self, prefixes: tuple[str, ...]) -> float | None:
        instructions = max(
            sum(rate for name, rate in run.profile.items() if name.startswith(prefixes))
            for run in self.runs.values()
        )
        return instructions / self.macs_per_second if self.macs_per_second else None


def measure(
    cpu: str, method: str, model: Path | None = None, inputs: dict[str, Signal] | None = None
) -> Cost:
    """In the smallest build that has the method. Each input must last 10 s or more."""
    switches = smallest_build(method)
    with tempfile.TemporaryDirectory(prefix="shockable-") as scratch:
        program = link_core(cpu, switches, Path(scratch), model)
        default_build = link_core(cpu, [], Path(scratch), model)
    description = read_model(model or shipped_model_file()).description
    return Cost(
        cpu=cpu,
        flash_bytes=program.flash_bytes,
        default_build_flash_bytes=default_build.flash_bytes,
        state_bytes=len(program.data),
        stack_bytes=worst_stack(program, entry_points(switches)),
        macs_per_second=0 if method == "rules" else description.macs_per_8_seconds / 8,
        init=EmulatedCore(program, method).processor.last_work(),
        call_bound=call_bound(program, method) if cpu == MODELLED_CPU else None,
        runs={
            name: run_signal(program, method, signal)
            for name, signal in (inputs or bench_inputs()).items()
        },
        sizes={symbol.name: symbol.size for symbol in program.symbols},
    )


def run_signal(program: Program, method: str, signal: Signal) -> InputCost:
    core = EmulatedCore(program, method, signal.rails_uv)
    core.processor.take_profile()
    worst_call, seconds, profiles, calls = Work(), [], [], []
    for sample in (sample for block in signal.blocks() for sample in block.tolist()):
        core.push(sample)
        calls.append(core.processor.last_work())
        if len(calls) == SAMPLE_RATE_HZ:
            worst_call = _highest([worst_call, *calls])
            seconds.append(np.sum(calls, axis=0))
            profiles.append(core.processor.take_profile())
            calls.clear()
    spans = np.lib.stride_tricks.sliding_window_view(seconds, SPAN_S, axis=0).sum(axis=2)
    first = int(spans[:, 0].argmax())
    profile = sum(profiles[first + 1 : first + SPAN_S], start=profiles[first])
    return InputCost(
        per_second=Work(*(-(-int(most) // SPAN_S) for most in spans.max(axis=0))),
        worst_call=_highest([worst_call, *calls]),
        profile={name: count / SPAN_S for name, count in profile.most_common()},
    )


def _highest(works: Iterable[Work]) -> Work:
    return Work(*map(max, zip(*works, strict=True)))
