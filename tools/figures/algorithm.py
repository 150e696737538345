"""docs/algorithm.md"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from benchmark_day import advisor_and_sosfilt_s
from figures.markdown import table
from figures.trial import Trial, shipped
from shockable.methods.detector import Advice, Reason
from shockable.methods.model import read_model, shipped_model_file
from shockable.methods.model_description import FORMAT_1, Description
from shockable.methods.registry import CORE_METHODS
from shockable.scoring import measures
from shockable.scoring.outcomes import Outcomes, is_shock, is_shockable, scored
from shockable.verification.runner import verify

Flags = NDArray[np.bool_]

RATE_TOLERANCE = 0.25
TIMINGS = ("host-speed",)


def figures() -> dict[str, str]:
    vfdb, cudb = (scored(_strips(shipped("rules"), name)) for name in ("vfdb", "cudb"))
    advisor_s, sosfilt_s = advisor_and_sosfilt_s()
    return {
        "host-speed": f"{advisor_s / sosfilt_s:.1f}",
        "table-1": _beside_table_1(vfdb, cudb),
        "slope-rate": _false_shocks_by_slopes(cudb),
        "models": _descriptions(FORMAT_1, read_model(shipped_model_file()).description),
        "rates": ", ".join(
            f"{share_of_right_rates(shipped(), name.lower()):.0f}% on {name}"
            for name in ("cardially", "CUDB", "VFDB")
        ),
        "verified": _verified(),
    }


def _strips(trial: Trial, database: str) -> Outcomes:
    inside = np.array([record.database == database for record in trial.data.records])
    return np.asarray(trial.outcomes[inside[trial.outcomes["record"]]])


def share_of_right_rates(trial: Trial, database: str) -> float:
    """Of all shocked strips, in percent: `rate_bpm` is near the lead's strongest spectral line."""
    strips = _strips(trial, database)
    strips = strips[is_shock(strips)]
    lines = np.empty(len(strips))
    for index in np.unique(strips["record"]):
        filtered = measures.band_pass_leads(trial.data.records[index].read())
        for place in np.flatnonzero(strips["record"] == index):
            lead, start, length = (strips[name][place] for name in ("lead", "start", "length"))
            lines[place] = measures.rate_bpm(filtered[None, None, lead, start : start + length])[0]
    return float(100 * np.mean(np.abs(strips["result"]["rate_bpm"] / lines - 1) <= RATE_TOLERANCE))


def _both(strips: Outcomes, shock: Flags) -> str:
    truth = is_shockable(strips)
    return f"{100 * shock[truth].mean():.2f}/{100 * (~shock[~truth]).mean():.2f}"


def _without_noise(strips: Outcomes) -> str:
    judged = strips[np.isin(strips["result"]["advice"], (Advice.SHOCK, Advice.NO_SHOCK))]
    return _both(judged, is_shock(judged))


def _rule_1_as_printed(strips: Outcomes) -> str:
    """An epoch that rule 1 no longer takes is decided by its rate; whether its last 5 s held a
    wave is not reported, and is taken to be so."""
    result = strips["result"]
    count1, count2, count3 = (result[f"count{n}"].astype(np.int64) for n in (1, 2, 3))
    printed = (count1 < 250) & (count2 > 950) & (count1 * count2 < 210 * count3)
    shock = np.where(result["reason"] == Reason.RULE1, result["rate_bpm"] > 180, is_shock(strips))
    return _both(strips, shock & ~printed)


def _beside_table_1(*databases: Outcomes) -> str:
    rows = [
        ["The paper", "96.03/93.13", "91.21/93.92"],
        ["The core", *(_both(strips, is_shock(strips)) for strips in databases)],
        ["Without its noise and asystole answers", *map(_without_noise, databases)],
        ["With rule 1 as printed", *map(_rule_1_as_printed, databases)],
    ]
    return table(["Se/Sp", "VFDB", "CUDB"], rows)


def _false_shocks_by_slopes(strips: Outcomes) -> str:
    false = strips[is_shock(strips) & ~is_shockable(strips)]
    return f"{np.count_nonzero(false['result']['reason'] == Reason.SLOPE_RATE)} of {len(false)}"


def _descriptions(*models: Description) -> str:
    def cells(model: Description) -> dict[str, str]:
        limits = model.thresholds
        names = ("score_limit", "least_mean", "to_shock", "from_shock", "withdraw", "bias")
        return {
            "Taps": _joined(model.taps),
            "Channels": _joined(model.channels) + " and envelope" * model.envelope,
            "Hidden units": str(model.hidden),
            "`sure_shock`": _joined(limits.sure_shock),
            "`sure_no_shock`": _joined(limits.sure_no_shock),
            ", ".join(f"`{name}`" for name in names): _joined(getattr(limits, n) for n in names),
        }

    columns = [cells(model) for model in models]
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    return table(["", "Format 1", "Shipped"], rows, text_columns=3)


def _joined(values: Iterable[int]) -> str:
    return "/".join(map(str, values))


def _verified() -> str:
    """The worst of the three methods."""
    found = [verify("cudb", method) for method in CORE_METHODS]
    equal = min(each.equal_percent or 0 for each in found)
    worst = max(stage.share_of_limit or 0 for each in found for stage in each.stages)
    exact = "is bit-exact" if all(each.rungs[2] for each in found) else "DIFFERS"
    return f"{equal:.2f}% of decisions are equal, errors reach {worst:.2f} limits, and C {exact}"
