"""docs/integration.md"""

from figures.cycle.asystole import asystole
from figures.cycle.hardware import converters, front_ends
from figures.cycle.pause import pause
from figures.cycle.withdrawal import withdrawal, withdrawal_cost
from figures.trial import shipped

TRIALS = {
    "pause": pause,
    "withdrawal": withdrawal,
    "withdrawal-cost": withdrawal_cost,
    "asystole": asystole,
    "converters": converters,
    "front-ends": front_ends,
}


def figures() -> dict[str, str]:
    return {name: measure(shipped()) for name, measure in TRIALS.items()}
