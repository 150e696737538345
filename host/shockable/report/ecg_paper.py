"""Lays a strip out on ECG paper: 25 mm/s and 10 mm/mV, in rows of 10 s."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Samples
from shockable.scoring.rhythm import runs

# Drawing units are 0.01 mm, so a microvolt is one unit high and a sample ten wide.
UNITS_PER_MM = 100
UNITS_PER_SAMPLE = 25 * UNITS_PER_MM // SAMPLE_RATE_HZ
MARGIN_MM = 5  # holds the calibration pulse
ROW_SAMPLES = 10 * SAMPLE_RATE_HZ
WIDTH_MM = MARGIN_MM + ROW_SAMPLES * UNITS_PER_SAMPLE // UNITS_PER_MM
TALLEST_MM = 110
_LOWEST_MM = 20
_LARGE_SQUARE_MM = 5


@dataclass(frozen=True)
class PaperRow:
    height_mm: int
    trace: str
    """SVG path data, in drawing units."""
    gaps: list[tuple[int, int]]
    """The left edge and the width of each invalid stretch."""
    decision_x: int | None
    clipped: bool


def paper_rows(samples: Samples, decided_after_s: float | None) -> list[PaperRow]:
    decision = None if decided_after_s is None else round(decided_after_s * SAMPLE_RATE_HZ)
    return [
        _row(samples[start : start + ROW_SAMPLES], None if decision is None else decision - start)
        for start in range(0, len(samples), ROW_SAMPLES)
    ]


def grid(step_mm: int) -> str:
    """Path data for the lines of the tallest sheet; a shorter one shows its top."""
    step, width, height = (each * UNITS_PER_MM for each in (step_mm, WIDTH_MM, TALLEST_MM))
    upright = "".join(f"M{x} 0V{height}" for x in range(0, width + 1, step))
    return upright + "".join(f"M0 {y}H{width}" for y in range(0, height + 1, step))


def _row(samples: Samples, decision: int | None) -> PaperRow:
    valid = samples != INVALID
    values = samples.astype(np.int64)
    low, high = (int(values[valid].min()), int(values[valid].max())) if valid.any() else (0, 0)
    needed_mm = _LARGE_SQUARE_MM * math.ceil(((high - low) / UNITS_PER_MM + 2) / _LARGE_SQUARE_MM)
    height_mm = min(max(needed_mm, _LOWEST_MM), TALLEST_MM)
    clipped = high - low > height_mm * UNITS_PER_MM
    middle = int(np.median(values[valid])) if clipped else (low + high) // 2
    down = height_mm * UNITS_PER_MM // 2 - (values - middle)
    stretches = [(int(start), int(end)) for start, end in zip(*runs(valid), strict=True)]
    return PaperRow(
        height_mm=height_mm,
        trace="".join(_line(start, down[start:end]) for start, end in stretches if valid[start]),
        gaps=[
            (_x(start), (end - start) * UNITS_PER_SAMPLE)
            for start, end in stretches
            if not valid[start]
        ],
        decision_x=_x(decision) if decision is not None and 0 < decision <= len(samples) else None,
        clipped=clipped,
    )


def _x(sample: int) -> int:
    return MARGIN_MM * UNITS_PER_MM + sample * UNITS_PER_SAMPLE


def _line(start: int, down: NDArray[np.int64]) -> str:
    steps = " ".join(f"{UNITS_PER_SAMPLE} {step}" for step in np.diff(down).tolist()) or "0 0"
    return f"M{_x(start)} {down[0]}l{steps.replace(' -', '-')}"
