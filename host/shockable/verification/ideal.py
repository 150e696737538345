"""The paper's mathematics against fixed point."""

import math

import numpy as np

from shockable.methods.detector import Advice
from shockable.methods.model_description import CONVOLUTIONS
from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.reference import window
from shockable.reference.arithmetic import UNITS_PER_UV
from shockable.reference.bandpass import STEPS_PER_UNIT
from shockable.reference.checks import ASYSTOLE_UV
from shockable.reference.front import Seconds
from shockable.reference.trace import Run, ThresholdTest
from shockable.verification.findings import DifferingDecision, Failure, Findings, Place

# The stages that carry the signal: steps in a microvolt, and the stated error. That is a floor in
# microvolts for truncation, plus a share of the input's range for the rounded coefficients.
SIGNAL_STAGES = {
    "highpass": (UNITS_PER_UV, 0.5, 0.003),
    "lowpass": (UNITS_PER_UV, 1.0, 0.003),
    "notch": (UNITS_PER_UV, 2.0, 0.003),
    "bandpass": (UNITS_PER_UV * STEPS_PER_UNIT, 1.0, 0.001),
}
PACING_UV = 2.0  # that stage gives whole microvolts
# The network's stages, and how many of a row's values are bytes: all, but for the score.
BYTE_STAGES = {
    **dict.fromkeys(("leveller", "envelope", "window")),
    **dict.fromkeys(f"conv{number}" for number in range(1, CONVOLUTIONS[-1] + 1)),
    "classifier": -1,
}
MOST_RMS_STEPS = 8.0


def check_errors(place: Place, ideal: Run, fixed: Run, range_uv: float, into: Findings) -> None:
    """Fill in each signal stage's error, and add a failure for the first that is over its limit."""
    failures = []
    for figures in into.stages:
        if figures.stage not in SIGNAL_STAGES:
            continue
        steps, floor_uv, share = SIGNAL_STAGES[figures.stage]
        limit_uv = floor_uv + share * range_uv + PACING_UV * ("pacing" in fixed.stages)
        error = np.abs(ideal.stages[figures.stage].values - fixed.stages[figures.stage].values)
        figures.largest_error_uv = error_uv = float(error.max(initial=0)) / steps
        figures.share_of_limit = error_uv / limit_uv
        if error_uv > limit_uv:
            detail = f"{error_uv:.2f} µV from the ideal, where {limit_uv:.2f} is allowed"
            sample = int(error.argmax())
            failures.append(Failure(place.record, place.lead, 1, figures.stage, sample, detail))
    into.failures += [*failures, *_check_layers(place, ideal, fixed, into)][:1]


def _check_layers(place: Place, ideal: Run, fixed: Run, into: Findings) -> list[Failure]:
    """Not within 4 s of a second as small as asystole, where the leveller magnifies rounding."""
    amplitudes_uv = Seconds(*fixed.stages["counts"].values.T).amplitude_uv
    is_small = np.append(amplitudes_uv < ASYSTOLE_UV, True)  # the last, partial second too
    counted = np.convolve(is_small, np.ones(1 + window.SECONDS)) == 0
    failures = []
    for figures in (each for each in into.stages if each.stage in BYTE_STAGES):
        wanted, given = ideal.stages[figures.stage], fixed.stages[figures.stage]
        # Rounding may make a second noisy on one side alone, which then has no row for it.
        at, first, second = np.intersect1d(wanted.at, given.at, True, return_indices=True)
        at, first, second = (each[counted[at // SAMPLE_RATE_HZ]] for each in (at, first, second))
        if len(at) == 0:
            continue
        squares = (wanted.values[first] - given.values[second])[
            :, : BYTE_STAGES[figures.stage]
        ] ** 2
        figures.rms_error_steps = rms = math.sqrt(squares.mean())
        figures.share_of_limit = rms / MOST_RMS_STEPS
        if rms > MOST_RMS_STEPS:
            detail = f"{rms:.2f} steps RMS from the ideal, where {MOST_RMS_STEPS:g} are allowed"
            sample = int(at[squares.sum(axis=1).argmax()])
            failures.append(Failure(place.record, place.lead, 1, figures.stage, sample, detail))
    return failures


def check_decisions(place: Place, ideal: Run, fixed: Run, start_s: float, into: Findings) -> None:
    """Count the samples on which either gives advice, and list those where they differ."""
    ideal_advice, fixed_advice = _advice_by_sample(ideal), _advice_by_sample(fixed)
    for at in sorted(ideal_advice.keys() | fixed_advice.keys()):
        into.decisions += 1
        wanted, given = (each.get(at, Advice.NO_ANSWER) for each in (ideal_advice, fixed_advice))
        if wanted != given:
            end_s = start_s + (at + 1) / SAMPLE_RATE_HZ
            cause = _cause(ideal.comparisons.get(at, []), fixed.comparisons.get(at, []))
            into.differing.append(
                DifferingDecision(
                    place.record, place.lead, end_s, wanted.label, given.label, *cause
                )
            )


def _advice_by_sample(run: Run) -> dict[int, Advice]:
    advice = (Advice(int(value)) for value in run.results.values[:, 0])
    return dict(zip(run.results.at.tolist(), advice, strict=True))


def _cause(
    ideal: list[ThresholdTest], fixed: list[ThresholdTest]
) -> tuple[str, float, float, float, float] | tuple[()]:
    """The first threshold that lies between the two values, or else the nearest."""

    def gap(pair: tuple[ThresholdTest, ThresholdTest]) -> float:
        low, high = sorted(each.value - each.threshold for each in pair)
        if low == high == 0:
            return math.inf
        return max(low, -high, 0) / (abs(pair[0].threshold) or 1)

    if not ideal or not fixed:
        return ()
    wanted, given = min(zip(ideal, fixed, strict=True), key=gap)
    distance = float(abs(wanted.value - wanted.threshold))
    return wanted.quantity, wanted.threshold, float(wanted.value), float(given.value), distance
