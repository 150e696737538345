"""Each processor's kernel against a matrix product, on every shape that a model may have."""

import itertools
import struct

import numpy as np
import pytest

from device.rigs import CHECKOUT
from shockable.device.cost.processor import SPARE_RAM, Processor
from shockable.device.cost.program import link_program

CORE = CHECKOUT / "firmware" / "core"
BOTH_WAYS, DENSE = 1, 2
LAYER, BIASES, INPUTS, OUTPUTS, WEIGHTS = (SPARE_RAM + 0x100 * place for place in range(5))
GUARD = b"\x5a" * 32


def random_layers():
    random = np.random.default_rng(0)
    shapes = itertools.product(range(8, 97, 8), (1, 2, 3, 4, 6, 13, 24), range(4))
    for number, (inputs, outputs, kind) in enumerate(shapes):
        limit, rows = (64 if kind & DENSE else 128), -(-outputs // 4) * 4
        weights = random.integers(-limit, limit, (rows, inputs))
        values = random.integers(0, 256, inputs) * (random.random(inputs) < number % 5 / 4)
        if number % 3 == 0:  # the largest products, of either sign
            weights = random.choice([-limit, limit - 1], (rows, 1)).repeat(inputs, axis=1)
            values = 255 * (values > 0)
        # Most sums are brought within the outputs' range, where every bit of them shows.
        biases = random.integers(-20_000, 80_000, rows) - weights @ values
        biases[random.random(rows) < 0.1] = random.choice([-(2**24), 2**24])
        yield weights, biases, values, outputs, kind


@pytest.mark.parametrize("cpu", ["cortex-m0", "cortex-m3", "cortex-m4"])
def test_every_shape_kind_and_share_of_zeros(cpu, tmp_path):
    sources, flags = sorted(CORE.glob("src/kernel*.c")), [f"-I{CORE / 'include'}"]
    program = link_program(cpu, sources, ["shk_kernel_layer"], flags, tmp_path / "kernel.elf")
    processor = Processor(program)
    for weights, biases, values, outputs, kind in random_layers():
        rows, inputs = weights.shape
        blocks = weights.reshape(rows // 4, 4, inputs // 4, 4).transpose(0, 2, 1, 3)
        processor.write(WEIGHTS, blocks.astype(np.int8).tobytes())
        processor.write(BIASES, biases.astype("<i4").tobytes())
        processor.write(INPUTS, values.astype(np.uint8).tobytes())
        processor.write(OUTPUTS, GUARD)
        processor.write(LAYER, struct.pack("<5I", WEIGHTS, BIASES, inputs, outputs, kind))
        processor.call(program.symbol("shk_kernel_layer").address, LAYER, INPUTS, OUTPUTS)
        sums = weights @ values + biases
        expected = np.clip((abs(sums) + 128 if kind & BOTH_WAYS else sums) >> 8, 0, 255)
        written = processor.read(OUTPUTS, len(GUARD))
        assert list(written[:outputs]) == expected[:outputs].tolist(), (inputs, outputs, kind)
        assert written[rows:] == GUARD[rows:]
