"""The core linked alone, and one detector of it on an emulated processor."""

from collections.abc import Sequence
from pathlib import Path

from shockable.device.build import project_sources, write_sources
from shockable.device.cost.processor import SPARE_RAM, Processor
from shockable.device.cost.program import Program, link_program
from shockable.errors import ShockableError
from shockable.records.signal import NO_RAILS, Rails
from shockable_bindings.core import METHODS


def smallest_build(method: str) -> list[str]:
    """The switches that leave out all that the method does not need."""
    return ["SHK_RULES_ONLY"] if method == "rules" else ["SHK_NO_RULES", "SHK_COMPACT_MODEL"]


def entry_points(switches: Sequence[str]) -> list[str]:
    """What a program calls to get advice. shockable.h gives shk_init a name for each layout."""
    layouts = {"SHK_RULES_ONLY": "shk_init_rules_only"}
    init = next((layouts[switch] for switch in switches if switch in layouts), "shk_init")
    return ["shk_push", init, "shk_default_config", "shk_reset", "shk_conclude"]


def link_core(
    cpu: str,
    switches: Sequence[str],
    folder: Path,
    model: Path | None = None,
    roots: Sequence[str] = (),
) -> Program:
    """The `roots`, or else the entry points, and all that they need."""
    write_sources(project_sources(model), folder)
    core = folder / "firmware" / "core"
    sources = [*sorted(core.glob("src/*.c")), folder / "firmware" / "bench" / "harness.c"]
    flags = [f"-I{core / 'include'}", *(f"-D{switch}" for switch in switches)]
    roots = roots or [*entry_points(switches), "bench_start"]
    return link_program(cpu, sources, roots, flags, folder / "core.elf")


class EmulatedCore:
    """A detector that shk_init has just accepted."""

    def __init__(
        self, program: Program, method: str, rails_uv: Rails = NO_RAILS, counting: bool = True
    ) -> None:
        self.program = program
        self.processor = Processor(program, counting)
        self.detector = program.symbol("bench_detector").address
        self._push = program.symbol("shk_push").address
        start = program.symbol("bench_start").address
        if status := self.processor.call(start, METHODS[method], *rails_uv):
            raise ShockableError(f"shk_init gave status {status} for {method} on the {program.cpu}")

    def push(self, sample: int) -> bool:
        """Whether there is a result, which is then at SPARE_RAM."""
        return bool(self.processor.call(self._push, self.detector, sample, SPARE_RAM))
