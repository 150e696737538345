"""Advisor: the methods `advisor` and `net`, from samples to advice."""

from dataclasses import dataclass, field

import numpy as np

from shockable.methods.detector import Advice, Reason
from shockable.methods.model import Model
from shockable.methods.model_description import MEASURES
from shockable.records.signal import SAMPLE_RATE_HZ, Rails, Samples
from shockable.reference import checks, net, pacing, spectrum, window
from shockable.reference.arithmetic import Arithmetic, Floats
from shockable.reference.beats import heart_rates
from shockable.reference.envelope import envelope_of
from shockable.reference.evidence import Evidence
from shockable.reference.front import Seconds, run_front
from shockable.reference.leveller import EVERY_FOURTH, level_out
from shockable.reference.trace import RESULT_FIELDS, Run, ThresholdTest, Trace
from shockable.reference.withdrawal import Withdrawal

MOST_LOST = 50
DOUBT_LIMIT = 6
ASYSTOLE_MARGIN_UV = 50
ECHO_OVER_HUM = 1 / 4
TOO_FAST, STEADY_TOO_FAST, STEADY_COUNT1 = 255, 172, 150
SHOCK_AHEAD_SCORE = 2 * net.SCORE_ONE

Result = tuple[float, ...]
_NO_RESULT: Result = (0,) * len(RESULT_FIELDS)


@dataclass(frozen=True)
class Second:
    noise: Reason
    """Why it is noisy, if it is."""
    window: list[int]
    """The usable seconds in view. Empty when doubt has just ended the analysis."""
    gives_up: bool


def judge_seconds(
    seconds: Seconds, asystole_uv: int = checks.ASYSTOLE_UV, from_hum: Floats | float = 0
) -> list[Second]:
    """`from_hum` is the level sum that hum alone could leave in each second."""
    judged = []
    in_view: list[int] = []
    doubt = 0
    is_fast = seconds.slope_sum > checks.HUM_SLOPE_OVER_LEVEL * seconds.level_sum
    hums = (is_fast | (from_hum > seconds.level_sum)) & (seconds.amplitude_uv >= asystole_uv)
    causes = zip(seconds.invalid, seconds.saturated, seconds.steep, strict=True)
    for number, (invalid, saturated, steep) in enumerate(causes):
        noise = Reason.HUM if hums[number] else Reason.NONE
        if invalid + saturated // 2 + steep > MOST_LOST:
            lost = {Reason.INVALID: invalid, Reason.SATURATION: saturated, Reason.SLEW: steep}
            noise = max(lost, key=lost.__getitem__)
        doubt = min(doubt + 2, DOUBT_LIMIT) if noise else max(doubt - 1, 0)
        if not noise:
            in_view = [*in_view, number][-window.SECONDS :]
        elif doubt == DOUBT_LIMIT:
            in_view = []
        judged.append(Second(noise, in_view, doubt == DOUBT_LIMIT))
    return judged


@dataclass
class Advisor:
    """The decisions, second by second."""

    method: str
    measures: Floats
    amplitudes_uv: list[float]
    arithmetic: Arithmetic
    evidence: Evidence
    asystole_uv: int = checks.ASYSTOLE_UV
    advice: Result = _NO_RESULT
    noise: Reason = Reason.NONE
    in_view: list[int] = field(default_factory=list)
    heart_rate: float = 0
    wave_rate: float = 0
    """Of the signal so far; the caller keeps it up to date."""
    withdrawal: Withdrawal = field(init=False)

    def __post_init__(self) -> None:
        self.withdrawal = Withdrawal(self.evidence.thresholds)

    def step(
        self, second: Second, score: float, heart_rate: float = 0, lead_is_off: bool = False
    ) -> bool:
        """Returns whether `advice` is given out."""
        self.heart_rate = heart_rate
        self.in_view = second.window
        self.noise = second.noise or self.noise
        if second.gives_up:
            self.evidence = Evidence(self.arithmetic, self.evidence.thresholds)
            self.withdrawal.is_active = False
            self.advice = self._noise_result()
            return True
        was_settled = self.evidence.settled
        if not second.noise:
            amplitude = self.amplitude_uv
            newest = self._amplitudes()[-1]
            was_shock = was_settled and self.evidence.shockable
            count1, frequency = self.measures[self.in_view[-1], [0, window.SLOPE_RATE]]
            too_fast = frequency >= (STEADY_TOO_FAST if count1 >= STEADY_COUNT1 else TOO_FAST)
            taken = -net.SCORE_LIMIT if amplitude < self.asystole_uv or too_fast else score
            self.evidence.add(taken, is_flat=amplitude < self.asystole_uv - ASYSTOLE_MARGIN_UV)
            size = newest < self.asystole_uv, newest < amplitude / 4
            self.withdrawal.step(was_shock, score, self.evidence.score, *size)
        if reason := self.evidence.settle(not second.noise and self._may_hurry()):
            self.advice = self._result(reason)
        if was_settled and self.evidence.shockable and lead_is_off:
            self.noise = Reason.INVALID
            self.advice = self._noise_result()
            return True
        withheld = was_settled and self.evidence.shockable and second.noise
        return self.advice != _NO_RESULT and not withheld

    def conclude(self) -> Result | None:
        if self.evidence.settled:
            return self.advice
        if len(self.in_view) >= 2:
            return self._result(Reason.TIME_LIMIT)
        if self.evidence.age >= 2 or self.advice != _NO_RESULT:
            return self._noise_result()
        return None

    def comparisons(self) -> list[ThresholdTest]:
        total, threshold = (each / net.SCORE_ONE for each in self.evidence.weighed)
        outlook = self.withdrawal.outlook / net.SCORE_ONE
        withdraw = self.evidence.thresholds.withdraw / net.SCORE_ONE
        limits = (
            self.asystole_uv - ASYSTOLE_MARGIN_UV,
            self.asystole_uv,
            self.asystole_uv + ASYSTOLE_MARGIN_UV,
        )
        amplitudes = self._amplitudes() or [0]
        median = window.median_amplitude(amplitudes)
        return [
            ThresholdTest("evidence (log-odds)", total, threshold),
            ThresholdTest("outlook (log-odds)", outlook, withdraw),
            *(ThresholdTest("amplitude (µV)", median, limit) for limit in limits),
            ThresholdTest("largest amplitude (µV)", max(amplitudes), self.asystole_uv),
        ]

    @property
    def amplitude_uv(self) -> float:
        return window.median_amplitude(self._amplitudes())

    def _amplitudes(self) -> list[float]:
        return [self.amplitudes_uv[second] for second in self.in_view]

    def _noise_result(self) -> Result:
        return Advice.NOISE, self.noise, *_NO_RESULT[2:]

    def _may_hurry(self) -> bool:
        is_full = len(self.in_view) == window.SECONDS
        return self.method == "advisor" and (is_full or self.amplitude_uv >= self.asystole_uv)

    def _is_asystole(self) -> bool:
        if self.withdrawal.is_active:
            return self._amplitudes()[-1] < self.asystole_uv
        if self.advice[0] == Advice.ASYSTOLE:
            return (
                self.amplitude_uv < self.asystole_uv + ASYSTOLE_MARGIN_UV
                or self.evidence.score > SHOCK_AHEAD_SCORE
            )
        if self.advice[0] == Advice.NO_SHOCK and self.advice != _NO_RESULT:
            return max(self._amplitudes()) < self.asystole_uv
        return self.amplitude_uv < self.asystole_uv

    def _result(self, reason: Reason) -> Result:
        counts = window.counts_over_10_s(self.measures[self.in_view], self.arithmetic)
        rate = self.wave_rate
        shocks = self.evidence.shockable and not self.withdrawal.is_active
        advice = Advice.SHOCK if shocks else Advice.NO_SHOCK
        if advice == Advice.NO_SHOCK:
            rate = self.heart_rate
            if self._is_asystole():
                advice, reason, rate = Advice.ASYSTOLE, Reason.LOW_AMPLITUDE, 0
        return advice, reason, self.evidence.score, *counts, rate, self.amplitude_uv


def run_advisor(
    method: str,
    model: Model,
    samples: Samples,
    rails_uv: Rails,
    mains_hz: int,
    arithmetic: Arithmetic,
    asystole_uv: int = checks.ASYSTOLE_UV,
) -> Run:
    held = checks.hold(samples)
    cleaned = pacing.clean(held, arithmetic)
    front = run_front(samples, rails_uv, mains_hz, arithmetic, None, cleaned, pacing.WARM_UP)
    inputs, mean_sizes = level_out(front.level, arithmetic)
    description = model.description
    highpassed = front.stages["highpass"].values[:, 0]
    envelope = envelope_of(highpassed, mean_sizes, arithmetic) if description.envelope else None
    layers = net.convolve(inputs, envelope, len(samples), model, arithmetic)
    measures = window.measure(front.seconds, arithmetic)
    frames, a_second = layers[-1].values, description.frames_a_second
    own = np.hstack([window.summarise(frames, len(measures), a_second, arithmetic), measures])

    ends = np.arange(1, len(measures) + 1) * SAMPLE_RATE_HZ - 1
    slow_at, slow_inputs = inputs.at[EVERY_FOURTH], inputs.values[EVERY_FOURTH, 0]
    slow_taken = np.searchsorted(slow_at, ends, side="right")
    autocorrelation = spectrum.autocorrelation(slow_inputs, arithmetic)
    wave_rates = spectrum.strongest_rates(autocorrelation[[*slow_taken, -1]], arithmetic)
    hum = pacing.hum_sizes(held, slow_at, arithmetic)[slow_taken]
    errors = checks.held_errors(front.seconds.invalid, front.seconds.saturated, hum)
    echo = arithmetic.cut_all(ECHO_OVER_HUM * hum)

    seconds = judge_seconds(front.seconds, asystole_uv, np.maximum(errors, echo))
    usable = [number for number, second in enumerate(seconds) if not second.noise]
    means = [own[seconds[number].window].mean(axis=0) for number in usable]
    features = arithmetic.nearest_all(np.array(means).reshape(-1, own.shape[1]))
    if method == "net":
        features[:, -MEASURES:] = 0
    hidden, scores = net.classify(features, model, arithmetic)

    score_of = dict(zip(usable, scores.tolist(), strict=True))
    amplitudes = front.seconds.amplitude_uv.tolist()
    evidence = Evidence(arithmetic, description.thresholds)
    advisor = Advisor(method, measures, amplitudes, arithmetic, evidence, asystole_uv)
    rates = heart_rates(front, [bool(second.noise) for second in seconds], arithmetic, asystole_uv)
    mostly_invalid = front.seconds.invalid > SAMPLE_RATE_HZ / 2
    off = (mostly_invalid & np.array(checks.lead_is_off(samples, SAMPLE_RATE_HZ), bool)).tolist()
    states, given, comparisons = [], {}, {}
    for number, (second, end) in enumerate(zip(seconds, ends.tolist(), strict=True)):
        advisor.wave_rate = wave_rates[number]
        if advisor.step(second, score_of.get(number, 0), rates[number], off[number]):
            given[end] = advisor.advice
        states.append((advisor.evidence.total, *advisor.advice))
        comparisons[end] = advisor.comparisons()
    advisor.wave_rate = wave_rates[-1]

    slow_states = np.column_stack([hum, autocorrelation[slow_taken]])
    advised = Trace.of_rows(ends, states, 1 + len(RESULT_FIELDS))
    stages = {
        "checks": front.stages["checks"],
        "pacing": Trace.of_signal(cleaned),
        **front.stages,
        "leveller": inputs,
        **({} if envelope is None else {"envelope": envelope}),
        **{f"conv{number}": layer for number, layer in enumerate(layers, 1)},
        "measures": Trace(ends, measures),
        "window": Trace(ends[usable], features),
        "classifier": Trace(ends[usable], np.column_stack([hidden, scores])),
        "advisor": Trace(ends, np.hstack([advised.values, slow_states])),
    }
    results = Trace.of_rows(list(given), list(given.values()), len(RESULT_FIELDS))
    return Run(stages, results, advisor.conclude(), comparisons)
