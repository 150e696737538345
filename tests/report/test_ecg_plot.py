import dataclasses

import numpy as np
import pytest
from matplotlib.figure import Figure

import shockable
from shockable.records import synthetic


@pytest.fixture
def draw(tmp_path, monkeypatch):
    """The axes that `save_plot` makes for microvolts that arrive in uneven blocks."""

    def draw(microvolts):
        whole = shockable.Signal.from_microvolts(microvolts)
        blocks = np.array_split(whole.samples(), 37)
        signal = dataclasses.replace(whole, blocks=lambda: iter(blocks), start_s=100)
        figures, save = [], Figure.savefig
        monkeypatch.setattr(
            Figure, "savefig", lambda self, *a, **k: (figures.append(self), save(self, *a, **k))
        )
        analyses = shockable.analyze(signal, shockable.AnalysisOptions(window_s=10))
        shockable.save_plot(analyses, tmp_path / "plot.png")
        return figures[0].axes

    return draw


def test_the_advice_lies_over_its_signal_and_no_peak_is_lost(draw):
    microvolts = np.r_[synthetic.sinus(60), synthetic.fibrillation(60)]
    microvolts[4321:4323] = 1400
    overview, sinus, fibrillation = draw(microvolts)
    *_, shock, trace = overview.collections
    assert shock.get_paths()[0].get_extents().intervalx.tolist() == [160, 220]
    time, peak = max(trace.get_paths()[0].vertices, key=lambda vertex: vertex[1])
    assert (time, peak) == (pytest.approx(100 + 4321 / 250, abs=0.04), 1.4)
    assert [axes.get_title("left") for axes in (sinus, fibrillation)] == ["no-shock", "shock"]
    assert np.array_equal(fibrillation.lines[0].get_ydata(), microvolts[25750:26750] / 1000)


def test_a_lead_that_is_off_throughout_is_drawn_as_a_gap(draw):
    overview, close_up = draw(np.full(5000, np.nan))
    assert overview.get_ylim() == (-0.5, 0.5)
    assert np.isnan(close_up.lines[0].get_ydata()).all()
