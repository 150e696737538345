"""Withdrawal: a shock advice taken back on the newest second, while the evidence runs on."""

from dataclasses import dataclass

from shockable.reference import window


@dataclass
class Withdrawal:
    threshold: float
    is_active: bool = False
    outlook: float = 0
    """The window's score if all its seconds changed as the newest did."""
    _previous: float = 0

    def step(self, was_shock: bool, score: float, is_faint: bool, has_halved: bool) -> None:
        self.outlook = self._previous + window.SECONDS * (score - self._previous)
        self._previous = score
        begins = self.outlook < self.threshold or (is_faint and has_halved)
        lasts = self.is_active and (self.outlook <= 0 or is_faint)
        self.is_active = was_shock and (begins or lasts)
