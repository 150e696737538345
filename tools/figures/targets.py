"""The few figures that decide between models, and their spread over seeds."""

import json
import statistics
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from figures.trial import Trial
from shockable.databases.folds import FOLDS
from shockable.databases.graz import ASYSTOLE_UNDER_COMPRESSIONS
from shockable.files import atomic_write
from shockable.scoring.figures import HEADLINE_DATABASES
from shockable.scoring.statistics import Accuracy

SEEDS_FILE = Path(__file__).with_name("seeds.json")

Values = dict[str, float | None]


@dataclass(frozen=True)
class Scores:
    """The figures of one set of six models."""

    models: list[str]
    """The SHA-256 of each fold's model, and then of the final one."""
    targets: Values
    goals: Values
    stress: Values


def model_hashes(trial: Trial) -> list[str]:
    return [str(trial.detector(fold).model_hash) for fold in (*FOLDS, None)]


def score(trial: Trial, *, stress: bool) -> Scores:
    return Scores(
        model_hashes(trial), _targets(trial), _goals(trial), _stress(trial) if stress else {}
    )


def store(scores: Sequence[Scores], file: Path = SEEDS_FILE) -> None:
    with atomic_write(file) as temporary:
        temporary.write_text(as_json(scores) + "\n", "utf-8")


def as_json(scores: Sequence[Scores]) -> str:
    return json.dumps([asdict(each) for each in scores], indent=1)


def stored(file: Path = SEEDS_FILE) -> list[Scores]:
    return [Scores(**each) for each in json.loads(file.read_text("utf-8"))]


def of_other_seeds(trial: Trial) -> list[Scores]:
    """Their models are not shipped, so their figures are stored, after those of the trial's."""
    kept = stored() if SEEDS_FILE.exists() else []
    return kept[1:] if kept and kept[0].models == model_hashes(trial) else []


def show(value: float | None) -> str:
    return "-" if value is None else str(value) if isinstance(value, int) else f"{value:.2f}"


def spread(values: Sequence[float | None]) -> list[str]:
    """The mean, and the range."""
    known = [value for value in values if value is not None]
    if len(known) < len(values):
        return ["-", "-"]
    return [show(statistics.fmean(known)), f"{show(min(known))}–{show(max(known))}"]


def _both(name: str, accuracy: Accuracy) -> Values:
    return {f"{name} Se": accuracy.sensitivity, f"{name} Sp": accuracy.specificity}


def _targets(trial: Trial) -> Values:
    arrests, noisy = trial.database("cardially"), trial.database("cinc2017")
    values = _both("Headline", trial.figures.headline) | _both("4 s strips,", trial.short_strips)
    values[f"cardially, shocked of {arrests.accuracy.shockable}"] = arrests.accuracy.true_positives
    values["cardially, median s"] = arrests.time_to_shock.median_s
    for name in ("chapman", "cinc2017"):
        accuracy = trial.database(name).accuracy
        values[f"{name}, shocked of {accuracy.non_shockable}"] = accuracy.false_positives
    values[f"cinc2017 noise, shocked of {noisy.strips['noise']}"] = noisy.shocks["noise"]
    values["Compressions, % of seconds"] = trial.span(ASYSTOLE_UNDER_COMPRESSIONS).shock_rate
    for name in HEADLINE_DATABASES:
        values[f"{name}, false alarms an hour"] = trial.monitoring(name).false_alarms_per_hour
    return values


def _goals(trial: Trial) -> Values:
    values: Values = {f"AHA {row.name}": row.observed for row in trial.figures.aha}
    for name in (*HEADLINE_DATABASES, "mitdb"):
        values |= _both(name, trial.database(name).accuracy)
    return values


def _stress(trial: Trial) -> Values:
    values: Values = {}
    for mixed in trial.stress.mixed_noise:
        values |= _both(f"{mixed.noise} at {mixed.snr_db:g} dB, {mixed.snr_band},", mixed.accuracy)
    for alone in trial.stress.noise_alone:
        values[f"{alone.noise} alone x{alone.scale:g}, Sp"] = alone.specificity
    for change in trial.stress.invariance:
        values |= _both(f"{change.change},", change.accuracy)
    return values
