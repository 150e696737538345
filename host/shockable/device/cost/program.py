"""C sources linked alone for one processor, as the firmware's build would compile them."""

import subprocess
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from shockable.device.cost.listing import Instruction, disassemble
from shockable.device.elf import Symbol, read_section, read_symbols
from shockable.device.project import FIRMWARE, build_flags, find_program, first_error
from shockable.errors import ShockableError

FLASH_START = 0x0800_0000
RAM_START = 0x2000_0000
HARNESS_PREFIX = "bench_"


@dataclass(frozen=True)
class Program:
    cpu: str
    elf: Path
    flash: bytes
    """Code and constants, the compiler's helpers included."""
    data: bytes
    """Variables as they start."""
    symbols: tuple[Symbol, ...]
    instructions: dict[int, Instruction]

    def symbol(self, name: str) -> Symbol:
        return next(symbol for symbol in self.symbols if symbol.name == name)

    def function_at(self, address: int) -> Symbol:
        """The function that starts last at or before the address; of aliases, the sized one."""
        return self._functions[bisect(self._functions, address, key=lambda s: s.address) - 1]

    @cached_property
    def _functions(self) -> list[Symbol]:
        functions = (symbol for symbol in self.symbols if symbol.is_function)
        return sorted(functions, key=lambda symbol: (symbol.address, symbol.size, symbol.name))

    @property
    def flash_bytes(self) -> int:
        """All that goes to flash, but for the harness's functions."""
        harness = (s for s in self.symbols if s.is_function and s.name.startswith(HARNESS_PREFIX))
        return len(self.flash) - sum(symbol.size for symbol in harness)


def link_program(
    cpu: str, sources: Sequence[Path], roots: Sequence[str], flags: Sequence[str], elf: Path
) -> Program:
    """Only `roots` and what they use are kept."""
    done = subprocess.run(
        [
            find_program("arm-none-eabi-gcc"),
            *(f"-mcpu={cpu}", "-mthumb", "-ffunction-sections", "-fdata-sections"),
            *build_flags(),
            *flags,
            *("-nostartfiles", "--specs=nano.specs", "-Wl,--gc-sections", f"-Wl,-e,{roots[0]}"),
            *(f"-Wl,--require-defined={root}" for root in roots),
            *("-T", FIRMWARE / "bench" / "bench.ld", "-o", elf),
            *sources,
        ],
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode != 0:
        raise ShockableError(f"the core does not build for {cpu}: {first_error(done.stderr)}")
    flash, data = read_section(elf, ".text"), read_section(elf, ".data")
    return Program(cpu, elf, flash, data, read_symbols(elf), disassemble(elf))
