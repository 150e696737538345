import csv
import json
from dataclasses import replace

import pytest

import shockable
from shockable.cli.main import main
from shockable.methods.registry import METHODS
from shockable.report.comparison_table import caption, cells, comparison_verdict
from shockable.scoring.evaluation import evaluate


@pytest.fixture
def records(physionet):
    return [str(physionet / "cudb" / name) for name in ("cu01", "cu03")]


def test_every_method_has_the_figures_that_evaluate_gives(records):
    comparison = shockable.compare(records)
    assert [row.method for row in comparison.methods] == list(METHODS)
    for row in comparison.methods:
        alone = evaluate(records, row.method)
        assert (row.figures.records, row.setup) == (alone.records, alone.setup)
    forest = comparison.methods[METHODS.index("forest")]
    assert [model.fold for model in forest.setup.models] == [0, 2]
    errors = {row.method: row.balanced_error for row in comparison.methods}
    assert set(comparison.better_than("ste")) == {m for m in errors if errors[m] < errors["ste"]}


def test_the_verdict_names_whatever_beats_the_advisor(records):
    comparison = shockable.compare(records[:1], "psr")
    (row,) = comparison.methods

    def judged(**figures):
        rows = [
            replace(
                row, method=name, balanced_error=error, roc=area and replace(row.roc, area=area)
            )
            for name, (error, area) in figures.items()
        ]
        return comparison_verdict(replace(comparison, methods=rows))

    assert judged(advisor=(4, 99), cnn=(3, 98), mlp=(5, 99.5), rules=(2, None)) == (
        "Lower BER than the advisor: rules, cnn. Higher AUC: mlp."
    )
    assert judged(advisor=(4, 99), cnn=(4, 99)).count("none") == 2
    assert judged(advisor=(4, 99)) is judged(cnn=(3, 98), mlp=(5, 99)) is None


def test_the_formats_agree_and_the_plot_is_drawn(records, capsys, tmp_path):
    command = ["compare", *records, "--method", "rules", "--method", "mlp"]
    assert main([*command, "--format", "json"]) == 0
    se = json.loads(capsys.readouterr().out)["methods"][1]["figures"]["headline"]["sensitivity"]
    assert main([*command, "--format", "csv"]) == 0
    rules, mlp = csv.DictReader(capsys.readouterr().out.splitlines())
    assert (rules["auc"], rules["runs_on"], float(mlp["sensitivity"])) == ("", "device", se)
    assert main([*command, "--plot", str(tmp_path / "roc.svg")]) == 0
    assert f"{se:.2f}" in capsys.readouterr().out
    assert "mlp (AUC" in (tmp_path / "roc.svg").read_text()


def test_records_without_a_shockable_strip_leave_blanks(physionet, capsys, tmp_path):
    record = str(physionet / "cudb" / "cu02")
    assert main(["compare", record, "--method", "psr", "--plot", str(tmp_path / "roc.png")]) == 0
    assert capsys.readouterr().out.splitlines()[2].split()[:3] == ["psr", "8", "-"]


def test_strips_too_short_for_a_method_are_pointed_out(records):
    with pytest.warns(shockable.ShockableWarning, match="too short for tci;"):
        comparison = shockable.compare(records, ["cnn", "tci"], window_s=5)
    assert comparison.methods[1].figures.headline.sensitivity == 0
    assert cells(comparison.methods[1])[2:10] == ["-"] * 8
    assert caption(comparison).startswith("part of cudb, strips of 5 s")


def test_a_bad_plot_name_is_refused_before_the_work(capsys):
    assert main(["compare", "absent", "--plot", "roc.txt"]) == 2
    assert "roc.txt" in capsys.readouterr().err
