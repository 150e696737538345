"""The published methods' answers, which take ten minutes to work out and so are kept on disk."""

import hashlib
from functools import cache
from pathlib import Path

import numpy as np

from figures.prepared import prepared
from figures.trial import MAINS_HZ, shipped
from shockable import features
from shockable.files import atomic_write, cache_dir
from shockable.methods import published
from shockable.methods.registry import CORE_METHODS, METHODS
from shockable.scoring.candidate import Candidate
from shockable.scoring.comparison import Comparison, compare_answers
from shockable.scoring.outcomes import Outcomes, answer_again
from shockable.scoring.strips import DEFAULT_WINDOW_S


@cache
def comparison() -> Comparison:
    """Every method on every record that the shipped models saw."""
    candidates = [Candidate(method, None, MAINS_HZ) for method in METHODS]
    answers = [
        shipped(each.method).outcomes if each.method in CORE_METHODS else _answers(each)
        for each in candidates
    ]
    return compare_answers(prepared().records, candidates, answers, DEFAULT_WINDOW_S)


def _answers(candidate: Candidate) -> Outcomes:
    data = prepared()
    file = cache_dir() / "figures" / f"{candidate.method}-{_fingerprint()}.npy"
    if not file.exists():
        (answers,) = answer_again(data.records, data.strips, [candidate.panel(data.records)])
        file.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(file) as temporary:
            np.save(temporary, answers["result"])
    answers = data.strips.copy()
    answers["result"] = np.load(file)
    return answers


@cache
def _fingerprint() -> str:
    """Of all that the answers depend on: the code, the models, the samples and their folds."""
    digest = hashlib.sha256()
    for package in (features, published):
        for file in sorted(Path(package.__path__[0]).rglob("*")):
            if file.suffix in (".py", ".npz"):
                digest.update(file.read_bytes())
    for record in prepared().records:
        digest.update(repr((record.fold, [each.rails_uv for each in record.signals])).encode())
        digest.update(record.read().tobytes())
    return digest.hexdigest()[:16]
