"""Shares, the four-way table, and their lower limits."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv

Flags = NDArray[np.bool_]

_RESAMPLES = 10_000
_RESAMPLES_AT_ONCE = 500  # bounds the memory that a list of many patients takes
_CONFIDENCE = 0.90


def percent(part: float, whole: float) -> float | None:
    return float(100 * part / whole) if whole else None


@dataclass(frozen=True)
class Accuracy:
    """Counts of strips, and shares in percent. A share of no strips is None."""

    true_positives: int
    false_negatives: int
    true_negatives: int
    false_positives: int
    sensitivity: float | None
    specificity: float | None
    positive_predictive_value: float | None
    false_positive_rate: float | None

    @classmethod
    def of(cls, shockable: Flags, shocked: Flags) -> "Accuracy":
        hits = int(np.sum(shockable & shocked))
        misses = int(np.sum(shockable & ~shocked))
        spared = int(np.sum(~shockable & ~shocked))
        false_shocks = int(np.sum(~shockable & shocked))
        return cls(
            true_positives=hits,
            false_negatives=misses,
            true_negatives=spared,
            false_positives=false_shocks,
            sensitivity=percent(hits, hits + misses),
            specificity=percent(spared, spared + false_shocks),
            positive_predictive_value=percent(hits, hits + false_shocks),
            false_positive_rate=percent(false_shocks, spared + false_shocks),
        )

    @property
    def shockable(self) -> int:
        return self.true_positives + self.false_negatives

    @property
    def non_shockable(self) -> int:
        return self.true_negatives + self.false_positives


def lower_limit(right: Flags, patients: NDArray[np.integer]) -> float | None:
    """The one-sided 90% lower limit of the share of right answers, in percent.

    A patient's strips are alike, so whole patients are drawn. One patient gives no limit.
    """
    _, patient_of_strip = np.unique(patients, return_inverse=True)
    strips = np.bincount(patient_of_strip)
    if len(strips) < 2:
        return None
    rights = np.bincount(patient_of_strip, weights=right)
    random = np.random.default_rng(0)
    shares = []
    for _batch in range(_RESAMPLES // _RESAMPLES_AT_ONCE):
        drawn = random.integers(len(strips), size=(_RESAMPLES_AT_ONCE, len(strips)))
        shares.append(rights[drawn].sum(axis=1) / strips[drawn].sum(axis=1))
    return float(100 * np.quantile(np.concatenate(shares), 1 - _CONFIDENCE, method="lower"))


def exact_lower_limit(right: int, count: int) -> float | None:
    """The one-sided 90% Clopper-Pearson limit, in percent, for answers that are independent."""
    if count == 0:
        return None
    return float(100 * betaincinv(right, count - right + 1, 1 - _CONFIDENCE)) if right else 0.0


def least_patients(goal_percent: float) -> int:
    """The fewest patients whose faultless answers lift the exact binomial limit over the goal.

    With fewer, a detector that fails on more patients than the goal allows is too easily lucky,
    and the bootstrap cannot show it, since it only redraws the patients at hand.
    """
    return math.ceil(math.log(1 - _CONFIDENCE) / math.log(goal_percent / 100))


@dataclass(frozen=True)
class Times:
    """How a set of waits is spread, in seconds."""

    count: int
    median_s: float | None
    percentile_90_s: float | None
    longest_s: float | None

    @classmethod
    def of(cls, seconds: NDArray[np.floating]) -> "Times":
        if len(seconds) == 0:
            return cls(0, None, None, None)
        median, high, longest = np.percentile(seconds, [50, 90, 100]).tolist()
        return cls(len(seconds), median, high, longest)
