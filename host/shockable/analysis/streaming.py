"""The C detector for a live feed."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from shockable.analysis.advice import Decision, decision_from
from shockable.analysis.recordings import AnalysisOptions
from shockable.errors import ShockableError
from shockable.methods.core import CoreDetector, to_results
from shockable.methods.input_stage import InputStage
from shockable.methods.marks import Mark
from shockable.methods.registry import CORE_METHODS, load_detector
from shockable.records.in_memory import as_numbers
from shockable.records.signal import SAMPLE_RATE_HZ, to_samples
from shockable.records.units import microvolts_in

_NAME = "StreamingDetector"


class StreamingDetector:
    """Push blocks of any size, and get the same decisions. It belongs to one thread at a time.

    `fs` is 250, or another rate of the core's input stage. Times count from the first sample.
    """

    def __init__(
        self,
        options: AnalysisOptions | None = None,
        *,
        fs: float | None = None,
        units: str | None = None,
    ) -> None:
        options = options or AnalysisOptions()
        if fs is None:
            raise ShockableError(f"{_NAME}: the rate is not known; give it with fs=HZ")
        scale = microvolts_in(str(units))
        if scale is None:
            raise ShockableError(f'{_NAME}: the unit is not known; give units="V", "mV" or "uV"')
        self._scale = scale
        self._input = None if fs == SAMPLE_RATE_HZ else InputStage(fs)  # type: ignore[arg-type]
        self._method = options.method
        self._core = _load(options).start()
        self._pushed = self._reset_at = 0

    def push(self, samples: ArrayLike) -> list[Decision]:
        """The decisions that these next samples bring. NaN is a missing sample."""
        values = np.atleast_1d(as_numbers(samples, _NAME))
        if values.ndim != 1:
            raise ShockableError(f"{_NAME}: it takes one lead; push a vector")
        with np.errstate(over="ignore"):
            microvolts = np.where(np.isfinite(values), values * self._scale, np.nan)
        block = self._input.convert(microvolts) if self._input else to_samples(microvolts)
        self._pushed += len(block)
        return self._decisions(self._core.push(block))

    def mark(
        self, compressions: bool = False, motion: bool = False, lead_off: bool = False
    ) -> None:
        """What other sensors know of the samples from now on; `mark()` ends every mark."""
        marks = {Mark.COMPRESSIONS: compressions, Mark.MOTION: motion, Mark.LEAD_OFF: lead_off}
        self._core.mark(sum(mark for mark, is_set in marks.items() if is_set))

    def reset(self) -> None:
        """Start afresh, as after a shock. Marks stay, and the clock runs on."""
        self._core.reset()
        self._reset_at = self._pushed

    def conclude(self) -> Decision | None:
        """The best answer now, or None with too little signal. It changes nothing."""
        row = self._core.conclude()
        return None if row is None else self._decisions(np.array([row]))[0]

    def shock_stands(self) -> bool:
        """Whether a shock may be delivered now."""
        return self._core.shock_stands()

    def self_check(self) -> bool:
        """Whether the settings, the model and the known answers hold."""
        return self._core.self_check()

    def _decisions(self, rows: np.typing.NDArray[np.void]) -> list[Decision]:
        return [
            decision_from(row, round((self._reset_at + int(row["end"])) / SAMPLE_RATE_HZ, 6))
            for row in to_results(rows, self._method)
        ]


def _load(options: AnalysisOptions) -> CoreDetector:
    for name in ("held_out", "window_s", "target", "compressions"):
        if getattr(options, name) != getattr(AnalysisOptions, name):
            raise ShockableError(f"{_NAME}: {name} is for recordings; leave it out")
    detector = load_detector(
        options.method,
        model=None if options.model is None else Path(options.model),
        mains_hz=options.mains_hz,
        asystole_uv=options.asystole_uv,
    )
    if not isinstance(detector, CoreDetector):
        raise ShockableError(f"{_NAME}: it runs the core; choose from {', '.join(CORE_METHODS)}")
    return detector
