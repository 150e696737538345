"""docs/safety.md"""

from figures.cycle.flips import flips


def figures() -> dict[str, str]:
    return {"flips": flips()}
