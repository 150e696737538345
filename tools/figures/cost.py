"""docs/cost.md: `bench` on the synthetic inputs and on excerpts of real records."""

from figures.markdown import table
from shockable.databases.folders import find_recordings
from shockable.device.cost.bench import CMSIS_NN_INSTRUCTIONS_PER_MAC, MODELLED_CPU, Cost, measure
from shockable.device.cost.input_stage import RATES_HZ, measure_input_stage
from shockable.device.cost.inputs import SECONDS, bench_inputs
from shockable.device.cost.listing import Work
from shockable.parallel import map_with_progress
from shockable.records.read import read_signals
from shockable.records.signal import SAMPLE_RATE_HZ, Signal

CPUS = ("cortex-m0", "cortex-m3", "cortex-m4")
METHODS = ("advisor", "rules")

# Each record and the second at which its excerpt starts.
EXCERPTS = {
    "cudb/cu01": 210,
    "vfdb/426": 700,
    "mitdb/104": 300,
    "mitdb/203": 300,
}
SHORT_RECORDS = ("cinc2017/A00078", "chapman/JS00045")  # taken whole
MEGAHERTZ = 16


def _measure(job: tuple[str, str]) -> Cost:
    inputs = bench_inputs()
    for record, start_s in EXCERPTS.items():
        samples = read_signals(find_recordings(record)[0])[0].samples()[start_s * SAMPLE_RATE_HZ :]
        inputs[record] = Signal.from_microvolts(samples[: SECONDS * SAMPLE_RATE_HZ])
    for record in SHORT_RECORDS:
        inputs[record] = read_signals(find_recordings(record)[0])[0]
    return measure(*job, inputs=inputs)


def _name(cpu: str) -> str:
    return cpu.removeprefix("cortex-").upper()


def _numbers(*numbers: int) -> list[str]:
    return [f"{number:,}" for number in numbers]


def _milliseconds(cycles: int) -> str:
    return f"{cycles / MEGAHERTZ / 1000:.1f} ms"


def _bound(cost: Cost) -> Work:
    assert cost.call_bound
    return cost.call_bound


def _sizes(costs: dict[tuple[str, str], Cost]) -> str:
    header = ["Method", "CPU", "Flash", "Default build", "RAM", "Instructions/s", "Worst call"]
    rows = [
        [
            f"`{method}`",
            _name(cpu),
            *_numbers(cost.flash_bytes, cost.default_build_flash_bytes, cost.ram_bytes),
            *_numbers(cost.per_second.instructions, cost.worst_call.instructions),
        ]
        for (cpu, method), cost in costs.items()
    ]
    return table(header, rows, text_columns=2)


def _cycles(costs: dict[tuple[str, str], Cost]) -> str:
    rows = [
        [f"`{method}`", multiplier, *_numbers(*(work[figure] for work in works))]
        for (cpu, method), cost in costs.items()
        if cpu == MODELLED_CPU
        for works in [(cost.per_second, cost.worst_call, _bound(cost), cost.init)]
        for figure, multiplier in ((1, "1"), (2, "32"))
    ]
    return table(["Method", "Multiplier", "Cycles/s", "Worst call", "Bound", "`shk_init`"], rows)


def _input_stage() -> dict[str, str]:
    stage = measure_input_stage(MODELLED_CPU)
    rates = [stage.instructions_per_second[rate] for rate in RATES_HZ]
    return {
        "input-bytes": f"{stage.flash_bytes:,} bytes of flash and {stage.ram_bytes} of RAM",
        "input-work": f"{min(rates):,} to {max(rates):,}",
    }


def figures() -> dict[str, str]:
    jobs = [(cpu, method) for method in METHODS for cpu in CPUS]
    measured = map_with_progress(_measure, jobs, "measuring", processes=True)
    costs = dict(zip(jobs, measured, strict=True))
    m0 = costs[MODELLED_CPU, "advisor"]
    ratios = (costs[cpu, "advisor"].times_cmsis_nn for cpu in CMSIS_NN_INSTRUCTIONS_PER_MAC)
    real = [m0.runs[record].per_second for record in (*EXCERPTS, *SHORT_RECORDS)]
    return {
        "sizes": _sizes(costs),
        "cycles": _cycles(costs),
        "real": "{:,} instructions and {:,} cycles".format(*map(max, zip(*real, strict=True))),
        "bound": _milliseconds(_bound(m0).slow_cycles),
        "init": _milliseconds(m0.init.slow_cycles),
        "cmsis-nn": " and ".join(f"{ratio:.2f}" for ratio in ratios),
        **_input_stage(),
    }
