"""The figures of `bench` under their names in JSON and CSV."""

from collections.abc import Sequence

from shockable.device.cost.bench import MODELLED_CPU, Cost
from shockable.device.cost.input_stage import InputStageCost
from shockable.device.cost.listing import Work

Row = dict[str, str | int | float | None]


def cost_row(method: str, cost: Cost, model_hash: str | None) -> Row:
    def cycles(name: str, work: Work | None) -> Row:
        figures: Sequence[int | None] = work[1:] if work and modelled else (None, None)
        return dict(zip((name, f"{name}_slow_multiplier"), figures, strict=True))

    modelled = cost.cpu == MODELLED_CPU
    return {
        "cpu": cost.cpu,
        "method": method,
        "flash_bytes": cost.flash_bytes,
        "ram_bytes": cost.ram_bytes,
        "stack_bytes": cost.stack_bytes,
        "instructions_per_second": cost.per_second.instructions,
        "worst_call_instructions": cost.worst_call.instructions,
        "instructions_per_mac": _rounded(cost.instructions_per_mac),
        "model_sha256": model_hash,
        "default_build_flash_bytes": cost.default_build_flash_bytes,
        "times_cmsis_nn": _rounded(cost.times_cmsis_nn),
        **cycles("cycles_per_second", cost.per_second),
        **cycles("worst_call_cycles", cost.worst_call),
        "call_bound_instructions": cost.call_bound.instructions if cost.call_bound else None,
        **cycles("call_bound_cycles", cost.call_bound),
        "init_instructions": cost.init.instructions,
        **cycles("init_cycles", cost.init),
    }


def input_stage_row(cost: InputStageCost) -> Row:
    return {
        "input_stage_flash_bytes": cost.flash_bytes,
        "input_stage_ram_bytes": cost.ram_bytes,
        "input_stage_instructions_per_second": max(cost.instructions_per_second.values()),
    }


def _rounded(ratio: float | None) -> float | None:
    return None if ratio is None else round(ratio, 2)
