"""The figures that docs/algorithm.md gives for the rules beside the paper's Table 1.

python tools/explain_rules.py
"""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from running import run
from shockable.methods.core import CoreDetector
from shockable.methods.detector import Advice, Reason
from shockable.scoring.dataset import load_records
from shockable.scoring.outcomes import Outcomes, answer_records, is_shock, is_shockable, scored
from shockable.scoring.rhythm import Rhythm

Flags = NDArray[np.bool_]

WORST_RECORDS = 4


def show(title: str, strips: Outcomes, shock: Flags) -> None:
    truth = is_shockable(strips)
    se, sp = 100 * shock[truth].mean(), 100 * (~shock[~truth]).mean()
    print(f"  {title:48} {truth.sum():4} / {(~truth).sum():4}  Se {se:.2f}  Sp {sp:.2f}")


def shock_by_rule_1_as_printed(strips: Outcomes) -> Flags:
    """The core reports the counts and the rate of every epoch, so it can be decided again.

    An epoch that rule 1 no longer takes is decided by its rate; whether its last 5 s held a wave
    is not reported, and is taken to be so.
    """
    result = strips["result"]
    count1, count2, count3 = (result[f"count{n}"].astype(np.int64) for n in (1, 2, 3))
    printed = (count1 < 250) & (count2 > 950) & (count1 * count2 < 210 * count3)
    shock = np.where(result["reason"] == Reason.RULE1, result["rate_bpm"] > 180, is_shock(strips))
    return np.asarray(shock & ~printed)


def explain(database: str) -> None:
    records = load_records(database)
    strips = scored(answer_records(records, lambda _fold: CoreDetector("rules")))
    print(database)
    show("the core", strips, is_shock(strips))
    show("rule 1 as printed", strips, shock_by_rule_1_as_printed(strips))
    judged = strips[np.isin(strips["result"]["advice"], (Advice.SHOCK, Advice.NO_SHOCK))]
    show("without its noise and asystole answers", judged, is_shock(judged))

    fibrillates = [each.rhythm == Rhythm.FIBRILLATION.value for each in records]
    onsets = np.array([each.argmax() if each.any() else len(each) for each in fibrillates])
    kept = strips[is_shockable(strips) | (strips["start"] < onsets[strips["record"]])]
    show("without what follows a record's first episode", kept, is_shock(kept))

    by_slopes = strips[~is_shockable(strips) & (strips["result"]["reason"] == Reason.SLOPE_RATE)]
    print(f"  {len(by_slopes)} non-shockable strips reach Kuo and Dillman's formula")
    wrong = strips[is_shock(strips) != is_shockable(strips)]
    for title, errors in (("misses", wrong[~is_shock(wrong)]), ("shocks", wrong[is_shock(wrong)])):
        by_reason = Counter(Reason(each).name.lower() for each in errors["result"]["reason"])
        by_record = Counter(records[index].name for index in errors["record"])
        print(f"  {len(errors)} wrong {title}: {dict(by_reason.most_common())}")
        print(f"    most in {dict(by_record.most_common(WORST_RECORDS))}")


def main() -> None:
    for name in ("vfdb", "cudb"):
        explain(name)


if __name__ == "__main__":
    run(main)
