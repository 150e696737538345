"""Disturbances never draw a shock, and the right advice is back within 10 s of their end."""

from functools import cache

import numpy as np
import pytest

from shockable.methods.detector import Advice
from shockable.methods.registry import CORE_METHODS, load_detector
from shockable.records import synthetic
from shockable.records.signal import to_samples

TRIALS = 40
RAIL_UV = 16_000
RECOVERY = 10 * 250
ADVICE_ON = {
    "sinus": Advice.NO_SHOCK,
    "asystole": Advice.ASYSTOLE,
    "fibrillation": Advice.SHOCK,
}


def _size(random, least_uv, most_uv):
    return random.choice([-1, 1]) * np.exp(random.uniform(np.log(least_uv), np.log(most_uv)))


def _mains(random, hz, length):
    turns = (hz + random.uniform(-0.5, 0.5)) * np.arange(length) / 250 + random.random()
    return _size(random, 50, 10_000) * np.sin(2 * np.pi * turns)


# Each spoils `rest`, the signal from the disturbance's start on, and returns how long it lasts.
def flat_line(rest, length, random):
    rest[:length] = random.choice([0, _size(random, 50, 9000)])
    return length


def flat_line_with_hiss(rest, length, random):
    rest[:length] = random.normal(0, random.uniform(1, 15), length)
    return length


def rail(rest, length, random):
    rest[:length] = random.choice([-RAIL_UV, RAIL_UV])
    return length


def lead_off(rest, length, random):
    rest[:length] = np.nan
    rest[length:] += _size(random, 10, 5000)
    return length


def step(rest, length, random):
    rest += _size(random, 100, 12_000)
    return 0


def hum(rest, length, random):
    rest[:length] += _mains(random, 60, length)
    return length


def hum_alone(rest, length, random):
    rest[:length] = _mains(random, 60, length)
    return length


def hum_of_the_other_mains(rest, length, random):
    rest[:length] += _mains(random, 50, length)
    return length


def defibrillation(rest, length, random):
    """A biphasic pulse, and then electrodes that depolarise from far beyond the rail."""
    decay, height = 250 * random.uniform(0.05, 0.5), _size(random, 2e4, 3e5)
    rest += height * np.exp(-np.arange(len(rest)) / decay)
    rest[:2] = -height * 100
    return int(decay * np.log(abs(height) / 1000))


DISTURBANCES = (
    flat_line,
    flat_line_with_hiss,
    rail,
    lead_off,
    step,
    hum,
    hum_alone,
    hum_of_the_other_mains,
    defibrillation,
)


@cache
def _rhythm(name, seed):
    return getattr(synthetic, name)(60, seed)


def trials(method, disturbance, before, after):
    """For each seed: the results, and the sample on which the disturbance ended."""
    detector = load_detector(method)
    for seed in range(TRIALS):
        random = np.random.default_rng(seed)
        start = int(random.integers(3000)) * (seed % 4 > 0)
        signal = (
            np.append(_rhythm(before, seed % 8)[:start], _rhythm(after, seed % 8)[start:]) * 1.0
        )
        end = start + disturbance(signal[start:], int(random.integers(50, 5000)), random)
        samples = to_samples(signal.clip(-RAIL_UV, RAIL_UV))
        yield seed, detector.monitor([samples], (-RAIL_UV, RAIL_UV)), end


def is_back_in_time(method, results, end, advice):
    """The rules advise on fixed epochs and `net` on ten whole seconds, all of them clean."""
    grid = {"rules": RECOVERY, "net": 250}.get(method, 1)
    deadline = -(-(end + RECOVERY) // grid) * grid
    in_force = np.searchsorted(results["end"], deadline, side="right") - 1
    return in_force >= 0 and (results["advice"][in_force:] == advice).all()


@pytest.mark.parametrize("rhythm", ["sinus", "asystole"])
@pytest.mark.parametrize("disturbance", DISTURBANCES)
@pytest.mark.parametrize("method", CORE_METHODS)
def test_no_shock_and_recovery(method, disturbance, rhythm):
    outcomes = list(trials(method, disturbance, rhythm, rhythm))
    shocked = [seed for seed, results, _ in outcomes if Advice.SHOCK in results["advice"]]
    late = [
        s for s, *outcome in outcomes if not is_back_in_time(method, *outcome, ADVICE_ON[rhythm])
    ]
    assert (shocked, late) == ([], [])


@pytest.mark.parametrize("disturbance", DISTURBANCES)
@pytest.mark.parametrize("method", CORE_METHODS)
def test_fibrillation_is_found_again(method, disturbance):
    outcomes = trials(method, disturbance, "fibrillation", "fibrillation")
    assert [s for s, *each in outcomes if not is_back_in_time(method, *each, Advice.SHOCK)] == []


@pytest.mark.parametrize("after", ["sinus", "asystole"])
@pytest.mark.parametrize("method", CORE_METHODS)
def test_a_shock_that_worked_is_recognised(method, after):
    outcomes = trials(method, defibrillation, "fibrillation", after)
    assert [
        s for s, *each in outcomes if not is_back_in_time(method, *each, ADVICE_ON[after])
    ] == []
