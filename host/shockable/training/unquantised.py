"""The advice of the floating-point network, to measure what quantisation costs."""

import numpy as np
from numpy.typing import NDArray

from shockable.methods.detector import Advice
from shockable.methods.model_description import Thresholds
from shockable.records.signal import SAMPLE_RATE_HZ, Rails, Samples
from shockable.reference.advisor import Advisor, judge_seconds
from shockable.reference.arithmetic import IDEAL
from shockable.reference.evidence import Evidence
from shockable.reference.front import Seconds
from shockable.reference.net import SCORE_ONE
from shockable.training.front_end import front_end
from shockable.training.network import Network, float_scores
from shockable_bindings.core import Core


def shocks(
    network: Network, thresholds: Thresholds, method: str, strips: Samples, rails_uv: Rails
) -> NDArray[np.bool_]:
    """Whether each strip of whole seconds gets a shock. All but the network is as in the core."""
    length = strips.shape[1] // SAMPLE_RATE_HZ
    fields = len(Seconds._fields)
    traced, _ = Core(method, 60, rails_uv).trace_strips(
        strips, ("counts", length * fields), ("measures", 0)
    )
    summaries = [Seconds(*each.T) for each in traced.reshape(-1, length, fields).astype(float)]
    judged = [judge_seconds(summary) for summary in summaries]
    windows = np.zeros((len(strips), length, length), np.float32)
    for window, seconds in zip(windows, judged, strict=True):
        for row, second in zip(window, seconds, strict=True):
            row[second.window] = 1
    inputs = front_end(strips)
    scores = float_scores(network, inputs, windows)[int(method == "net")] * SCORE_ONE
    scores += thresholds.bias

    def is_shock(strip: int) -> bool:
        amplitudes = summaries[strip].amplitude_uv.tolist()
        evidence = Evidence(IDEAL, thresholds)
        advisor = Advisor(method, inputs.measures[strip].astype(float), amplitudes, IDEAL, evidence)
        for second, score in zip(judged[strip], scores[strip].tolist(), strict=True):
            if advisor.step(second, score):
                return advisor.advice[0] == Advice.SHOCK
        conclusion = advisor.conclude()
        return conclusion is not None and conclusion[0] == Advice.SHOCK

    return np.array([is_shock(strip) for strip in range(len(strips))], np.bool_)
