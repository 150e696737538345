"""What a detector on a board has in common with its twin, the same detector on the host."""

from shockable.methods.core import CoreDetector


class Twinned:
    def __init__(self, twin: CoreDetector) -> None:
        self._twin = twin

    @property
    def name(self) -> str:
        return self._twin.name

    @property
    def shortest_s(self) -> float:
        return self._twin.shortest_s

    @property
    def model_hash(self) -> str | None:
        return self._twin.model_hash
