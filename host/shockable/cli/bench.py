"""`shockable bench`: what the core costs on each board's processor."""

import argparse
from pathlib import Path

from shockable.cli.options import add_format_option, add_model_option
from shockable.cli.output import print_csv, print_json, print_table
from shockable.device.cost.bench import Cost, measure
from shockable.device.project import Board, board_names, find_board
from shockable.errors import ShockableError
from shockable.methods.registry import CORE_METHODS, is_learned, load_detector
from shockable.parallel import map_with_progress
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
}
_Job = tuple[str, str, Path | None]


def add_arguments(parser: argparse.ArgumentParser) -> None:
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

    # Boards with the same processor run the same code.
    jobs = list(
        dict.fromkeys((b.cpu, method, models[method]) for b in boards for method in methods)
    )
    outcomes = map_with_progress(_measure, jobs, "measuring", processes=True)
    costs = {job[:2]: cost for job, cost in zip(jobs, outcomes, strict=True)}
    rows = [
        _row(board, method, costs[board.cpu, method]) | {"model_sha256": hashes[method]}
        for board in boards
        for method in methods
    ]

    if arguments.format == "json":
        print_json([{"format": "shockable-bench", "version": BENCH_VERSION} | row for row in rows])
    elif arguments.format == "csv":
        print_csv(list(rows[0]), [list(row.values()) for row in rows])
    else:
        print_table(list(_TITLES.values()), [[_cell(row[key]) for key in _TITLES] for row in rows])
        print("\nBytes, and instructions (not cycles) emulated on the dearest input.")
    if arguments.profile:
        for (cpu, method), cost in costs.items():
            print(f"\n{method} on the {cpu}")
            _print_profile(cost)
    return 0


def _measure(job: _Job) -> Cost:
    return measure(*job)


def _row(board: Board, method: str, cost: Cost) -> dict[str, object]:
    per_mac = cost.instructions_per_mac
    return {
        "board": board.name,
        "cpu": board.cpu,
        "method": method,
        "flash_bytes": cost.flash_bytes,
        "ram_bytes": cost.ram_bytes,
        "stack_bytes": cost.stack_bytes,
        "instructions_per_second": cost.instructions_per_second,
        "worst_call_instructions": cost.worst_call_instructions,
        "instructions_per_mac": None if per_mac is None else round(per_mac, 2),
    }


def _cell(value: object) -> object:
    return f"{value:,}" if isinstance(value, int) else value


def _print_profile(cost: Cost) -> None:
    runs = list(cost.runs.values())
    rates = {name: [round(run.profile.get(name, 0)) for run in runs] for name in cost.sizes}
    names = sorted(
        (name for name, size in cost.sizes.items() if size),
        key=lambda name: (-max(rates[name]), -cost.sizes[name]),
    )
    rows: list[list[object]] = [[name, cost.sizes[name], *rates[name]] for name in names]
    rows.append(["instr/s", None, *(run.instructions_per_second for run in runs)])
    rows.append(["worst call", None, *(run.worst_call_instructions for run in runs)])
    print_table(["symbol", "bytes", *cost.runs], [[_cell(cell) for cell in row] for row in rows])
