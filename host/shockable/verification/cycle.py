"""Verification of what a recording alone never reaches: marks, the button, the self-check,
another limit of asystole and the input stage. Each is drilled on an excerpt of the lead."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from shockable.device.replay import BoardDetector
from shockable.methods.core import CoreDetector, to_results
from shockable.methods.detector import Advice, Results
from shockable.methods.input_stage import MISSING, RATES_HZ, InputStage
from shockable.methods.marks import Mark, Span
from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Rails, Samples
from shockable.reference import input as input_reference
from shockable.reference.arithmetic import IDEAL, ROUNDED, Floats
from shockable.reference.cycle import run_cycle
from shockable.reference.detector import run_reference
from shockable.reference.trace import RESULT_FIELDS, Run
from shockable.verification.findings import Failure, Findings, Place, StageFigures

EXCERPT_S = 36
ASYSTOLE_UV = 110
DROPPED = [2600, 2800, 2801]
MARKS = (Span(5100, 5500), Span(5400, 5700, Mark.MOTION), Span(5600, 5610, Mark.LEAD_OFF))

RAW_LENGTH = 1200
RAW_RAILS_UV = (-400_000, 400_000)
# The input stage's stated error: truncation, and a share of the steepest step for its timing.
INPUT_FLOOR_UV = 3.0
INPUT_SHARE_OF_STEP = 0.02


@dataclass(frozen=True, eq=False)
class Drill:
    place: Place
    host: CoreDetector
    rails_uv: Rails
    start: int
    """Of the excerpt, in the lead."""
    samples: Samples
    rate_hz: int
    raw_uv: NDArray[np.int32]

    @classmethod
    def of(cls, place: Place, host: CoreDetector, lead: Samples, rails_uv: Rails) -> "Drill":
        """From 10 s before the first shock advice, if there is any, so that a shock stands."""
        results = host.monitor([lead], rails_uv)
        shocks = results["end"][results["advice"] == Advice.SHOCK]
        start = max(int(shocks[0]) - 10 * SAMPLE_RATE_HZ, 0) if len(shocks) else 0
        samples = lead[start : start + EXCERPT_S * SAMPLE_RATE_HZ].copy()
        rate_hz = RATES_HZ[zlib.crc32(samples.tobytes()) % len(RATES_HZ)]

        raw_uv = samples[:RAW_LENGTH].astype(np.int32).clip(-8000, 8000) + 300_000
        raw_uv[300:301] = raw_uv[400:440] = MISSING
        raw_uv[500:520] = RAW_RAILS_UV[1]
        raw_uv[700:] -= 550_000
        samples[[at for at in DROPPED if at < len(samples)]] = INVALID
        host = replace(host, asystole_uv=ASYSTOLE_UV)
        return cls(place, host, rails_uv, start, samples, rate_hz, raw_uv)

    def on_host(self, into: Findings) -> None:
        """On the host. Rounding has no part in marks or the button, so they have no ideal form."""
        wanted, wanted_stands = run_cycle(self._reference, self.samples, MARKS)
        rows = np.zeros(len(wanted.at), [(name, np.int64) for name in ("end", *RESULT_FIELDS)])
        for name, values in zip(
            rows.dtype.names or (), [wanted.at + 1, *wanted.values.T], strict=True
        ):
            rows[name] = values
        fixed, ideal = (
            input_reference.convert(self.raw_uv, self.rate_hz, RAW_RAILS_UV, each)
            for each in (ROUNDED, IDEAL)
        )
        figures, too_far = self._input_error(fixed, ideal)
        into.stages += [StageFigures("cycle", wanted.values.size + len(wanted_stands)), figures]
        stands = self.host.shock_stands(self.samples, self.rails_uv, MARKS)
        failures = [
            *self._results_differ(2, self._results(), to_results(rows, self.host.name)),
            *self._differs(2, "cycle", "whether the shock stands", stands, wanted_stands),
            *self._input_differs(2, self._converted(), fixed),
        ]
        into.failures += too_far
        # A fault of an earlier stage shows here too, and has been reported where it began.
        if not any(each.rung == 2 for each in into.failures):
            into.failures += failures[:1]

    def on_board(self, board: BoardDetector) -> Failure | None:
        """The board is asked on both sides of each change in the host's answer."""
        board = board.with_twin(self.host)
        stands = self.host.shock_stands(self.samples, self.rails_uv, MARKS)
        changes = np.flatnonzero(np.diff(stands)).tolist()
        asked = sorted({*changes, *(at + 1 for at in changes), len(stands) - 1} - {-1})
        results, answers = board.monitor_and_ask(self.samples, self.rails_uv, MARKS, asked)
        theirs = stands.copy()
        theirs[asked] = answers
        converted = board.convert(self.raw_uv, self.rate_hz, RAW_RAILS_UV)
        failures = [
            *self._results_differ(3, results, self._results()),
            *self._differs(3, "cycle", "whether the shock stands", theirs, stands),
            *self._input_differs(3, converted, self._converted()),
        ]
        return failures[0] if failures else None

    def _reference(self, samples: Samples) -> Run:
        host = self.host
        settings = self.rails_uv, host.mains_hz, host.model_file, host.asystole_uv
        return run_reference(host.name, samples, ROUNDED, *settings)

    def _results(self) -> Results:
        return self.host.monitor([self.samples], self.rails_uv, MARKS)

    def _converted(self) -> Samples:
        return InputStage(self.rate_hz, RAW_RAILS_UV).convert(self.raw_uv)

    def _input_error(self, fixed: Floats, ideal: Floats) -> tuple[StageFigures, list[Failure]]:
        excerpt = self.raw_uv[(self.raw_uv != MISSING) & (self.raw_uv < RAW_RAILS_UV[1])]
        steps = np.abs(np.diff(excerpt.astype(np.int64)))
        limit_uv = INPUT_FLOOR_UV + INPUT_SHARE_OF_STEP * steps[steps < 2**16].max(initial=0)
        error_uv = float(np.abs(fixed - ideal).max(initial=0))
        figures = StageFigures("input", len(fixed), error_uv, None, float(error_uv / limit_uv))
        detail = f"{error_uv:.2f} µV from the ideal, where {limit_uv:.2f} is allowed"
        return figures, [self._failure(1, "input", 0, detail)] if error_uv > limit_uv else []

    def _results_differ(self, rung: int, given: Results, wanted: Results) -> Iterator[Failure]:
        for index in range(max(len(given), len(wanted))):
            ours, theirs = given[index : index + 1], wanted[index : index + 1]
            if ours.tobytes() != theirs.tobytes():
                sample = int(np.concatenate([ours, theirs])["end"].min()) - 1
                detail = f"with marks, the result is {ours.tolist()}, not {theirs.tolist()}"
                yield self._failure(rung, "cycle", sample, detail)
                return

    def _input_differs(self, rung: int, given: Samples, wanted: Samples | Floats) -> list[Failure]:
        return self._differs(rung, "input", f"the sample from {self.rate_hz} Hz", given, wanted)

    def _differs(
        self,
        rung: int,
        stage: str,
        what: str,
        given: NDArray[np.generic],
        wanted: NDArray[np.generic],
    ) -> list[Failure]:
        shared = min(len(given), len(wanted))
        at = int(np.argmax(np.append(given[:shared] != wanted[:shared], True)))
        ours, theirs = given[at : at + 1].tolist(), wanted[at : at + 1].tolist()
        detail = f"{what} is {ours}, not {theirs}"
        return [] if ours == theirs else [self._failure(rung, stage, at, detail)]

    def _failure(self, rung: int, stage: str, sample: int, detail: str) -> Failure:
        place = self.place
        return Failure(place.record, place.lead, rung, stage, self.start + sample, detail)
