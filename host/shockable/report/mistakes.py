"""The wrong strips, worst first, and the choice of those to draw."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shockable.methods.detector import Advice, Reason
from shockable.records.signal import SAMPLE_RATE_HZ, Samples
from shockable.scoring.classes import StripClass
from shockable.scoring.outcomes import Outcomes, is_shock, is_shockable, scored
from shockable.scoring.record import LabelledRecord

_GRAVEST_FIRST = (
    StripClass.COARSE_VF,
    StripClass.SINUS,
    StripClass.RAPID_VT,
    StripClass.OTHER,
    StripClass.ASYSTOLE,
)


@dataclass(frozen=True)
class Mistake:
    """A wrong strip, with what the detector said of it."""

    database: str
    record: str
    lead: int
    start_s: float
    end_s: float
    strip_class: str
    advice: str
    reason: str
    decided_after_s: float | None
    score: float | None
    count1: int
    count2: int
    count3: int
    rate_bpm: int
    amplitude_uv: int


@dataclass(frozen=True, eq=False)
class Exhibit:
    rank: int
    """From 1, among all the wrong strips."""
    mistake: Mistake
    samples: Samples


def worst_first(outcomes: Outcomes) -> Outcomes:
    """The wrong strips: by how far the score leaned the wrong way, then class, then amplitude."""
    counted = scored(outcomes)
    wrong = counted[is_shock(counted) != is_shockable(counted)]
    score = np.nan_to_num(wrong["result"]["score"])
    confidence = np.where(is_shockable(wrong), -score, score).clip(min=0)
    gravity = [_GRAVEST_FIRST.index(each) for each in wrong["strip_class"]]
    amplitude = wrong["result"]["amplitude_uv"].astype(np.int64)
    return np.asarray(wrong[np.lexsort((-amplitude, gravity, -confidence))])


def to_mistake(row: np.void, records: Sequence[LabelledRecord]) -> Mistake:
    record, result = records[row["record"]], row["result"]
    answered = result["advice"] != Advice.NO_ANSWER
    return Mistake(
        database=record.database,
        record=record.name,
        lead=record.signals[row["lead"]].lead,
        start_s=int(row["start"]) / SAMPLE_RATE_HZ,
        end_s=int(row["start"] + row["length"]) / SAMPLE_RATE_HZ,
        strip_class=StripClass(row["strip_class"]).label,
        advice=Advice(result["advice"]).label,
        reason=Reason(result["reason"]).label,
        decided_after_s=int(result["end"]) / SAMPLE_RATE_HZ if answered else None,
        score=float(result["score"]) if answered and math.isfinite(result["score"]) else None,
        count1=int(result["count1"]),
        count2=int(result["count2"]),
        count3=int(result["count3"]),
        rate_bpm=int(result["rate_bpm"]),
        amplitude_uv=int(result["amplitude_uv"]),
    )


def choose_exhibits(wrong: Outcomes, records: Sequence[LabelledRecord], most: int) -> list[Exhibit]:
    """Each record's worst, then each one's next, so that no one record fills the pages."""
    seen: Counter[int] = Counter()
    turns = []
    for index in wrong["record"].tolist():
        turns.append(seen[index])
        seen[index] += 1
    positions = defaultdict(list)
    for position in np.argsort(turns, kind="stable")[:most].tolist():
        positions[int(wrong["record"][position])].append(position)

    exhibits = []
    for index, chosen in positions.items():
        samples = records[index].read()
        for position in chosen:
            row = wrong[position]
            strip = samples[row["lead"], row["start"] : row["start"] + row["length"]].copy()
            exhibits.append(Exhibit(position + 1, to_mistake(row, records), strip))
    return sorted(exhibits, key=lambda exhibit: exhibit.rank)
