"""A linked program's machine code, and what each instruction takes on a Cortex-M0."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from shockable.device.project import find_program

SLOW_MULTIPLY_CYCLES = 32

_LINE = re.compile(r"^ *([0-9a-f]+):\t([0-9a-f ]+)\t(\w\S*)\t?([^@;\n]*)", re.MULTILINE)
_TARGET = re.compile(r"(?:\w+, )?([0-9a-f]+) <")
_CONDITIONAL = re.compile(r"b(eq|ne|cs|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)(\.[nw])?|cbn?z")


class Work(NamedTuple):
    """Cycles are modelled: a Cortex-M0 with no wait states, and a multiplier of 1 or 32 cycles."""

    instructions: int = 0
    cycles: int = 0
    slow_cycles: int = 0


@dataclass(frozen=True)
class Instruction:
    address: int
    size: int
    operation: str
    operands: str

    @property
    def end(self) -> int:
        return self.address + self.size

    @property
    def target(self) -> int | None:
        """Where a direct branch or call goes."""
        found = self.operation.startswith(("b", "cb")) and _TARGET.match(self.operands)
        return int(found[1], 16) if found else None

    @property
    def is_conditional_branch(self) -> bool:
        return _CONDITIONAL.fullmatch(self.operation) is not None

    @property
    def returns(self) -> bool:
        return (self.operation, self.operands) == ("bx", "lr") or self.operands.endswith("pc}")

    @property
    def is_indirect_branch(self) -> bool:
        jumps = self.operation in ("bx", "blx") or self.operands.startswith("pc,")
        return jumps and not self.returns

    def work(self, taken: bool = False) -> Work:
        """`taken` matters only to a conditional branch."""
        cycles = self._cycles(taken)
        return Work(1, cycles, SLOW_MULTIPLY_CYCLES if self.operation == "muls" else cycles)

    def _cycles(self, taken: bool) -> int:
        if "{" in self.operands:
            return len(self.operands.partition("{")[2].split(",")) + (4 if self.returns else 1)
        if self.operation.startswith(("ldr", "str")):
            return 2
        if self.operation == "bl":
            return 4
        if self.is_conditional_branch:
            return 3 if taken else 1
        return 3 if self.target is not None or self.returns or self.is_indirect_branch else 1


def disassemble(elf: Path) -> dict[int, Instruction]:
    """By address, in rising order; constants among the code are left out."""
    command = [find_program("arm-none-eabi-objdump"), "-d", str(elf)]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    instructions = (
        Instruction(int(address, 16), len(code.replace(" ", "")) // 2, operation, operands.strip())
        for address, code, operation, operands in _LINE.findall(listing)
    )
    return {instruction.address: instruction for instruction in instructions}
