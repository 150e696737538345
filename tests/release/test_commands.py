"""The release's command lines still run, and give what they gave.

Output may gain keys and columns. Two corrections are allowed for: the rate beside the network's
shock, and a shock advice that ends sooner once the rhythm has changed.
"""

import csv
import json
import re
from pathlib import Path

import pytest
import wfdb

from release.frozen import FIXTURES, write_noise
from release.likeness import assert_holds

MADE_BY = json.loads((FIXTURES / "commands.json").read_text())
INTERFACE = json.loads((FIXTURES / "interface.json").read_text())
PUBLISHED = [path.stem for path in sorted(FIXTURES.glob("models/*.npz"))]
FREE = ("shockable", "held_out_note", "host_ms_per_strip", "written")
RHYTHM_CHANGES_S = 20


@pytest.fixture
def rerun(command):
    """Today's JSON and the release's, from the same command."""

    def run(name):
        released = json.loads((FIXTURES / "outputs" / name).read_text())
        return json.loads(command(MADE_BY[f"outputs/{name}"])), released

    return run


def without_shock_rates(rows):
    return [row | {"rate_bpm": 0} if row["advice"] == "shock" else row for row in rows]


@pytest.mark.parametrize("name", ["advisor", "net", "strips"])
def test_a_format_1_model_keeps_its_score_for_each_second(rerun, name):
    now, released = rerun(f"analyze-{name}.json")
    for output in (now, released):
        output["rows"] = without_shock_rates(output["rows"])
    assert_holds(now, released, FREE)


def test_a_shock_advice_starts_as_it_did_and_ends_no_later(rerun):
    outputs = rerun("analyze-changing.json")
    for lead in outputs[1]["leads"]:
        now, released = (
            without_shock_rates(row for row in output["rows"] if row["record"] == lead["record"])
            for output in outputs
        )
        before = [[r for r in rows if r["end_s"] <= RHYTHM_CHANGES_S] for rows in (now, released)]
        assert_holds(*before)
        shocks = [{r["end_s"] for r in rows if r["advice"] == "shock"} for rows in (now, released)]
        assert shocks[0] <= shocks[1]
        assert_holds(now[-1], {key: released[-1][key] for key in ("end_s", "advice", "reason")})


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_published_methods_model_keeps_its_scores(rerun, name):
    assert_holds(*rerun(f"analyze-{name}.json"), FREE, tolerance=1e-4)


@pytest.mark.parametrize("name", ["analyze-rules.json", "evaluate.json", "compare.json"])
def test_json_keeps_its_keys_and_figures(rerun, name):
    assert_holds(*rerun(name), FREE)


def test_the_json_of_verify_keeps_its_keys(rerun):
    assert_holds(*rerun("verify.json"), free=["stages"])


def test_the_json_of_bench_keeps_its_shape(rerun):
    now, released = rerun("bench.json")
    costs = [key for key in released[0] if "bytes" in key or "instructions" in key]
    assert_holds(now, released, free=costs)


def test_a_report_takes_stored_checks_and_keeps_its_keys(command):
    write_noise(Path("nstdb"))
    command(MADE_BY["outputs/report.json"])  # in place of the release's, which it must recognise
    now, released = (
        json.loads((folder / "outputs/report.json").read_text()) for folder in (Path(), FIXTURES)
    )
    assert now["written"] != released["written"]
    assert_holds(now, released, [*FREE, "stress", "files", "cautions"])


@pytest.mark.parametrize("name", ["analyze", "evaluate", "compare", "verify"])
def test_csv_keeps_its_columns(command, name):
    printed = command(MADE_BY[f"outputs/{name}.csv"])
    now, released = (
        list(csv.DictReader(text.splitlines()))
        for text in (printed, Path(f"outputs/{name}.csv").read_text())
    )
    if name == "evaluate":
        lost = [row for row in released if row not in now]
        assert all({row["section"], row["figure"]} & set(FREE) for row in lost), lost
    else:
        assert_holds(now, released, [*FREE, "detail"])


def test_an_annotation_file_is_recognised_and_written_as_it_was(command):
    command(MADE_BY["changing/to_sinus.shk"])
    now, released = (wfdb.rdann(str(f / "changing/to_sinus"), "shk") for f in (Path(), FIXTURES))
    for field in ("sample", "symbol", "chan", "aux_note"):
        assert list(getattr(now, field)) == list(getattr(released, field))


@pytest.mark.parametrize("name", INTERFACE["flags"])
def test_a_command_keeps_its_flags(command, name):
    words = re.findall(r"[\w-]+", command(f"shockable {name} --help"))
    assert set(INTERFACE["flags"][name]) <= set(words)
