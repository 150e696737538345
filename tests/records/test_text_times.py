"""The rate and the gaps, from time columns as recorders write them."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from records.recordings import assert_clean, assert_gap, read, refusal, save, strict, table
from shockable.errors import ShockableWarning
from shockable.records.signal import INVALID

pytestmark = strict
JITTER = np.random.default_rng(0).normal(size=40_000)


def clock(pattern, start=datetime(2024, 1, 31, 23, 59, 53)):
    return lambda t: (start + timedelta(seconds=t)).strftime(pattern)


def stamped(name, stamp, fs=250, keep=lambda t: True):
    header, *rows = table(f"{name};ecg (mV)", lambda t, mv, **_: f"{stamp(t)};{mv:.4f}", fs)
    return [header, *(row for i, row in enumerate(rows) if keep(i / fs))]


SPELLINGS = {
    "Zeit (s)": lambda t: f"{t:.4f}".replace(".", ","),
    "Time (ms)": lambda t: round(t * 1e3),
    "t_us": lambda t: round(t * 1e6),
    "Time [min]": lambda t: t / 60,
    "millis": lambda t: round(t * 1e3) + 5123,
    "temps": lambda t: t - 5,
    "time": lambda t: round(t * 1e3),
    "unix time": lambda t: f"{1.7e9 + t:.3f}",
    "timestamp": lambda t: 1_700_000_000_000 + round(t * 1e3),
    "sensor timestamp [ns]": lambda t: 599_616_000_000_000_000 + round(t * 1e9),
    "spreadsheet time": lambda t: f"{45000 + t / 86400:.10f}",
    "iso": clock("%Y-%m-%dT%H:%M:%S.%fZ"),
    "iso with a zone": clock("%Y-%m-%d %H:%M:%S.%f+01:00"),
    "german date": clock("%d.%m.%Y %H:%M:%S,%f"),
    "american date": clock("%m/%d/%Y %I:%M:%S.%f %p"),
    "ambiguous date": clock("%d/%m/%y %H:%M:%S.%f", datetime(2024, 2, 1, 23, 59, 53)),
    "month name": clock("%d-%b-%Y %H:%M:%S.%f"),
    "date last": clock("[%H:%M:%S.%f %d/%m/%Y]"),
    "clock over midnight": clock("%H:%M:%S.%f"),
    "colon before the fraction": clock("%H:%M:%S:%f"),
    "minutes over the hour": clock("%M:%S.%f"),
    "whole seconds": clock("%H:%M:%S"),
    "timedelta": lambda t: f"0 days {timedelta(seconds=t)}",
    "end of summer time": lambda t: clock(
        "%Y-%m-%dT02:%M:%S.%f" + ("+02:00" if t < 7 else "+01:00")
    )(t).replace("02-01", "01-31"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_time_spellings(tmp_path, name):
    assert_clean(read(save(tmp_path, stamped(name, SPELLINGS[name]))))


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_jump_in_time_is_an_invalid_stretch(tmp_path, name):
    lines = stamped(name, SPELLINGS[name], keep=lambda t: not 6 <= t < 9)
    assert_gap(read(save(tmp_path, lines)), 6, 9)


@pytest.mark.parametrize("delimiter", [",", " "])
def test_the_date_in_a_column_of_its_own(tmp_path, delimiter):
    stamp = clock(f"%Y-%m-%d{delimiter}%H:%M:%S.%f{delimiter}")
    lines = table(f"Date{delimiter}Time{delimiter}ECG_mV", lambda t, mv, **_: f"{stamp(t)}{mv:.4f}")
    assert_clean(read(save(tmp_path, lines)))


@pytest.mark.parametrize(
    ("fs", "digits"),
    [
        (360, 3),
        (360, 2),
        (128, 2),
        (256, 3),
        (750, 3),
        (976.5625, 3),
        (2000, 3),
        (512, 1),
        (130, 3),
    ],
)
def test_rounded_times_are_no_gaps(tmp_path, fs, digits):
    signal = read(save(tmp_path, stamped("time (s)", lambda t: f"{t:.{digits}f}", fs)))
    assert signal.file_rate_hz == pytest.approx(fs, rel=1e-5)
    assert_clean(signal, 8)


UNEVEN = {
    "jitter": lambda t: t + 0.0005 * JITTER[round(t * 250)],
    "jitter that goes back": lambda t: t + 0.004 * JITTER[round(t * 250)],
    "packets": lambda t: round(t * 250) // 20 * 0.08 + round(t * 250) % 20 * 1e-5,
    "slowly printed packets": lambda t: round(t * 250) // 50 * 0.2 + round(t * 250) % 50 * 1e-3,
    "one stall": lambda t: 4.3 if 4 < t < 4.3 else t,
    "six digits": lambda t: f"{995 + t:g}",
    "a time once a second": lambda t: "" if round(t * 250) % 250 else t,
}


@pytest.mark.parametrize("name", UNEVEN)
def test_uneven_stamps_on_even_samples(tmp_path, name):
    assert_clean(read(save(tmp_path, stamped("time (s)", UNEVEN[name]))))


@pytest.mark.parametrize("name", ["jitter", "jitter that goes back", "packets"])
def test_a_gap_among_uneven_stamps(tmp_path, name):
    lines = stamped("time (s)", UNEVEN[name], keep=lambda t: not 4 <= t < 6)
    assert_gap(read(save(tmp_path, lines)), 4, 6)


def test_each_dropped_row_is_one_invalid_sample(tmp_path):
    dropped = [7, 400, 402, 403, 3000, 4990]
    for name, stamp in (("time", lambda t: t), ("index", lambda t: round(t * 250))):
        lines = stamped(name, stamp, keep=lambda t: round(t * 250) not in dropped)
        samples = read(save(tmp_path, lines), fs=250).samples()
        assert np.flatnonzero(samples == INVALID).tolist() == dropped


def test_a_gap_at_another_rate(tmp_path):
    lines = stamped("time", lambda t: f"{t:.3f}", 360, lambda t: not 4 <= t < 6)
    assert_gap(read(save(tmp_path, lines)), 4, 6, within_uv=4, slack=1)


def test_a_clock_that_is_set_back_leaves_an_invalid_stretch(tmp_path):
    path = save(tmp_path, stamped("time (s)", lambda t: f"{t % 10:.3f}"))
    with pytest.warns(ShockableWarning, match="goes back"):
        samples = read(path).samples()
    assert np.flatnonzero(samples == INVALID).tolist() == list(range(2500, 2750))


@pytest.mark.parametrize("stamp", [lambda t: -t, lambda t: 0], ids=["falling", "constant"])
def test_times_without_one_rate_need_the_flag(tmp_path, stamp):
    path = save(tmp_path, stamped("time (s)", stamp))
    assert "--fs" in refusal(path)
    with pytest.warns(ShockableWarning, match="250 Hz"):
        assert_clean(read(path, fs=250))


def test_a_wrong_time_unit_needs_the_flag(tmp_path):
    path = save(tmp_path, stamped("time (s)", lambda t: round(t * 1000)))
    assert "0.25 Hz" in refusal(path)
    with pytest.warns(ShockableWarning, match="0.25 Hz"):
        assert_clean(read(path, fs=250))


def test_a_title_that_contradicts_the_times(tmp_path):
    path = save(tmp_path, ["# Sample rate: 500 Hz", *table()])
    assert "says 500 Hz and its times say 250 Hz" in refusal(path)
    assert_clean(read(path, fs=250))


def test_a_jump_of_years_is_refused(tmp_path):
    path = save(tmp_path, stamped("time (s)", lambda t: t + 1.7e9 * (t > 5)))
    assert "days" in refusal(path)
