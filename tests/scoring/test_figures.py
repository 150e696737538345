from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats
from scipy.stats import binom

from scoring.synthetic_records import always, in_memory, results, tone
from shockable.errors import ShockableError
from shockable.methods.detector import Advice
from shockable.report.tables import headline_name
from shockable.scoring import curves
from shockable.scoring.classes import StripClass
from shockable.scoring.evaluation import score
from shockable.scoring.outcomes import OUTCOME
from shockable.scoring.rhythm import Rhythm
from shockable.scoring.statistics import Accuracy, exact_lower_limit, least_patients, lower_limit

# Two sinus strips, a transition, and two of coarse fibrillation.
ARREST = [(Rhythm.SINUS, 25), (Rhythm.FIBRILLATION, 25)]


def arrest(name, **fields):
    return in_memory([tone(50, 5)], ARREST, name, **fields)


def counts(accuracy):
    return astuple(accuracy)[:4]


def test_the_four_way_table():
    shockable = np.array([True] * 4 + [False] * 10)
    shocked = np.array([True] * 3 + [False] + [True] * 2 + [False] * 8)
    assert astuple(Accuracy.of(shockable, shocked)) == (3, 1, 8, 2, 75, 80, 60, 20)


@pytest.mark.parametrize("advice", [Advice.NOISE, Advice.ASYSTOLE, Advice.NO_ANSWER])
def test_only_shock_is_a_shock(advice):
    figures = score([arrest("a")], lambda _fold: always(advice))
    assert counts(figures.headline) == (0, 2, 2, 0)
    assert counts(figures.nothing_excluded) == (0, 3, 2, 0)
    answered = advice != Advice.NO_ANSWER
    assert figures.time_to_decision["all"].median_s == (3 if answered else None)
    assert figures.unanswered == (0 if answered else 5)


def test_each_record_meets_the_detector_of_its_fold():
    by_fold = {0: Advice.SHOCK, 3: Advice.NO_SHOCK, None: Advice.SHOCK}
    records = [arrest("a", fold=3), arrest("b", fold=0), arrest("c")]
    figures = score(records, lambda fold: always(by_fold[fold]))
    assert [each.accuracy.sensitivity for each in figures.records] == [0, 100, 100]


@pytest.mark.parametrize(
    ("databases", "headline"),
    [
        (["mitdb", "cudb", "ward", "vfdb"], ["cudb", "vfdb"]),
        (["mitdb", "ward"], ["ward"]),
        (["mitdb"], ["mitdb"]),
    ],
)
def test_the_headline_keeps_mitdb_apart(databases, headline):
    records = [arrest(name, database=name) for name in databases]
    figures = score(records, lambda _fold: always(Advice.SHOCK))
    assert figures.headline_databases == headline
    assert figures.headline.shockable == 2 * len(headline)
    assert figures.aha[0].strips == 2 * len(databases)


@pytest.mark.parametrize(("count", "name"), [(21, "part of vfdb"), (22, "vfdb")])
def test_part_of_a_database_is_not_passed_off_as_the_whole(count, name):
    records = [arrest(f"r{number}", database="vfdb") for number in range(count)]
    assert headline_name(score(records, lambda _fold: always(Advice.SHOCK))) == name


def test_the_aha_table_counts_patients_and_needs_more_than_the_goal():
    records = [arrest(f"r{n}", patient=f"p{n // 2}", fold=int(n > 0)) for n in range(10)]
    figures = score(records, lambda fold: always(Advice.SHOCK if fold else Advice.NO_SHOCK))
    coarse, rapid = figures.aha[:2]
    assert (coarse.patients, coarse.observed, coarse.passed) == (5, 90, False)
    assert coarse.too_few_patients
    assert (rapid.strips, rapid.observed, rapid.passed) == (0, None, None)
    assert {each.name: each.shock_rate for each in figures.report_only}["transition"] == 90


def test_a_window_longer_than_every_record_is_refused():
    with pytest.raises(ShockableError, match="no record lasts 60 s"):
        score([arrest("a")], lambda _fold: always(Advice.SHOCK), 60)


def test_the_bootstrap_draws_patients_not_strips():
    patients = np.repeat(np.arange(20), 100)
    one_patient_wrong, all_a_little_wrong = patients != 0, np.arange(2000) % 20 != 0
    drawn = stats.binom(20, 1 / 20).ppf(0.9)
    assert lower_limit(one_patient_wrong, patients) == pytest.approx(100 - 5 * drawn)
    assert lower_limit(all_a_little_wrong, patients) == pytest.approx(95)
    assert lower_limit(all_a_little_wrong, patients * 0) is None


@pytest.mark.parametrize("goal", [75, 90, 95, 99])
def test_the_least_patients_agree_with_the_exact_binomial_limit(goal):
    def limit(patients):
        return (
            100 * stats.binomtest(patients, patients, alternative="greater").proportion_ci(0.9).low
        )

    assert limit(least_patients(goal) - 1) < goal < limit(least_patients(goal))


def scored_outcomes(shockable, scores):
    outcomes = np.zeros(len(scores), OUTCOME)
    outcomes["strip_class"] = np.where(shockable, StripClass.COARSE_VF, StripClass.SINUS)
    outcomes["result"] = results([0] * len(scores), np.asarray(scores) > 0, scores)
    return outcomes


def test_the_area_under_the_roc_is_the_mann_whitney_statistic():
    shockable = np.arange(300) < 100
    scores = np.round(np.random.default_rng(0).normal(shockable - 0.5), 1)
    pairs_in_order = stats.mannwhitneyu(scores[:100], scores[100:]).statistic
    area = curves.roc(scored_outcomes(shockable, scores)).area
    assert area == pytest.approx(100 * pairs_in_order / (100 * 200))


def test_no_threshold_undoes_a_check_and_no_score_gives_no_curve():
    outcomes = scored_outcomes([True, True, False], [5.0, 4.0, -1.0])
    outcomes["result"]["advice"][0] = Advice.NOISE
    assert curves.roc(outcomes) == curves.Roc([0, 0, 100, 100], [0, 50, 50, 100], 50)
    assert curves.roc(scored_outcomes([True, False], [np.nan, np.nan])) is None


@pytest.mark.parametrize(("right", "count"), [(1, 1), (22, 22), (118, 122), (2990, 3000)])
def test_at_the_exact_limit_so_good_a_result_has_one_chance_in_ten(right, count):
    assert binom.sf(right - 1, count, exact_lower_limit(right, count) / 100) == pytest.approx(0.1)
