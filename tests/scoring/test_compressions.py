from dataclasses import replace

import numpy as np
import pytest

from scoring.synthetic_records import results
from shockable.databases.graz import LabelledSpan
from shockable.errors import ShockableError
from shockable.methods.detector import Advice
from shockable.records.signal import Signal
from shockable.scoring.compressions import span_figures

SIGNAL = replace(Signal.from_microvolts(np.zeros(30 * 250)), start_s=100.5)
# On the device's clock, shock advice stands from 104.5 s to 110.5 s.
ADVICE = results([4 * 250, 10 * 250], [Advice.SHOCK, Advice.NO_SHOCK])


@pytest.mark.parametrize(("first_s", "expected"), [(None, (20, 6)), (108, (13, 3))])
def test_seconds_go_by_the_devices_clock_and_the_advice_that_stands(first_s, expected):
    figures = span_figures(LabelledSpan("span", "file", first_s, 120), SIGNAL, ADVICE)
    assert (figures.seconds, figures.shock_seconds) == expected


@pytest.mark.parametrize("times", [(90, 110), (110, 140)])
def test_a_span_outside_the_recording_is_refused(times):
    with pytest.raises(ShockableError, match="does not cover"):
        span_figures(LabelledSpan("span", "file", *times), SIGNAL, ADVICE)
