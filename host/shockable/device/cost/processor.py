"""Calls a program's functions on an emulated Cortex-M, and counts the work they take.

An instruction that an IT block skips is counted, as it takes a cycle on silicon too.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise

from unicorn import (
    UC_ARCH_ARM,
    UC_HOOK_BLOCK,
    UC_MODE_MCLASS,
    UC_MODE_THUMB,
    Uc,
    UcError,
    arm_const,
)

from shockable.device.cost.listing import Instruction, Work
from shockable.device.cost.program import FLASH_START, RAM_START, Program
from shockable.errors import ShockableError

_MEMORY_BYTES = 0x10_0000
_STACK_BYTES = 0x2000
_STACK_TOP = RAM_START + _MEMORY_BYTES
_PAINT = b"\xa5"
_RETURN = FLASH_START + _MEMORY_BYTES - 0x1000
_ARGUMENTS = [getattr(arm_const, f"UC_ARM_REG_R{number}") for number in range(4)]
_FIELD_BITS = 32  # a Work's three numbers are added up as one

SPARE_RAM = RAM_START + _MEMORY_BYTES // 2
"""For a call's output."""

Block = tuple[int, int]
"""The address and the bytes of a straight run of instructions."""


def cortex_m(cpu: str) -> Uc:
    """A processor that refuses the instructions that `cpu` lacks."""
    model = getattr(arm_const, f"UC_CPU_ARM_{cpu.removesuffix('plus').replace('-', '_').upper()}")
    return Uc(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS, model)


def instructions_of(program: Program, block: Block) -> Iterator[Instruction]:
    address = block[0]
    while address < sum(block):
        yield program.instructions[address]
        address = program.instructions[address].end


class _PackedWork(dict[tuple[Block, Block], int]):
    """The work of a block, given the block that follows it."""

    def __init__(self, program: Program) -> None:
        self._program = program

    def __missing__(self, step: tuple[Block, Block]) -> int:
        block, following = step
        works = (e.work(following[0] != sum(block)) for e in instructions_of(self._program, block))
        self[step] = sum(n << _FIELD_BITS * place for work in works for place, n in enumerate(work))
        return self[step]


def _unpack(packed: int) -> Work:
    return Work(*(packed >> _FIELD_BITS * place & (1 << _FIELD_BITS) - 1 for place in range(3)))


class Processor:
    """Without `counting` it only runs, which is far quicker."""

    def __init__(self, program: Program, counting: bool = True) -> None:
        self._program = program
        self._work = _PackedWork(program)
        self._visits: Counter[Block] = Counter()
        self.trail: list[Block] = []
        """The blocks that the last call ran."""
        self._cpu = cortex_m(program.cpu)
        for start, content in ((FLASH_START, program.flash), (RAM_START, program.data)):
            self._cpu.mem_map(start, _MEMORY_BYTES)
            self._cpu.mem_write(start, content)
        self._cpu.mem_write(_STACK_TOP - _STACK_BYTES, _PAINT * _STACK_BYTES)
        if counting:
            note = self.trail.append
            self._cpu.hook_add(
                UC_HOOK_BLOCK,
                lambda _cpu, address, size, _data: note((address, size)),
                begin=FLASH_START,
                end=FLASH_START + len(program.flash),
            )

    def call(self, function: int, *arguments: int) -> int:
        """What the function at that address returned."""
        for register, value in zip(_ARGUMENTS, arguments, strict=False):
            self._cpu.reg_write(register, value & 0xFFFF_FFFF)
        self._cpu.reg_write(arm_const.UC_ARM_REG_SP, _STACK_TOP)
        self._cpu.reg_write(arm_const.UC_ARM_REG_LR, _RETURN | 1)
        self.trail.clear()
        try:
            self._cpu.emu_start(function | 1, _RETURN)
        except UcError as error:
            where = self._program.function_at(self._cpu.reg_read(arm_const.UC_ARM_REG_PC))
            raise ShockableError(
                f"the {self._program.cpu} faulted in {where.name}: {error}"
            ) from error
        self._visits.update(self.trail)
        return int(self._cpu.reg_read(arm_const.UC_ARM_REG_R0))

    def last_work(self) -> Work:
        """Of the last call. Its cycles mean something only on a Cortex-M0."""
        return _unpack(sum(map(self._work.__getitem__, pairwise([*self.trail, (_RETURN, 0)]))))

    def work_of(self, function: int, *arguments: int) -> Work:
        self.call(function, *arguments)
        return self.last_work()

    def before_each_call(self, function: int, action: Callable[[list[int]], None]) -> None:
        """Gives `action` the function's first four arguments."""
        self._cpu.hook_add(
            UC_HOOK_BLOCK,
            lambda *_: action([self._cpu.reg_read(register) for register in _ARGUMENTS]),
            begin=function,
            end=function,
        )

    def read(self, address: int, size: int) -> bytes:
        return bytes(self._cpu.mem_read(address, size))

    def write(self, address: int, content: bytes) -> None:
        self._cpu.mem_write(address, content)

    def take_profile(self) -> Counter[str]:
        """Each function's own instructions since this was last asked."""
        profile: Counter[str] = Counter()
        for block, visits in self._visits.items():
            length = _unpack(self._work[block, block]).instructions
            profile[self._program.function_at(block[0]).name] += visits * length
        self._visits.clear()
        return profile

    def deepest_stack(self) -> int:
        """The bytes of stack that any call so far has written to."""
        return len(self.read(_STACK_TOP - _STACK_BYTES, _STACK_BYTES).lstrip(_PAINT))
