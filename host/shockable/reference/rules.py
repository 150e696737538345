"""Rules: the decision of Jekova and Krasteva on each 10 s epoch, as docs/algorithm.md reads it."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from shockable.methods.detector import Advice, Reason
from shockable.records.signal import SAMPLE_RATE_HZ, Rails, Samples
from shockable.reference import checks, rate
from shockable.reference.arithmetic import Arithmetic, Floats, delayed
from shockable.reference.front import Front, run_front
from shockable.reference.trace import RESULT_FIELDS, Run, ThresholdTest, Trace

EPOCH_S = 10
EPOCH = EPOCH_S * SAMPLE_RATE_HZ
LEAST_S = 4
LOST_SHARE = 0.05
NO_WAVES_S = 5
HUM_OVER_LOWPASSED = 6
HUM_MARGIN = 3
MOST_HELD = 25
MOST_HUM = 2**18
SHOCKABLE_BPM = 180
RATIO_LIMIT = 210


@dataclass(frozen=True)
class Epoch:
    """Everything that the decision looks at."""

    seconds: int
    invalid: float
    saturated: float
    steepest: float
    amplitude_uv: float
    counts: tuple[float, float, float]
    even_share: float
    rate_bpm: float
    since_half_wave_s: float
    slope_over_level: float
    """Of the second in which it is greatest."""
    held_errors_over_level: float
    """Likewise."""
    asystole_uv: int = checks.ASYSTOLE_UV


def match_rule(count1: float, count2: float, count3: float) -> Reason:
    peaked = _ratio(count1, count2, count3) < RATIO_LIMIT
    if count1 < 250 and count2 < 950 and peaked:
        return Reason.RULE1
    if 250 <= count1 < 400 and count2 < 600 and peaked:
        return Reason.RULE2
    if count1 >= 250 and count2 > 950:
        return Reason.RULE3
    return Reason.RULE4 if count2 >= 1100 else Reason.NONE


def _ratio(count1: float, count2: float, count3: float) -> float:
    return count1 * count2 / count3 if count3 else math.inf


def _held_errors(front: Front, start: int, length: int) -> Floats:
    """For each second of the epoch. Hum is what the filters took out of its last sample."""
    first = start // SAMPLE_RATE_HZ
    before = max(first - 1, 0)
    seconds = front.seconds.between(before, first + length)
    ends = np.arange(before + 1, first + length + 1) * SAMPLE_RATE_HZ - 1
    by_both, by_notch = (
        np.abs(front.stages[name].values[ends, 0] - front.level[ends])
        for name in ("highpass", "lowpass")
    )
    hum = HUM_MARGIN * np.minimum(by_both + HUM_OVER_LOWPASSED * by_notch, MOST_HUM)
    return checks.held_errors(seconds.invalid, seconds.saturated, hum, MOST_HELD)[first - before :]


def measure_epoch(
    front: Front,
    start: int,
    stop: int,
    arithmetic: Arithmetic,
    asystole_uv: int = checks.ASYSTOLE_UV,
) -> Epoch:
    """The epoch from sample `start` to before `stop`. Only the peaks take in a part second."""
    seconds = front.seconds.between(start // SAMPLE_RATE_HZ, stop // SAMPLE_RATE_HZ)
    length = len(seconds.count1)
    loud = seconds.amplitude_uv >= asystole_uv
    count1, count2, count3 = (
        arithmetic.cut(each[loud].sum() * EPOCH_S / length) for each in seconds[:3]
    )
    first, last = (bisect_left(front.peaks, at, key=lambda p: p.time) for at in (start, stop))
    peaks = front.peaks[first:last]
    heights = rate.taller_peaks(peaks, arithmetic)
    even_share = rate.even_share(heights)
    if even_share > rate.EVEN_SHARE:
        rate_bpm = rate.rate_from_waves(len(heights), stop - start, arithmetic)
    else:
        sums = seconds.level_sum.sum(), seconds.slope_sum.sum()
        rate_bpm = rate.rate_from_slopes(*sums, arithmetic)
    half_wave = max((peak.time for peak in peaks if peak.ends_half_wave), default=-math.inf)
    level = front.level[max(start - 1, 0) : start + length * SAMPLE_RATE_HZ]
    slopes = (level - delayed(level, 1))[min(start, 1) :]
    with np.errstate(divide="ignore"):
        slope_over_level = seconds.slope_sum[loud] / seconds.level_sum[loud]
        errors_over_level = _held_errors(front, start, length)[loud] / seconds.level_sum[loud]
    return Epoch(
        seconds=length,
        invalid=seconds.invalid.sum(),
        saturated=seconds.saturated.sum(),
        steepest=np.abs(slopes).max(),
        amplitude_uv=np.sort(seconds.amplitude_uv)[(length - 1) // 2],
        counts=(count1, count2, count3),
        even_share=even_share,
        rate_bpm=rate_bpm,
        since_half_wave_s=(stop - half_wave) / SAMPLE_RATE_HZ,
        slope_over_level=slope_over_level.max(initial=0),
        held_errors_over_level=errors_over_level.max(initial=0),
        asystole_uv=asystole_uv,
    )


def decide(epoch: Epoch) -> tuple[Advice, Reason]:
    if (epoch.invalid + epoch.saturated) / (epoch.seconds * SAMPLE_RATE_HZ) > LOST_SHARE:
        mostly_invalid = epoch.invalid >= epoch.saturated
        return Advice.NOISE, Reason.INVALID if mostly_invalid else Reason.SATURATION
    if epoch.steepest > checks.SLEW_LIMIT:
        return Advice.NOISE, Reason.SLEW
    if epoch.amplitude_uv < epoch.asystole_uv:
        return Advice.ASYSTOLE, Reason.LOW_AMPLITUDE

    reason = match_rule(*epoch.counts)
    shockable = reason in (Reason.RULE3, Reason.RULE4)
    if reason is Reason.NONE:
        if epoch.since_half_wave_s > NO_WAVES_S:
            return Advice.ASYSTOLE, Reason.NO_WAVES
        reason = Reason.WAVE_RATE if epoch.even_share > rate.EVEN_SHARE else Reason.SLOPE_RATE
        shockable = epoch.rate_bpm > SHOCKABLE_BPM
    is_fast = epoch.slope_over_level > checks.HUM_SLOPE_OVER_LEVEL
    if shockable and (is_fast or epoch.held_errors_over_level > 1):
        return Advice.NOISE, Reason.HUM
    return Advice.SHOCK if shockable else Advice.NO_SHOCK, reason


def _result(epoch: Epoch) -> tuple[float, ...]:
    advice, reason = decide(epoch)
    rate_bpm = epoch.rate_bpm if advice in (Advice.SHOCK, Advice.NO_SHOCK) else 0
    return advice, reason, 0, *epoch.counts, rate_bpm, epoch.amplitude_uv


def _comparisons(epoch: Epoch) -> list[ThresholdTest]:
    count1, count2, _ = epoch.counts
    slew = epoch.steepest / checks.SLEW_LIMIT * checks.SLEW_UV_PER_MS
    return [
        ThresholdTest("slew (µV/ms)", slew, checks.SLEW_UV_PER_MS),
        ThresholdTest("amplitude (µV)", epoch.amplitude_uv, epoch.asystole_uv),
        *(ThresholdTest("count1", count1, limit) for limit in (250, 400)),
        *(ThresholdTest("count2", count2, limit) for limit in (600, 950, 1100)),
        ThresholdTest("count1 × count2 / count3", _ratio(*epoch.counts), RATIO_LIMIT),
        ThresholdTest("time without a wave (s)", epoch.since_half_wave_s, NO_WAVES_S),
        ThresholdTest("share of even peaks", epoch.even_share, rate.EVEN_SHARE),
        ThresholdTest("rate (a minute)", epoch.rate_bpm, SHOCKABLE_BPM),
        ThresholdTest("slope over level", epoch.slope_over_level, checks.HUM_SLOPE_OVER_LEVEL),
        ThresholdTest("errors of held samples over level", epoch.held_errors_over_level, 1),
    ]


def run_rules(
    samples: Samples,
    rails_uv: Rails,
    mains_hz: int,
    arithmetic: Arithmetic,
    asystole_uv: int = checks.ASYSTOLE_UV,
) -> Run:
    ends = range(EPOCH, len(samples) + 1, EPOCH)
    front = run_front(samples, rails_uv, mains_hz, arithmetic, restarts=ends)
    epochs = {
        end - 1: measure_epoch(front, end - EPOCH, end, arithmetic, asystole_uv) for end in ends
    }
    rows = [_result(epoch) for epoch in epochs.values()]
    results = Trace.of_rows(list(epochs), rows, len(RESULT_FIELDS))

    conclusion = rows[-1] if rows else None
    if (rest := len(samples) % EPOCH) >= LEAST_S * SAMPLE_RATE_HZ:
        conclusion = _result(
            measure_epoch(front, len(samples) - rest, len(samples), arithmetic, asystole_uv)
        )
    comparisons = {at: _comparisons(epoch) for at, epoch in epochs.items()}
    return Run({**front.stages, "rules": results}, results, conclusion, comparisons)
