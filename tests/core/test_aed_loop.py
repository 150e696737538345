"""The AED's loop of docs/integration.md, and marks on real resuscitations."""

import re
import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from shockable.methods.marks import Mark, Span
from shockable.records import synthetic
from shockable.records.read import read_signals
from shockable.records.signal import INVALID

CHECKOUT = Path(__file__).resolve().parents[2]
CORE = CHECKOUT / "firmware/core"
ARMING = ["CHARGE", "charging", "press the button"]


@pytest.fixture(scope="module")
def aed(tmp_path_factory):
    """From samples and marks to the seconds and the words of the events."""
    folder = tmp_path_factory.mktemp("aed")
    manual = (CHECKOUT / "docs/integration.md").read_text()
    (folder / "aed.c").write_text(re.findall(r"```c\n(.*?)```", manual, re.DOTALL)[-1])
    strict = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-Werror", f"-I{CORE}/include"]
    sources = ["aed.c", Path(__file__).with_name("c") / "aed_main.c", *CORE.glob("src/*.c")]
    subprocess.run(["cc", *strict, *sources, "-o", "aed"], cwd=folder, check=True)

    def run(samples, spans=()):
        marks = np.zeros_like(samples)
        for start, stop, mark in spans:
            marks[start:stop] = mark
        pairs = np.column_stack([samples, marks]).tobytes()
        done = subprocess.run([folder / "aed"], input=pairs, capture_output=True, check=True)
        events = [line.split(" ", 1) for line in done.stdout.decode().splitlines()]
        return [int(at) / 250 for at, _ in events], [words for _, words in events]

    return run


def spans_of(periods, start_s):
    return [Span(*(max(round((at - start_s) * 250), 0) for at in period)) for period in periods]


def test_a_whole_cycle(aed):
    samples = np.concatenate([synthetic.fibrillation(30), synthetic.sinus(20)])
    samples[1700] = INVALID
    assert aed(samples, [Span(6000, 7500)])[1] == [
        *("analysing", *ARMING, "DELIVER", "start compressions"),
        *("analysis paused", "analysing", "no shock advised"),
    ]


@pytest.mark.parametrize("mark", list(Mark))
def test_a_mark_just_before_the_button_disarms(aed, mark):
    samples = synthetic.fibrillation(16)
    seconds, words = aed(samples)
    button = round(250 * seconds[words.index("DELIVER")])
    seconds, words = aed(samples, [Span(button, 4000, mark)])
    assert words == ["analysing", *ARMING, "DISARM", "analysis paused"]
    assert seconds[-1] == button / 250


def test_a_rhythm_that_ends_while_charging_disarms(aed):
    samples = synthetic.fibrillation(16)
    seconds, words = aed(samples)
    samples[round(250 * seconds[words.index("CHARGE")]) + 1 :] = 0
    words = aed(samples)[1]
    assert "DISARM" in words and "DELIVER" not in words and words[-1] == "no shock advised"


def test_over_the_zoll_case_it_charges_for_fibrillation_and_never_in_compressions(aed, graz):
    pads = read_signals(graz / "ZOLL_test_case.json.bz2")[0]
    seconds, words = aed(pads.samples(), spans_of(pads.compressions, pads.start_s))
    charges = [
        pads.start_s + at for at, word in zip(seconds, words, strict=True) if word == "CHARGE"
    ]
    assert 908 < charges[0] < 918 and "DELIVER" in words
    assert not any(start <= at < stop for at in charges for start, stop in pads.compressions)
    assert all(first != second for first, second in pairwise(words))
