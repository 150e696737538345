"""`shockable bench`: what the core costs on each board's processor."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from shockable.cli.options import add_format_option, add_model_option
from shockable.cli.output import print_csv, print_json, print_table
from shockable.databases.folders import find_recordings
from shockable.device.cost.bench import Cost, measure
from shockable.device.cost.input_stage import RATES_HZ, InputStageCost, measure_input_stage
from shockable.device.cost.inputs import bench_inputs
from shockable.device.cost.rows import Row, cost_row, input_stage_row
from shockable.device.project import board_names, find_board
from shockable.errors import ShockableError
from shockable.methods.registry import CORE_METHODS, is_learned, load_detector
from shockable.parallel import map_with_progress
from shockable.records.read import is_standard_input
from shockable.report.checks import BENCH_VERSION

_TITLES = {
    "board": "board",
    "cpu": "processor",
    "method": "method",
    "flash_bytes": "flash",
    "ram_bytes": "RAM",
    "stack_bytes": "of it stack",
    "instructions_per_second": "instr/s",
    "worst_call_instructions": "worst call",
    "instructions_per_mac": "instr/MAC",
    "default_build_flash_bytes": "default build",
    "init_instructions": "shk_init",
    "times_cmsis_nn": "x CMSIS-NN",
}
_Job = tuple[str, str, Path | None, tuple[Path, ...]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "records",
        nargs="*",
        type=Path,
        metavar="RECORD",
        help="recordings to push as well as the synthetic inputs; the highest cost is given",
    )
    for name, choices in (("board", board_names()), ("method", list(CORE_METHODS))):
        parser.add_argument(
            f"--{name}",
            action="append",
            choices=choices,
            metavar="NAME",
            help=f"one of {', '.join(choices)}; may be repeated (default: all)",
        )
    add_model_option(parser)
    add_format_option(parser)
    parser.add_argument(
        "--profile",
        action="store_true",
        help="after the table, list each function's bytes and instructions a second, by input",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.profile and arguments.format != "table":
        raise ShockableError("--profile prints tables: leave out --format")
    boards = [find_board(name) for name in dict.fromkeys(arguments.board or board_names())]
    methods = list(dict.fromkeys(arguments.method or CORE_METHODS))
    if arguments.model and not any(map(is_learned, methods)):
        raise ShockableError(f"{arguments.model}: method rules takes no model: leave out --model")
    models = {method: arguments.model if is_learned(method) else None for method in methods}
    hashes = {method: load_detector(method, model=models[method]).model_hash for method in methods}
    if any(map(is_standard_input, arguments.records)):
        raise ShockableError("standard input: bench reads each record many times; name a file")
    records = tuple(path for name in arguments.records for path in find_recordings(name))
    bench_inputs(records)  # so that a bad record is refused before anything is built

    # Boards with the same processor run the same code.
    cpus = list(dict.fromkeys(board.cpu for board in boards))
    jobs = [(cpu, method, models[method], records) for cpu in cpus for method in methods]
    outcomes = map_with_progress(_measure, jobs, "measuring", processes=True)
    costs = {job[:2]: cost for job, cost in zip(jobs, outcomes, strict=True)}
    stages = {cpu: measure_input_stage(cpu) for cpu in cpus}
    rows: list[Row] = [
        {"board": board.name}
        | cost_row(method, costs[board.cpu, method], hashes[method])
        | input_stage_row(stages[board.cpu])
        for board in boards
        for method in methods
    ]

    if arguments.format == "json":
        print_json([{"format": "shockable-bench", "version": BENCH_VERSION} | row for row in rows])
    elif arguments.format == "csv":
        print_csv(list(rows[0]), [list(row.values()) for row in rows])
    else:
        _print(_TITLES.values(), ([row[key] for key in _TITLES] for row in rows))
        print("\nBytes of the smallest build, and instructions emulated on the dearest input.")
        _print_cycles(costs)
        _print_input_stages(stages)
    if arguments.profile:
        for (cpu, method), cost in costs.items():
            print(f"\n{method} on the {cpu}")
            _print_profile(cost)
    return 0


def _measure(job: _Job) -> Cost:
    cpu, method, model, records = job
    return measure(cpu, method, model, bench_inputs(records))


def _print(titles: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    cells = [[f"{cell:,}" if isinstance(cell, int) else cell for cell in row] for row in rows]
    print_table(list(titles), cells)


def _print_cycles(costs: dict[tuple[str, str], Cost]) -> None:
    rows = [
        [method, multiplier, *(work[figure] for work in works)]
        for (_, method), cost in costs.items()
        if cost.call_bound
        for works in [(cost.per_second, cost.worst_call, cost.call_bound, cost.init)]
        for figure, multiplier in ((1, "1 cycle"), (2, "32 cycles"))
    ]
    if rows:
        print("\nCortex-M0 cycles, modelled with no wait states. No input exceeds the bound.")
        _print(["method", "multiplier", "cycles/s", "worst call", "call bound", "shk_init"], rows)


def _print_input_stages(stages: dict[str, InputStageCost]) -> None:
    print("\nThe input stage, if it is used: bytes, and instructions a second at each rate in Hz.")
    _print(
        ["processor", "flash", "RAM", *map(str, RATES_HZ)],
        (
            [cpu, stage.flash_bytes, stage.ram_bytes, *stage.instructions_per_second.values()]
            for cpu, stage in stages.items()
        ),
    )


def _print_profile(cost: Cost) -> None:
    runs = list(cost.runs.values())
    rates = {name: [round(run.profile.get(name, 0)) for run in runs] for name in cost.sizes}
    names = sorted(
        (name for name, size in cost.sizes.items() if size),
        key=lambda name: (-max(rates[name]), -cost.sizes[name]),
    )
    rows: list[list[object]] = [[name, cost.sizes[name], *rates[name]] for name in names]
    rows.append(["instr/s", None, *(run.per_second.instructions for run in runs)])
    rows.append(["worst call", None, *(run.worst_call.instructions for run in runs)])
    _print(["symbol", "bytes", *cost.runs], rows)
