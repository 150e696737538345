"""Accuracy on the real databases: the published figures exactly, and floors for quality.

The floors lie well under what seeds of the recipe give, so that only a worse recipe fails them.
The goals that the shipped models meet are held by the published figures.
"""

import re
from functools import cache
from pathlib import Path

import pytest

import shockable

PAGE = Path(__file__).resolve().parents[2] / "docs" / "results.md"
STALE = "run `make figures`"
AHA_SLACK = 1  # points under a goal


@cache
def evaluated(physionet, method, databases=("cudb", "vfdb", "mitdb"), window_s=10):
    return shockable.evaluate([physionet / name for name in databases], method, window_s=window_s)


def short_strips(physionet):
    return evaluated(physionet, "advisor", ("cudb", "vfdb"), 4).headline


def by_database(evaluation):
    return {each.database: each.accuracy for each in evaluation.databases}


def published(figure, column):
    """A column of one of the page's tables: the numbers in each cell, by the row's first cell."""
    marked = re.search(rf"(?s)<!-- figure: {figure} -->(.*?)<!-- end -->", PAGE.read_text("utf-8"))
    lines = [line.strip("| ").split(" | ") for line in marked[1].strip().splitlines()]
    assert lines, STALE
    place = lines[0].index(column)
    return {row[0]: re.findall(r"\d+(?:\.\d+)?", row[place]) for row in lines[2:]}


def as_printed(*values):
    return [f"{value:.2f}" for value in values]


def both(accuracy):
    return as_printed(accuracy.sensitivity, accuracy.specificity)


@pytest.mark.parametrize("method", ["advisor", "rules"])
def test_the_published_accuracy_is_that_of_the_shipped_models(physionet, method):
    result, rows = evaluated(physionet, method), published("accuracy", f"`{method}`")
    assert rows["**Headline**: CUDB and VFDB"] == both(result.headline), STALE
    assert rows["The same, nothing excluded"] == both(result.headline_nothing_excluded), STALE
    for name, accuracy in by_database(result).items():
        assert rows[name.upper()] == both(accuracy), STALE
    goals = {row.name: as_printed(row.observed, row.lower_limit) for row in result.aha}
    assert published("aha", f"`{method}`") == goals, STALE


def test_the_published_speed_is_that_of_the_shipped_models(physionet):
    assert published("accuracy", "`advisor`")["The same, 4 s strips"] == both(
        short_strips(physionet)
    ), STALE
    times = evaluated(physionet, "advisor").time_to_decision
    medians = {name: [f"{each.median_s:.0f}"] for name, each in times.items()}
    assert published("time", "Median") == medians, STALE


@pytest.mark.parametrize(
    ("database", "sensitivity", "specificity"), [("vfdb", 93, 93), ("cudb", 81, 84)]
)
def test_floors_of_the_rules(physionet, database, sensitivity, specificity):
    accuracy = by_database(evaluated(physionet, "rules"))[database]
    assert accuracy.sensitivity >= sensitivity and accuracy.specificity >= specificity


def test_floors_of_the_advisor_on_held_out_patients(physionet):
    result = evaluated(physionet, "advisor")
    assert result.setup.held_out == "cross-validated"
    assert result.headline.sensitivity >= 93 and result.headline.specificity >= 98
    assert [row.name for row in result.aha if row.observed < row.goal - AHA_SLACK] == []
    assert by_database(result)["mitdb"].specificity >= 99.5
    for times in result.time_to_decision.values():
        assert times.median_s <= 5 and times.longest_s <= 10


def test_floors_of_the_advisor_on_short_strips(physionet):
    accuracy = short_strips(physionet)
    assert accuracy.sensitivity >= 91.5 and accuracy.specificity >= 97
