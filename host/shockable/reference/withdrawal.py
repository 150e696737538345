"""Withdrawal: a shock advice taken back on the newest second, while the evidence runs on."""

from dataclasses import dataclass

from shockable.methods.model_description import Thresholds
from shockable.reference import window


@dataclass
class Withdrawal:
    thresholds: Thresholds
    is_active: bool = False
    outlook: float = 0
    """The window's score if all its seconds changed as the newest did."""
    _previous: float = 0
    _regained: float = 0

    def step(
        self, was_shock: bool, score: float, counted: float, is_faint: bool, has_collapsed: bool
    ) -> None:
        """`score` is the classifier's, and `counted` what the evidence took it for."""
        self.outlook = self._previous + window.SECONDS * (score - self._previous)
        self._previous = score
        begins = self.outlook < self.thresholds.withdraw or (is_faint and has_collapsed)
        self._regained = 0 if begins or is_faint else max(self._regained + counted, 0)
        lasts = self.is_active and self._regained < self.thresholds.to_shock / 2
        self.is_active = was_shock and (begins or lasts)
