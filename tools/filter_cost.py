"""Prints, as Markdown, the cost of the core's filters beside CMSIS-DSP's biquad cascades.

pip download --no-deps --no-binary cmsisdsp cmsisdsp && tar xf cmsisdsp-*.tar.gz
python tools/filter_cost.py cmsisdsp-1.10.3
"""

import argparse
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shockable.device.cost.processor import SPARE_RAM, Processor
from shockable.device.cost.program import Program, link_program
from shockable.device.project import FIRMWARE
from shockable.records import synthetic
from shockable.records.signal import SAMPLE_RATE_HZ

PROCESSORS = {"M0": "cortex-m0", "M3": "cortex-m3", "M4": "cortex-m4"}
SIGNAL = synthetic.fibrillation(4)
SAME_FILTER_UV = 2.0


class Variant(NamedTuple):
    title: str
    function: str
    dtype: str
    input_per_uv: int
    output_per_uv: int


VARIANTS = (
    Variant("the core's, in portable C", "bench_core", "<i4", 1, 8),
    Variant("`arm_biquad_cascade_df1_q31`", "bench_q31", "<i4", 1 << 14, 1 << 14),
    Variant("`arm_biquad_cascade_df1_f32`, no FPU", "bench_f32", "<f4", 1, 1),
)


def link_filters(cpu: str, cmsis: Path, folder: Path) -> Program:
    cascades = cmsis / "Source" / "FilteringFunctions"
    sources = [cascades / f"arm_biquad_cascade_df1_{kind}.c" for kind in ("q31", "f32")]
    core = FIRMWARE / "core"
    includes = (cmsis / "Include", cmsis / "PrivateInclude", core / "include", core / "src")
    # CMSIS-DSP asks for speed and unrolled loops, so all get them. The package has no CMSIS-Core.
    flags = ["-O3", "-DARM_MATH_LOOPUNROLL", "-D__GNUC_PYTHON__", *(f"-I{i}" for i in includes)]
    roots = [variant.function for variant in VARIANTS]
    harness = Path(__file__).with_suffix(".c")
    return link_program(cpu, [harness, *sources], roots, flags, folder / "filters.elf")


def run_filter(program: Program, variant: Variant, block: int) -> tuple[float, NDArray[np.float64]]:
    """Instructions a sample when each call takes `block` samples, and the output in microvolts."""
    processor, function = Processor(program), program.symbol(variant.function).address
    samples = (SIGNAL.astype(np.int32) * variant.input_per_uv).astype(variant.dtype)
    processor.write(SPARE_RAM, samples.tobytes())
    starts = range(SPARE_RAM, SPARE_RAM + samples.nbytes, block * samples.itemsize)
    instructions = sum(processor.work_of(function, start, block).instructions for start in starts)
    output = np.frombuffer(processor.read(SPARE_RAM, samples.nbytes), variant.dtype)
    return instructions / len(samples), output.astype(np.float64) / variant.output_per_uv


def table(cmsis: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        programs = [link_filters(cpu, cmsis, Path(scratch)) for cpu in PROCESSORS.values()]
    _, expected = run_filter(programs[0], VARIANTS[0], 1)
    lines = [f"| Filters | {' | '.join(PROCESSORS)} |", "|---|" + "--:|" * len(PROCESSORS)]
    for variant in VARIANTS:
        cells = []
        for program in programs:
            (single, output), (batched, _) = (
                run_filter(program, variant, block) for block in (1, SAMPLE_RATE_HZ)
            )
            if np.abs(output - expected).max() > SAME_FILTER_UV:
                raise SystemExit(f"{variant.function} is not the same filter as the core's")
            cells.append(f"{single:,.0f} ({batched:,.0f})")
        lines.append(f"| {variant.title} | {' | '.join(cells)} |")
    return "\n".join(lines)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="The filters' instructions a sample.")
    parser.add_argument("cmsis", type=Path, help="the unpacked source package of cmsisdsp")
    print(table(parser.parse_args().cmsis))
