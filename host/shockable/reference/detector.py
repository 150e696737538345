"""The reference of each method of the core, by name."""

from pathlib import Path

from shockable.methods.model import read_model, shipped_model_file
from shockable.records.signal import NO_RAILS, Rails, Samples
from shockable.reference.advisor import run_advisor
from shockable.reference.arithmetic import Arithmetic
from shockable.reference.checks import ASYSTOLE_UV
from shockable.reference.rules import run_rules
from shockable.reference.trace import Run


def run_reference(
    method: str,
    samples: Samples,
    arithmetic: Arithmetic,
    rails_uv: Rails = NO_RAILS,
    mains_hz: int = 60,
    model_file: Path | None = None,
    asystole_uv: int = ASYSTOLE_UV,
) -> Run:
    """A fresh detector on one whole lead."""
    if method == "rules":
        return run_rules(samples, rails_uv, mains_hz, arithmetic, asystole_uv)
    model = read_model(model_file or shipped_model_file())
    return run_advisor(method, model, samples, rails_uv, mains_hz, arithmetic, asystole_uv)
