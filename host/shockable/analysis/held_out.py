"""Whether a shipped model was trained on a recording, and which one was not."""

import warnings
from collections.abc import Iterable

from shockable.analysis.advice import Analysis
from shockable.databases.folds import identify, was_seen
from shockable.errors import ShockableWarning
from shockable.methods.registry import training_databases
from shockable.records.signal import Signal


def held_out_fold(signal: Signal, method: str) -> int | None:
    """The fold whose model never saw this patient; None where the final model never did."""
    databases = training_databases(method)
    known = identify(signal.path) if signal.path and databases else None
    if databases and known is None:
        warnings.warn(
            f"{signal.path or signal.record}: not a record of the training databases, "
            "so --held-out uses the shipped model",
            ShockableWarning,
            stacklevel=2,
        )
    return known.fold if known and known.database in databases else None


def training_notice(analyses: Iterable[Analysis]) -> str | None:
    """For analyses by the final shipped model: a caution if it was trained on any of them."""
    seen = []
    for path, method in dict.fromkeys((each.signal.path, each.method) for each in analyses):
        known = identify(path) if path else None
        if known and known.database in training_databases(method) and was_seen(known):
            seen.append(f"{known.database}/{known.name}")
    if not seen:
        return None
    records = seen[0] if len(seen) == 1 else f"{len(seen)} of these records, such as {seen[0]}"
    return (
        f"the model was trained on {records}, so this advice flatters it; "
        "--held-out uses a model that never saw the patient"
    )
