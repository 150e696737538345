import threading
from pathlib import Path

import numpy as np
import pytest

from core.signals import RULES, sine
from shockable.errors import ShockableError
from shockable.methods.core import CoreDetector
from shockable.methods.detector import Advice
from shockable.methods.registry import DEFAULT_METHOD, METHODS, is_learned, load_detector
from shockable.records import synthetic
from shockable_bindings import core
from shockable_bindings._core import ffi, lib


def test_a_row_is_laid_out_as_in_c():
    assert core.ROW.itemsize == ffi.sizeof("batch_row")
    for name in core.ROW.names[1:]:
        assert core.ROW.fields[name][1] == ffi.offsetof("batch_row", "result", name)


def test_c_and_python_have_the_same_default():
    assert lib.shk_default_config().method == core.METHODS[DEFAULT_METHOD]


def test_output_that_outgrows_its_buffer_is_whole(monkeypatch):
    samples = synthetic.fibrillation(75)
    rows, (_, values) = RULES.monitor([samples]), RULES.start().trace(samples, "notch")
    monkeypatch.setattr(core, "_ROWS_A_CALL", 2)
    monkeypatch.setattr(core, "_VALUES_A_CALL", 1000)
    assert RULES.monitor([samples]).tobytes() == rows.tobytes()
    assert np.array_equal(RULES.start().trace(samples, "notch")[1], values)


def test_strided_and_empty_arrays():
    strips = np.stack([synthetic.sinus(10), synthetic.vt(10)], axis=1).T
    assert RULES.answer_strips(strips)["advice"].tolist() == [Advice.NO_SHOCK, Advice.SHOCK]
    assert len(RULES.answer_strips(strips[:0])) == len(RULES.monitor([])) == 0
    assert RULES.answer_strips(strips[:, :0])["advice"].tolist() == [Advice.NO_ANSWER] * 2


def test_floats_are_refused_not_misread():
    with pytest.raises(TypeError, match="int16"):
        RULES.monitor([np.zeros(2500)])


def test_python_runs_while_the_core_does():
    """Sees the core's rows half written, which no thread could if the call held the GIL."""
    samples = np.tile(sine(5, 1000), 8000)
    rows = np.zeros(8000, core.ROW)
    arrays = (
        ffi.from_buffer("int16_t[]", samples),
        len(samples),
        ffi.from_buffer("batch_row[]", rows),
    )
    worker = threading.Thread(
        target=lib.batch_monitor, args=(RULES.start()._detector, *arrays, 8000)
    )
    ends, seen_half_done = rows["end"], False
    worker.start()
    while worker.is_alive():
        seen_half_done |= bool(ends[0] and not ends[-1])
    assert seen_half_done


@pytest.mark.parametrize("rails_uv", [(5, 5), (9, -9), (-40000, 0)])
def test_bad_rails_are_refused(rails_uv):
    with pytest.raises(ShockableError, match="rails"):
        CoreDetector("rules").monitor([], rails_uv)


def test_the_registry_says_what_is_wrong():
    with pytest.raises(ShockableError, match=f"choose from {METHODS[0]}"):
        load_detector("guess")
    with pytest.raises(ShockableError, match="50 or 60"):
        load_detector("rules", mains_hz=55)
    with pytest.raises(ShockableError, match="takes no model"):
        load_detector("rules", model=Path("mine.shkm"))
    assert not is_learned("rules")
