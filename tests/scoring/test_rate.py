"""The rate beside a shock, on real fibrillation."""

import pytest

from figures.algorithm import share_of_right_rates
from figures.prepared import Prepared
from figures.trial import Trial
from shockable.methods.registry import load_detector
from shockable.scoring.dataset import load_shipped_records
from shockable.scoring.outcomes import answer_records, is_shock

# In percent. It lies under the figures of docs/algorithm.md, as the model chooses the strips.
FLOOR = 80


@pytest.mark.parametrize("database", ["cardially", "cudb"])
def test_it_is_near_the_strongest_line_and_never_a_resting_rate(database, physionet, monkeypatch):
    if database == "cardially" and not (physionet.parent / "arrests" / database).is_dir():
        pytest.skip("cardially is not beside the databases")
    monkeypatch.setenv("SHOCKABLE_DATA", str(physionet))
    records = load_shipped_records([database])
    strips = answer_records(records, lambda _fold: load_detector("rules"))
    trial = Trial(Prepared(records, strips, short_strips=strips[:0]))
    rates = trial.outcomes[is_shock(trial.outcomes)]["result"]["rate_bpm"]
    assert len(rates) > 80 and rates.min() >= 90
    assert share_of_right_rates(trial, database) >= FLOOR
