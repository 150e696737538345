"""The README's figures, the unkind ones too."""

from statistics import fmean

from figures import targets
from figures.markdown import table
from figures.prepared import resuscitation
from figures.trial import Trial, shipped
from shockable.analysis import marks
from shockable.databases.graz import ASYSTOLE_UNDER_COMPRESSIONS
from shockable.device.cost.bench import MODELLED_CPU, measure
from shockable.scoring.compressions import span_figures
from shockable.scoring.statistics import Accuracy


def figures() -> dict[str, str]:
    cost = measure(MODELLED_CPU, "advisor")
    return {
        "headline": table(["`advisor`, the default", "Measured"], _rows(shipped()), text_columns=2),
        "size": f"{cost.flash_bytes:,} bytes of flash and {cost.ram_bytes:,} of RAM",
    }


def _rows(trial: Trial) -> list[tuple[str, str]]:
    figures, arrests = trial.figures, trial.database("cardially").accuracy
    alarms = (trial.monitoring(name).false_alarms_per_hour for name in ("cudb", "vfdb"))
    return [
        ("Sensitivity / specificity, 10 s strips of CUDB and VFDB", _both(figures.headline)),
        *_over_seeds(trial),
        ("On CUDB, the weakest database", _both(trial.database("cudb").accuracy)),
        ("With noisy and mixed strips too", _both(figures.headline_nothing_excluded)),
        ("Time to a shock, median", f"{figures.time_to_decision['shockable'].median_s:.0f} s"),
        (
            "Coarse fibrillation outside hospital, shocked",
            f"{arrests.true_positives} of {arrests.shockable}",
        ),
        ("False shocks on new patients' everyday ECGs", _false_shocks(trial)),
        ("False alarms an hour, CUDB and VFDB", "{:.1f} and {:.1f}".format(*alarms)),
        ("Shock advice under compressions, one case", _compressions(trial)),
    ]


def _over_seeds(trial: Trial) -> list[tuple[str, str]]:
    if not (others := targets.of_other_seeds(trial)):
        return []
    seeds = [targets.score(trial, stress=False), *others]
    means = (fmean(each.targets[f"Headline {n}"] or 0 for each in seeds) for n in ("Se", "Sp"))
    return [(f"The same, mean of {len(seeds)} seeds", "{:.1f}% / {:.1f}%".format(*means))]


def _both(accuracy: Accuracy) -> str:
    return f"{accuracy.sensitivity:.1f}% / {accuracy.specificity:.1f}%"


def _false_shocks(trial: Trial) -> str:
    both = [trial.database(name).accuracy for name in ("chapman", "cinc2017")]
    strips = sum(each.non_shockable for each in both)
    return f"{sum(each.false_positives for each in both)} of {strips:,} strips"


def _compressions(trial: Trial) -> str:
    span = ASYSTOLE_UNDER_COMPRESSIONS
    signal = resuscitation(span)
    results = marks.monitor(trial.detector(None), signal, signal.blocks())
    marked = span_figures(span, signal, results)
    return (
        f"{trial.span(span).shock_rate:.0f}% of seconds unmarked, {marked.shock_rate:.0f}% marked"
    )
