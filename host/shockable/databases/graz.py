"""Resuscitations as defibrillators exported them, and their spans that must not be shocked.

The files have no rhythm labels: the spans are model-labelled from plots. Nothing is trained on
them. The third case, `case1`, changes rhythm under compressions and has no span that is certain.
"""

from typing import NamedTuple


class LabelledSpan(NamedTuple):
    name: str
    file: str
    first_s: int | None
    """On the device's clock; None for the start of the recording."""
    last_s: int


ASYSTOLE_UNDER_COMPRESSIONS = LabelledSpan(
    "ZOLL, compressions over asystole", "ZOLL_test_case.json.bz2", 140, 381
)
NON_SHOCKABLE_SPANS = (
    ASYSTOLE_UNDER_COMPRESSIONS,
    LabelledSpan("ZOLL, fast and organised", "ZOLL_test_case.json.bz2", 807, 907),
    LabelledSpan("LIFEPAK 15, sinus, probably of a pig", "LP15.tar.gz", None, 6920),
)
