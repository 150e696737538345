"""A bound on the stack that holds for every input, from the machine code's frames and calls."""

import re
from collections import defaultdict
from collections.abc import Iterable

from shockable.device.cost.program import Program
from shockable.errors import ShockableError

_PUSH = re.compile(r"(?:push(?:\.w)? |stmdb(?:\.w)? sp!, )\{(.*)\}")
_RESERVE = re.compile(r"subw?(?:\.w)? sp, (?:sp, )?#(\d+)|str\S* .*\[sp, #-(\d+)\]!")
_UNBOUNDED = re.compile(r"blx |bx (?!lr)|(?:add|sub)\S* sp, (?:sp, )?(?:r\d|ip)")


def worst_stack(program: Program, entries: Iterable[str]) -> int:
    """The most that a call of any entry can use. A tail call counts as a call, so it errs high."""
    frames: dict[int, int] = defaultdict(int)
    callees: dict[int, set[int]] = defaultdict(set)
    unbounded = set()
    for instruction in program.instructions.values():
        function = program.function_at(instruction.address).address
        text = f"{instruction.operation} {instruction.operands}"
        if pushed := _PUSH.fullmatch(text):
            frames[function] += 4 * len(pushed[1].split(","))
        elif reserved := _RESERVE.fullmatch(text):
            frames[function] += int(reserved[1] or reserved[2])
        elif (target := instruction.target) is not None:
            callee = program.function_at(target).address
            if callee != function or (target == function and instruction.operation == "bl"):
                callees[function].add(callee)
        elif _UNBOUNDED.match(text):
            unbounded.add(function)

    def depth(function: int, callers: tuple[int, ...]) -> int:
        if function in unbounded or function in callers:
            raise ShockableError(
                f"no bound on the stack of {program.function_at(function).name} ({program.cpu}): "
                "it recurses, calls through a pointer or sizes its frame in a register"
            )
        deeper = (depth(callee, (*callers, function)) for callee in callees[function])
        return frames[function] + max(deeper, default=0)

    return max(depth(program.symbol(entry).address, ()) for entry in entries)
