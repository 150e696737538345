import dataclasses

import numpy as np
import pytest
from matplotlib.figure import Figure

import shockable
from shockable.records import synthetic


@pytest.fixture
def draw(tmp_path, monkeypatch):
    """The axes that `save_plot` makes for microvolts that arrive in uneven blocks."""

    def draw(microvolts, **fields):
        whole = shockable.Signal.from_microvolts(microvolts)
        blocks = np.array_split(whole.samples(), 37)
        signal = dataclasses.replace(whole, blocks=lambda: iter(blocks), start_s=100, **fields)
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


def test_compressions_and_delivered_shocks_are_drawn_at_their_times(draw):
    overview, *close_ups = draw(
        synthetic.fibrillation(40), compressions=((110, 120),), shocks_s=(5, 130)
    )
    assert overview.collections[-1].get_paths()[0].get_extents().intervalx.tolist() == [110, 120]
    assert [list(line.get_xdata()) for line in overview.lines[1:]] == [[130, 130]]
    assert "compressions" in [axes.get_title("left") for axes in close_ups]


def test_a_name_that_the_font_lacks_draws_one_warning(draw):
    with pytest.warns() as caught:
        draw(synthetic.sinus(10), name="心電図")
    assert [each.category for each in caught] == [shockable.ShockableWarning]
