"""What the limit of asystole does to fine fibrillation and to asystole."""

from dataclasses import replace

import numpy as np

from figures.cycle.strips import leads
from figures.markdown import table
from figures.trial import Trial
from shockable.methods.detector import Advice
from shockable.scoring.classes import StripClass
from shockable.scoring.figures import HEADLINE_DATABASES
from shockable.scoring.outcomes import cut

LIMITS_UV = (80, 100, 150, 200)
CLASSES = (StripClass.FINE_VF, StripClass.ASYSTOLE)


def asystole(trial: Trial) -> str:
    classes, advice = [], []
    for lead in leads(trial, (*HEADLINE_DATABASES, "cardially")):
        if len(rows := lead.strips[np.isin(lead.strips["strip_class"], CLASSES)]):
            strips = cut(lead.samples, rows)
            detectors = [replace(lead.detector, asystole_uv=limit) for limit in LIMITS_UV]
            advice.append([d.answer_strips(strips, lead.rails_uv)["advice"] for d in detectors])
            classes.append(rows["strip_class"])
    given = np.hstack(advice)
    fine, flat = (given[:, np.concatenate(classes) == each] for each in CLASSES)
    counted = [
        (f"Fine fibrillation shocked, of {fine.shape[1]}", fine == Advice.SHOCK),
        (f"Asystole shocked, of {flat.shape[1]}", flat == Advice.SHOCK),
        ("Asystole called `asystole`", flat == Advice.ASYSTOLE),
    ]
    rows_of_table = [[name, *map(str, found.sum(axis=1))] for name, found in counted]
    return table(["Limit, µV", *map(str, LIMITS_UV)], rows_of_table)
