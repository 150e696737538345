"""A column's or signal's label, taken apart into its name and its unit."""

import re

from shockable.records.leads import Channel
from shockable.records.units import microvolts_in, seconds_in

_BRACKETED = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_OTHER_UNIT = re.compile(
    r"mm ?hg|cm ?h2o|k?pa|%|bpm|1/min|hz|m?g|.?c|deg\w*|k?ohms?|nu|ad[cu].*|counts?|raw|lsb"
    r"|samples?|.*\d ?[mu\u03bcn]?v|[mu\u03bcn]?v ?[/*x].*"
)
_SUFFIX = re.compile(
    r"(.*?)(?:\s+in\s+|[\s_/,.:-]+|(?<=[A-Z])(?=[muµ]V)|(?=(?:Ms|[MU][vV])$))([^\s_/,.:-]+)"
)
# "Lead V" is a chest lead, "ECG 10 uV" a step size and "200 counts/mV" a gain.
_ENDS_IN_NO_UNIT = re.compile(
    r"(?: V|\b\d*[05] .?V|\d ?(?:adu|count|lsb|unit)s? ?(?:/|per) ?.?V)$", re.IGNORECASE
)


def is_unit(text: str) -> bool:
    return bool(microvolts_in(text) or seconds_in(text))


def words_in(name: str) -> set[str]:
    """Runs of letters and runs of digits: `ECG_raw2` has three."""
    return set(re.findall(r"[^\W\d_]+|\d+", name.casefold()))


def split_label(label: str) -> Channel:
    """`EKG (mV)`, `ecg_uV`, `Zeit in s`. A label that is only a unit is also its own name."""
    label = " ".join(label[:200].split())
    for recognises in (is_unit, lambda text: _OTHER_UNIT.fullmatch(text.casefold())):
        for match in _BRACKETED.finditer(label):
            for piece in re.split("[,;]", match[1]):
                unit = piece.strip().removeprefix("in ")
                if recognises(unit):
                    name = f"{label[: match.start()].strip()} {label[match.end() :].strip()}"
                    return Channel(name.strip() or unit, unit)
    if is_unit(label):
        return Channel(label, label)
    suffix = _SUFFIX.fullmatch(label)
    if suffix and is_unit(suffix[2]) and not _ENDS_IN_NO_UNIT.search(label):
        return Channel(suffix[1] or label, suffix[2])
    return Channel(label, "")
