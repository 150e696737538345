"""A hospital's everyday 12-lead ECGs, each with its diagnoses as SNOMED codes in the header."""

import re
from pathlib import Path

from shockable.databases.short_strips import Label, ShortStrips
from shockable.records.wfdb_folder import header_lines

_SINUS_RHYTHM = "426783006"
_LEADS = 12
_DIAGNOSES = re.compile(r"^#\s*Dx:(.*)$", re.MULTILINE)


def _holds(header: Path) -> bool:
    lines = header_lines(header)
    return (
        len(lines) == 1 + _LEADS
        and lines[0][1:3] == [str(_LEADS), "500"]
        and _DIAGNOSES.search(header.read_text("latin-1")) is not None
    )


def _label(header: Path) -> Label:
    codes = re.findall(r"\d+", " ".join(_DIAGNOSES.findall(header.read_text("latin-1"))))
    return Label("sinus" if _SINUS_RHYTHM in codes else "other")


SHORT_STRIPS = ShortStrips(r"JS\d{5}\.hea", _holds, _label)
