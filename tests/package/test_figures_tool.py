"""`make figures`, and how the tools end."""

import importlib
import runpy
import sys
from types import SimpleNamespace

import pytest

from figures import runner, targets

PAGE = """It takes <!-- figure: time -->1<!-- end --> s.

<!-- figure: table -->
old
<!-- end -->
"""


@pytest.fixture
def manual(tmp_path, monkeypatch):
    (tmp_path / "docs").mkdir()
    (tmp_path / "README.md").write_text("No figures.")
    (tmp_path / "docs/a-page.md").write_text(PAGE)
    made = {"time": "2", "table": "new"}
    module = SimpleNamespace(figures=made.copy, made=made, TIMINGS={"time"})
    monkeypatch.setitem(sys.modules, "figures.a_page", module)
    return module


def test_a_check_fails_and_writes_nothing_until_the_page_is_remade(manual, tmp_path, capsys):
    page = tmp_path / "docs/a-page.md"
    assert runner.main(["--check"], tmp_path) == 1
    assert page.read_text() == PAGE and "+new" in capsys.readouterr().out
    assert runner.main(["a-page"], tmp_path) == 0
    assert page.read_text() == PAGE.replace("old", "new").replace(">1<", ">2<")
    manual.made["time"] = "3"
    assert runner.main(["--check"], tmp_path) == 0


def test_an_empty_block_keeps_its_markers_on_their_own_lines(manual, tmp_path):
    (tmp_path / "docs/a-page.md").write_text(PAGE.replace("old\n", ""))
    assert runner.main([], tmp_path) == 0
    assert "-->\nnew\n<!-- end -->" in (tmp_path / "docs/a-page.md").read_text()


def test_a_figure_that_nothing_makes_is_an_error_unless_it_is_slow(manual, tmp_path, capsys):
    del manual.made["table"]
    assert runner.main([], tmp_path) == 2
    assert "table" in capsys.readouterr().err
    manual.SLOW, manual.slow_figures = {"table"}, lambda: {"table": "at last"}
    assert runner.main(["--check"], tmp_path) == 0
    assert runner.main(["--check", "--slow"], tmp_path) == 1


@pytest.mark.parametrize("page", runner.pages())
def test_each_page_with_figures_has_its_module(page):
    assert callable(importlib.import_module(f"figures.{page.replace('-', '_')}").figures)


def test_the_spread_over_seeds():
    assert targets.spread([3, 8, 4]) == ["5.00", "3–8"]
    assert targets.spread([95.0, None]) == ["-", "-"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("figures/__main__.py --check results", "shockable fetch cudb"),
        ("score_models.py", "shockable fetch cudb"),
        ("list_seen_records.py", "Mendeley"),
        ("benchmark_core.py", "shockable fetch cudb"),
        ("benchmark_day.py", "shockable fetch cudb"),
        ("reproduce_papers.py mlp", "shockable fetch cudb"),
        ("train_published.py", "shockable fetch cudb"),
        ("train_published.py --plain", "--out"),
    ],
)
def test_a_tool_without_its_database_says_so(command, cause, tmp_path, monkeypatch, capsys):
    script, *words = command.split()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.delenv("SHOCKABLE_DATA", raising=False)
    monkeypatch.setattr(sys, "argv", [script, *words])
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr("warnings.formatwarning", None)
    with pytest.raises(SystemExit) as ending:
        runpy.run_path(str(runner.ROOT / "tools" / script), run_name="__main__")
    assert ending.value.code == 2
    assert cause in capsys.readouterr().err
