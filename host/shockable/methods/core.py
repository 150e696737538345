"""The methods that run in the C core."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from shockable.errors import ShockableError
from shockable.methods.detector import RESULT, Results
from shockable.methods.marks import Span, cut_at_marks
from shockable.methods.model import Model, read_model
from shockable.records.signal import NO_RAILS, Rails, Samples
from shockable_bindings.core import ASYSTOLE_UV as ASYSTOLE_UV
from shockable_bindings.core import BadConfigError, Core

SHORTEST_S = {"advisor": 2.0, "net": 2.0, "rules": 4.0}
SCORE_ONE = 256


def to_results(rows: NDArray[np.void], method: str) -> Results:
    """RESULT rows from rows that have `end` and the fields of `shk_result`."""
    results = np.zeros(len(rows), RESULT)
    for field in RESULT.names or ():
        results[field] = rows[field]
    results["score"] = np.nan if method == "rules" else rows["score"] / SCORE_ONE
    return results


@dataclass(frozen=True)
class CoreDetector:
    """A Detector on the host's build of the core."""

    name: str
    mains_hz: int = 60
    model_file: Path | None = None
    asystole_uv: int = ASYSTOLE_UV

    @property
    def shortest_s(self) -> float:
        return SHORTEST_S[self.name]

    @cached_property
    def model(self) -> Model | None:
        return None if self.model_file is None else read_model(self.model_file)

    @cached_property
    def model_memory(self) -> bytes | None:
        return None if self.model is None else self.model.core_memory()

    @cached_property
    def model_hash(self) -> str | None:
        if self.model_file is None:
            return None
        return hashlib.sha256(self.model_file.read_bytes()).hexdigest()

    def monitor(
        self, blocks: Iterable[Samples], rails_uv: Rails = NO_RAILS, marks: Sequence[Span] = ()
    ) -> Results:
        core = self.start(rails_uv)
        results = [np.empty(0, RESULT)]
        for mark, samples in cut_at_marks(blocks, marks):
            core.mark(mark)
            results.append(to_results(core.push(samples), self.name))
        return np.concatenate(results, dtype=RESULT)

    def answer_strips(self, strips: Samples, rails_uv: Rails = NO_RAILS) -> Results:
        return to_results(self.start(rails_uv).answer_strips(strips), self.name)

    def shock_stands(
        self, samples: Samples, rails_uv: Rails = NO_RAILS, marks: Sequence[Span] = ()
    ) -> NDArray[np.bool_]:
        """`shk_shock_stands` after each sample."""
        core = self.start(rails_uv)
        answers = []
        for mark, piece in cut_at_marks([samples], marks):
            core.mark(mark)
            answers.append(core.push_and_ask(piece))
        return np.concatenate(answers)

    def stage_hashes(self, samples: Samples, rails_uv: Rails = NO_RAILS) -> dict[str, int]:
        """Each stage's `shk_probe_hash` over the samples; 0 for a stage that never ran."""
        return self.start(rails_uv).stage_hashes(samples)

    def start(self, rails_uv: Rails = NO_RAILS) -> Core:
        """A fresh C detector with these settings."""
        try:
            return Core(self.name, self.mains_hz, rails_uv, self.model_memory, self.asystole_uv)
        except BadConfigError as error:
            raise ShockableError(
                f"the core refuses method {self.name!r} with mains at {self.mains_hz} Hz and rails "
                f"at {rails_uv} µV: mains must be 50 or 60, and the rails two rising int16 values"
            ) from error
