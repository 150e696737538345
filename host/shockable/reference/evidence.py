"""Evidence: the sum of the seconds' scores, when it suffices, and how it follows the rhythm."""

from dataclasses import dataclass

from shockable.methods.detector import Reason
from shockable.methods.model_description import SURE_AGES_S, Thresholds
from shockable.reference.arithmetic import Arithmetic

TIME_LIMIT_S = 10
LEAST_SECONDS = 3


@dataclass
class Evidence:
    arithmetic: Arithmetic
    thresholds: Thresholds
    total: float = 0
    score: float = 0
    age: int = 0
    seconds: int = 0
    settled: bool = False
    shockable: bool = False
    weighed: tuple[float, float] = (0, 0)
    """The total and the threshold that it was last held against."""

    def add(self, score: float, is_flat: bool) -> None:
        limit = self.thresholds.score_limit
        score = min(max(score, -limit), limit)
        if self.settled:
            self._follow(score, is_flat)
            return
        self.seconds += 1
        if self.seconds > 1:
            self.total += self.arithmetic.cut(score / 2) if self.seconds == 2 else score
            self.score = self.arithmetic.cut(self.total / (self.seconds - 1.5))
            self.shockable = self.total > 0 and self.score >= self.thresholds.least_mean

    def settle(self, may_hurry: bool) -> Reason:
        if self.settled:
            return Reason.SCORE
        self.age += 1
        may_settle = may_hurry and self.seconds >= LEAST_SECONDS and self.age < TIME_LIMIT_S
        sure = self.thresholds.sure_shock if self.shockable else self.thresholds.sure_no_shock
        needed = sure[SURE_AGES_S.index(self.age)] if may_settle else 0
        self.weighed = (self.total, needed if self.shockable else -needed)
        is_sure = may_settle and (self.total if self.shockable else -self.total) >= needed
        if not is_sure and self.age < TIME_LIMIT_S:
            return Reason.NONE
        self.settled = True
        self._hold(self.shockable)
        return Reason.SCORE if is_sure else Reason.TIME_LIMIT

    def _follow(self, score: float, is_flat: bool) -> None:
        self.score = score
        self.total = max(self.total + (-score if self.shockable else score), 0)
        needed = self.thresholds.from_shock if self.shockable else self.thresholds.to_shock
        self.weighed = (self.total, needed)
        if is_flat:
            self._hold(False)
        elif self.total >= needed:
            self._hold(not self.shockable)

    def _hold(self, shockable: bool) -> None:
        self.shockable = shockable
        self.total = 0
