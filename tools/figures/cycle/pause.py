"""The hands-off pause: from the end of marked compressions to advice."""

import numpy as np

from figures.cycle.strips import as_recorded, leads, se_and_sp
from figures.prepared import resuscitation
from figures.trial import Trial
from shockable.databases.graz import ASYSTOLE_UNDER_COMPRESSIONS
from shockable.methods.core import to_results
from shockable.methods.marks import UNMARKED, Mark
from shockable.records.signal import SAMPLE_RATE_HZ, Samples
from shockable.scoring.outcomes import cut, scored

UNMARKED_S, MARKED_S = 1, 5  # the mark comes late, so that the artefact is in the filters


def pause(trial: Trial) -> str:
    random, artefacts = np.random.default_rng(0), _compressions()
    parts = []
    for lead in leads(trial):
        if not len(rows := scored(lead.strips)):
            continue
        core = lead.detector.start(lead.rails_uv)
        for row, strip in zip(rows, cut(lead.samples, rows), strict=True):
            artefact = artefacts[random.integers(len(artefacts))]
            core.reset()
            core.push(artefact[: UNMARKED_S * SAMPLE_RATE_HZ])
            core.mark(Mark.COMPRESSIONS)
            core.push(artefact[UNMARKED_S * SAMPLE_RATE_HZ :])
            core.mark(UNMARKED)
            given = core.push(strip[: 4 * SAMPLE_RATE_HZ])
            given = given if len(given) else core.push(strip[4 * SAMPLE_RATE_HZ :])
            first = given[:1] if len(given) else np.array([core.conclude()])
            first["end"] -= len(artefact)
            row["result"] = to_results(first, trial.method)[0]
        parts.append(rows)
    outcomes = np.concatenate(parts)
    median, most = np.percentile(outcomes["result"]["end"] / SAMPLE_RATE_HZ, [50, 90])
    after, clean = ("/".join(se_and_sp(each)) for each in (outcomes, as_recorded(trial)))
    return (
        f"advice comes a median of {median:g} s after the mark ends (90% within {most:g} s), "
        f"with Se/Sp {after} against {clean} clean"
    )


def _compressions() -> list[Samples]:
    """Consecutive pieces of each period that the ZOLL defibrillator logged."""
    pads = resuscitation(ASYSTOLE_UNDER_COMPRESSIONS)
    samples, length = pads.samples(), (UNMARKED_S + MARKED_S) * SAMPLE_RATE_HZ
    periods = np.rint((np.array(pads.compressions) - pads.start_s) * SAMPLE_RATE_HZ).astype(int)
    starts = (at for start, stop in periods for at in range(start, stop - length, length))
    return [samples[at : at + length] for at in starts]
