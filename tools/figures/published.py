"""Every method's answers. The published methods' take minutes, and so are kept on disk."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np

from figures.prepared import prepared
from figures.trial import MAINS_HZ, shipped
from shockable import features
from shockable.files import atomic_write, cache_dir
from shockable.methods import published
from shockable.methods.registry import CORE_METHODS
from shockable.scoring.candidate import Candidate
from shockable.scoring.outcomes import Outcomes, answer_again, of_records


def answers(method: str, databases: Iterable[str]) -> Outcomes:
    """On the prepared strips of these databases."""
    if method in CORE_METHODS:
        return np.concatenate([_rows(shipped(method).outcomes, name) for name in databases])
    return np.concatenate([_kept_answers(method, name) for name in databases])


def _rows(outcomes: Outcomes, database: str) -> Outcomes:
    records = prepared().records
    return of_records(outcomes, [i for i, each in enumerate(records) if each.database == database])


def _kept_answers(method: str, database: str) -> Outcomes:
    records, strips = prepared().records, _rows(prepared().strips, database)
    file = cache_dir() / "figures" / f"{method}-{database}-{_fingerprint(database)}.npy"
    if not file.exists():
        panel = Candidate(method, None, MAINS_HZ).panel(records)
        (answered,) = answer_again(records, strips, [panel])
        file.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(file) as temporary:
            np.save(temporary, answered["result"])
    strips["result"] = np.load(file)
    return strips


@cache
def _fingerprint(database: str) -> str:
    """Of all that the answers depend on: the code, the models, the samples and their folds."""
    digest = hashlib.sha256()
    for package in (features, published):
        for file in sorted(Path(package.__path__[0]).rglob("*")):
            if file.suffix in (".py", ".npz"):
                digest.update(file.read_bytes())
    for record in (each for each in prepared().records if each.database == database):
        digest.update(repr((record.fold, [each.rails_uv for each in record.signals])).encode())
        digest.update(record.read().tobytes())
    return digest.hexdigest()[:16]
