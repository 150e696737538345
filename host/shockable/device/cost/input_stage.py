"""The cost of the input stage, which only a program that calls it pays."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shockable.device.cost.core import link_core
from shockable.device.cost.processor import SPARE_RAM, Processor
from shockable.device.cost.stack import worst_stack

RATES_HZ = (125, 128, 200, 250, 256, 500, 512, 1000)
_FUNCTIONS = ("shk_input_init", "shk_input_put", "shk_input_get")
_OFFSET_UV = 300_000


@dataclass(frozen=True)
class InputStageCost:
    flash_bytes: int
    ram_bytes: int
    instructions_per_second: dict[int, int]
    """By the converter's rate."""


def measure_input_stage(cpu: str) -> InputStageCost:
    """One second of a 5 Hz wave on an electrode's offset, at each rate."""
    with tempfile.TemporaryDirectory(prefix="shockable-") as scratch:
        program = link_core(cpu, [], Path(scratch), roots=[*_FUNCTIONS, "bench_input"])
    init, put, get, stage = (program.symbol(name).address for name in (*_FUNCTIONS, "bench_input"))
    processor, rates = Processor(program), {}
    for rate in RATES_HZ:
        processor.call(init, stage, rate, -2 * _OFFSET_UV, 2 * _OFFSET_UV)
        processor.take_profile()
        for microvolts in _OFFSET_UV + 1000 * np.sin(2 * np.pi * 5 * np.arange(rate) / rate):
            processor.call(put, stage, round(microvolts))
            while processor.call(get, stage, SPARE_RAM):
                pass
        rates[rate] = processor.take_profile().total()
    ram_bytes = len(program.data) + worst_stack(program, _FUNCTIONS)
    return InputStageCost(program.flash_bytes, ram_bytes, rates)
