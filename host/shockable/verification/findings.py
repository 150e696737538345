"""What verification finds. The field names are those of `shockable verify --format json`."""

from dataclasses import asdict, dataclass, field
from typing import Any

FORMAT_VERSION = 1
MOST_DIFFERING_IN_1000 = 2
LONGEST_CROSSING_S = 4
# By the number that the JSON and the CSV call a rung.
COMPARISONS = {1: "Ideal against fixed point", 2: "Reference against C", 3: "Host against target"}


@dataclass(frozen=True)
class Place:
    record: str
    lead: int


@dataclass(frozen=True)
class Failure(Place):
    """The first fault of one comparison on one lead."""

    rung: int
    stage: str
    sample: int
    """From 0, at 250 Hz."""
    detail: str


@dataclass(frozen=True)
class DifferingDecision(Place):
    """Advice that rounding changed, and the threshold that it took a quantity across."""

    end_s: float
    ideal_advice: str
    core_advice: str
    quantity: str | None = None
    threshold: float | None = None
    ideal_value: float | None = None
    core_value: float | None = None
    distance: float | None = None
    """Of the ideal value from the threshold."""


@dataclass
class StageFigures:
    stage: str
    values: int = 0
    """How many were compared bit for bit with the reference."""
    largest_error_uv: float | None = None
    """Against the ideal, for the stages that carry the signal."""
    rms_error_steps: float | None = None
    """Against the ideal, for the network's layers, in steps of a byte: that of the worst lead."""
    share_of_limit: float | None = None
    """The greatest ratio of a lead's error to its limit."""


@dataclass
class Findings:
    leads: int = 0
    samples: int = 0
    decisions: int = 0
    stages: list[StageFigures] = field(default_factory=list)
    differing: list[DifferingDecision] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)

    def add(self, other: "Findings") -> None:
        self.leads += other.leads
        self.samples += other.samples
        self.decisions += other.decisions
        self.differing += other.differing
        self.failures += other.failures
        self.stages = self.stages or [StageFigures(each.stage) for each in other.stages]
        for ours, theirs in zip(self.stages, other.stages, strict=False):
            ours.values += theirs.values
            ours.largest_error_uv = _larger(ours.largest_error_uv, theirs.largest_error_uv)
            ours.rms_error_steps = _larger(ours.rms_error_steps, theirs.rms_error_steps)
            ours.share_of_limit = _larger(ours.share_of_limit, theirs.share_of_limit)


def _is_one_crossing(differing: list[DifferingDecision]) -> bool:
    """One decision, or the few in a row for which a withdrawal on its threshold lasts."""
    first = differing[0]
    return len(differing) <= LONGEST_CROSSING_S and all(
        (each.record, each.lead, round(each.end_s - first.end_s)) == (first.record, first.lead, n)
        for n, each in enumerate(differing)
    )


def _larger(first: float | None, second: float | None) -> float | None:
    return max((each for each in (first, second) if each is not None), default=None)


@dataclass(kw_only=True)
class Verification(Findings):
    """The findings on every lead, with what was verified."""

    method: str
    target: str
    mains_hz: int
    model_sha256: str | None
    sources: list[str]
    records: int

    @property
    def equal_percent(self) -> float | None:
        return 100 * (1 - len(self.differing) / self.decisions) if self.decisions else None

    @property
    def rungs(self) -> dict[int, bool]:
        """Whether each comparison that ran has passed."""
        failed = {failure.rung for failure in self.failures}
        # In fewer than 500 decisions, a single one on a threshold would otherwise fail the run.
        too_many = len(self.differing) > self.decisions * MOST_DIFFERING_IN_1000 // 1000
        if too_many and not _is_one_crossing(self.differing):
            failed.add(1)
        ran = (1, 2) if self.target == "host" else (1, 2, 3)
        return {rung: rung not in failed for rung in ran}

    @property
    def passed(self) -> bool:
        return all(self.rungs.values())

    def as_dict(self) -> dict[str, Any]:
        """What `shockable verify --format json` prints."""
        return {
            "format": "shockable-verification",
            "version": FORMAT_VERSION,
            "passed": self.passed,
            "rungs": [{"rung": rung, "passed": passed} for rung, passed in self.rungs.items()],
            "equal_percent": self.equal_percent,
            **asdict(self),
        }
