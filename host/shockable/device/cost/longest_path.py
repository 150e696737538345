"""The most work that a function can take on a Cortex-M0, by implicit path enumeration.

Each branch of the machine code goes whichever way costs most, whether or not any input could send
it there. Only the number of turns of each loop has to be given, and `LoopLimits` gathers those.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from shockable.device.cost.listing import Instruction, Work
from shockable.device.cost.processor import Block, instructions_of
from shockable.device.cost.program import Program
from shockable.errors import ShockableError

_EXIT = 0


class _Edge(NamedTuple):
    """An instruction, and one way of leaving it."""

    source: int
    destination: int
    work: Work
    callee: int | None = None


class _Graph:
    def __init__(self, program: Program, entry: int, counted: Collection[int]) -> None:
        self.edges: list[_Edge] = []
        self.loop_edges: set[tuple[int, int]] = set()
        """Those that go back to a loop's head, without which no path repeats; and counted calls."""
        seen, path = {entry, _EXIT}, {entry: iter(_edges_from(program, entry))}
        while path:
            if (edge := next(path[next(reversed(path))], None)) is None:
                path.popitem()
                continue
            self.edges.append(edge)
            if edge.destination in path or edge.callee in counted:
                self.loop_edges.add(edge[:2])
            if edge.destination not in seen:
                seen.add(edge.destination)
                path[edge.destination] = iter(_edges_from(program, edge.destination))


def _is_call(program: Program, instruction: Instruction) -> bool:
    """Thumb code also uses BL for a long jump within a function."""
    return instruction.operation == "bl" and (
        program.function_at(instruction.target or 0) != program.function_at(instruction.address)
    )


def _edges_from(program: Program, address: int) -> list[_Edge]:
    instruction = program.instructions.get(address)
    if instruction is None or instruction.is_indirect_branch:
        raise ShockableError(
            f"{program.function_at(address).name} jumps through a table or pointer"
        )
    onward = _Edge(address, instruction.end, instruction.work())
    if instruction.returns:
        return [onward._replace(destination=_EXIT)]
    if _is_call(program, instruction):
        return [onward._replace(callee=instruction.target)]
    if instruction.target is None:
        return [onward]
    jump = _Edge(address, instruction.target, instruction.work(taken=True))
    return [onward, jump] if instruction.is_conditional_branch else [jump]


class LoopLimits:
    """The most turns that each loop has made in one call of its function.

    The functions in `by_caller` have a limit for each function that calls them. Calls of those in
    `counted` are limited as turns are.
    """

    def __init__(
        self, program: Program, by_caller: Collection[int] = (), counted: Collection[int] = ()
    ) -> None:
        self._program = program
        self._by_caller = by_caller
        self._turns: Counter[tuple[int, int]] = Counter()
        self.graph = cache(lambda entry: _Graph(program, entry, counted))
        self._step = cache(self._read_step)

    def turns(self, caller: int, function: int, head: int) -> int:
        return self._turns[self._place(caller, function, head)]

    def watch(self, trail: Sequence[Block]) -> None:
        """Takes the blocks that a call ran."""
        calls: list[tuple[int, Counter[int]]] = [(_EXIT, Counter()), (trail[0][0], Counter())]
        for block, following in pairwise([*trail, (_EXIT, 0)]):
            function, turns = calls[-1]
            heads, deeper = self._step(function, block, following[0])
            if heads:
                turns.update(heads)
            if deeper > 0:
                calls.append((following[0], Counter()))
            elif deeper < 0:
                calls.pop()
                for head, count in turns.items():
                    place = self._place(calls[-1][0], function, head)
                    self._turns[place] = max(self._turns[place], count)

    def _place(self, caller: int, function: int, head: int) -> tuple[int, int]:
        return (caller if function in self._by_caller else _EXIT, head)

    def _read_step(self, function: int, block: Block, following: int) -> tuple[list[int], int]:
        """The heads of the loops that the block turns, and how it changes the depth of calls."""
        *body, last = instructions_of(self._program, block)
        calls = _is_call(self._program, last)
        moves = [(each.address, each.end) for each in body]
        moves.append((last.address, last.end if calls else following))
        heads = [move[1] for move in moves if move in self.graph(function).loop_edges]
        return heads, calls - last.returns


def longest_path(limits: LoopLimits, entry: int, never_called: Collection[int] = ()) -> Work:
    """Each of the three figures is the greatest on any path, not always the same one."""

    @cache
    def most(figure: int, caller: int, function: int) -> float:
        graph = limits.graph(function)
        edges = [edge for edge in graph.edges if edge.callee not in never_called]
        gains = [
            edge.work[figure] + (0 if edge.callee is None else most(figure, function, edge.callee))
            for edge in edges
        ]
        # How often each edge is taken: as often into an instruction as out of it, but for one
        # entry, and no more often back to a loop's head than its limit.
        nodes = {node for edge in edges for node in edge[:2]} - {_EXIT}
        rows = {node: row for row, node in enumerate([function, *nodes - {function}, _EXIT])}
        balance = np.zeros((len(rows), len(edges)))
        loops: dict[int, list[int]] = defaultdict(lambda: [0] * len(edges))
        for column, edge in enumerate(edges):
            balance[rows[edge.source], column] += 1
            balance[rows[edge.destination], column] -= 1
            if edge[:2] in graph.loop_edges:
                loops[edge.destination][column] = 1
        best = linprog(
            np.negative(gains),
            A_ub=list(loops.values()) or None,
            b_ub=[limits.turns(caller, function, head) for head in loops] or None,
            A_eq=balance[:-1],
            b_eq=np.arange(len(rows) - 1) == 0,
        )
        return -float(best.fun) if best.success else 0  # no path avoids `never_called`

    return Work(*(math.ceil(most(figure, _EXIT, entry) - 1e-6) for figure in range(3)))
