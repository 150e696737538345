"""The strip counts that the protocol fixes, on the real databases."""

from collections import Counter

import pytest

from shockable.databases import folds
from shockable.scoring.classes import StripClass
from shockable.scoring.dataset import load_records
from shockable.scoring.strips import classify_strips

# In the order of StripClass.
COUNTS = {
    "cudb": [0, 111, 60, 0, 305, 0, 0, 0, 0, 40, 1234],
    "vfdb": [54, 1346, 358, 30, 506, 492, 436, 88, 50, 3204, 2676],
    "mitdb": [0, 20, 144, 0, 20, 0, 16, 0, 0, 11822, 5258],
}


@pytest.mark.parametrize("database", COUNTS)
def test_strip_counts_and_folds(physionet, database):
    records = load_records(physionet / database)
    counts = Counter(code for each in records for code in classify_strips(each).classes.flat)
    assert [counts[each] for each in StripClass] == COUNTS[database]
    assert [(each.database, each.name, each.patient, each.fold) for each in records] == [
        (known.database, known.name, known.patient, known.fold)
        for known in folds.known_records()
        if known.database == database
    ]
