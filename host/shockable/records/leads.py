"""Which of a file's signals are ECG leads, and which of them the user asked for."""

import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from shockable.errors import ShockableError
from shockable.records.library import warn
from shockable.records.units import microvolts_in

_ECG_WORD = re.compile("e[ck]g|[эе]кг|ηκγ|心[电電]|심전도|ele(?:[ck]|t)?tro[ck]ardio")
_PADS = re.compile(
    r"(?<![a-z])(?:pads|paddles?|therapy|defi(?:b\w*)?|palas|parches|palettes|piastre|pás)(?![a-z])"
    "|パッド|パドル"
)
_LEAD_WORD = (
    "(?:lead|ableitung|d[eé]riva(?:tion|ci[oó]n|zione|ção)|afleiding|a[fv]ledning|odprowadzenie"
    "|svod|kytkentä|отведение|リード|誘導|导联|導[程聯]|유도)"
)
_LEAD_NAME = re.compile(
    rf"(?:{_LEAD_WORD}\s*\w{{1,3}}|\w{{1,4}}\s*{_LEAD_WORD}|(?:ml|d)?\s?i{{1,3}}|d[123]|av[rlf]"
    r"|v|m?v\dr?|mcl\d?|c[cms]\d|v[xyz]|ml\d|v\d-v\d|mod\.v\d|[ae]-?s|a-i)"
)
_OTHER_WORD = re.compile(
    r"(?<![a-z])(?:e[emod]g|eog|abp|art|n?i?bp|cvp|pap|icp|[lr]ap|ua[cp]|press\w*|\w*druck|pleth\w*"
    r"|ppg|resp\w*|atmung|s[ap]o2|(?:et)?co2|temp(?:erature?)?|hr|heart.?rate|bpm|puls\w*|rr|gsr"
    r"|acc\w*|gyr\w*|\w*flow|thor\w*|abd\w*|snor\w*|status|events?|marker|trig\w*|annot\w*|labels?"
    r"|quality|batt\w*|pcg|lead.?off|rsp|eda|chin|[lr]oc)(?![a-z])"
)
# What is worked out from an ECG, or kept beside it: ECG_R_Peaks, ecg_id.
_DERIVED_WORD = re.compile(
    r"(?<![^\W\d_])(?:r?peaks?|rate|id|onsets?|offsets?|phase|flags?|valid|mask|beats?|class|gain|fs"
    r"|sqi|snr|imp(?:[eé]dan\w*)?|tti|rri|ibi|hrv|art[ei]facts?)(?![^\W\d_])"
)
# `ECG baseline` may be the wander alone, or the ECG without it.
_PERHAPS_DERIVED = re.compile(r"(?<![a-z])(?:edr|baseline|cpr)(?![a-z])")
# Also the names of scalp electrodes, digital inputs, a current and a voltage.
_DOUBTFUL_LEAD_NAME = re.compile(r"d[123i]|i|v")
_SITE = r"(?:fp|af|f[ct]?|cp?|tp?|po?|o|[adem])(?:\d\d?|z)"
_ELECTRODE = re.compile(rf"{_SITE}(?:[-: ]+(?:{_SITE}|ref|avg|le))?\.*")
_SURELY_SCALP = re.compile(
    r"(?:fp[12z]|[fcpo]z|o[12]|f[78]|d32)\b.*|[fctp]\d[-: ]+(?:[am][12]|[fpo]\d|[fcp]z|le)"
)


class Channel(NamedTuple):
    name: str
    unit: str


@lru_cache(maxsize=4096)
def is_named_ecg(name: str) -> bool:
    if is_named_other(name):
        return False
    text = _plain(name)
    is_lead = any(map(_LEAD_NAME.fullmatch, text.split(": ")))
    return bool(is_lead or _ECG_WORD.search(text) or _PADS.search(text))


def is_named_other(name: str) -> bool:
    words = _ECG_WORD.sub(" ", name.casefold())
    return bool(_OTHER_WORD.search(words) or _DERIVED_WORD.search(words))


def speaks_of_ecg(text: str) -> bool:
    return bool(_ECG_WORD.search(text.casefold()))


def speaks_of_other_signal(text: str) -> bool:
    return bool(_OTHER_WORD.search(text.casefold()))


def ecg_leads(channels: Sequence[Channel]) -> list[int]:
    """Signals named as an ECG; failing that, those that nothing shows to be something else."""
    scalp, called_ecg = _scalp_electrodes(channels), _named_as_ecg(channels)
    volts = [i for i, channel in enumerate(channels) if microvolts_in(channel.unit)]
    unscaled = [i for i, channel in enumerate(channels) if _is_unscaled(channel.unit)]
    named = [i for i in called_ecg if i in volts + unscaled]
    if named:
        return named
    for group in (volts, unscaled):
        possible = [i for i in group if i not in scalp and not is_named_other(channels[i].name)]
        if possible:
            return possible
    return called_ecg


def by_preference(channels: Sequence[Channel]) -> list[int]:
    """The ECG leads: those with a unit first, and among them the one through the pads."""

    def rank(index: int) -> tuple[bool, ...]:
        name, unit = channels[index]
        text = _plain(name)
        return not microvolts_in(unit), bool(_PERHAPS_DERIVED.search(text)), not _PADS.search(text)

    return sorted(ecg_leads(channels), key=rank)


def unnamed_voltages(channels: Sequence[Channel], leads: Sequence[int]) -> list[int]:
    """Signals beside the `leads` that might be an ECG under a name that is not known here."""
    known = {*leads, *_scalp_electrodes(channels)}
    return [
        index
        for index, (name, unit) in enumerate(channels)
        if index not in known and microvolts_in(unit) and not is_named_other(name)
    ]


def warn_of_guess(
    path: Path, channels: Sequence[Channel], chosen: Sequence[int], wanted: int | str | None
) -> None:
    """Say so if neither the file nor the user has named the signals that are read as an ECG."""
    name = channels[chosen[0]].name
    left_to_us = wanted is None or str(wanted).strip().casefold() == "all"
    in_doubt = len(set(channels)) > 1 or _ELECTRODE.fullmatch(_plain(name))
    if left_to_us and in_doubt and chosen[0] not in _named_as_ecg(channels):
        more = f", with {len(chosen) - 1} more" if len(chosen) > 1 else ""
        warn(
            f"{path}: no signal is named as an ECG, so {name[:40]!r} is read{more}; or give --lead"
        )


class MissingLeadError(ShockableError):
    """Lets a caller that has no `--lead` give its own advice."""


def choose_leads(path: Path, channels: Sequence[Channel], wanted: int | str | None) -> list[int]:
    listing = ", ".join(f"{i} {channel.name[:24]!r}" for i, channel in enumerate(channels[:16]))
    if not channels:
        raise ShockableError(f"{path}: it holds no signal; give a recording with an ECG lead")
    text = " ".join(str(wanted).split()).casefold()
    if wanted is None or text == "all":
        found = by_preference(channels)
        if not found:
            raise ShockableError(
                f"{path}: no signal looks like an ECG ({listing}); choose one with --lead"
            )
        return found[:1] if wanted is None else sorted(found)
    if text.isdecimal() and len(text) < 9 and int(text) < len(channels):
        return [int(text)]
    if isinstance(wanted, str):
        for index, channel in enumerate(channels):
            name = " ".join(channel.name.split()).casefold()
            if text in (name, name.removeprefix("ecg "), f"{name} ({channel.unit.casefold()})"):
                return [index]
        # One half of `CH2: ECG` or `II: raw` will do.
        for index, channel in enumerate(channels):
            if text in channel.name.casefold().split(": "):
                return [index]
    raise MissingLeadError(f"{path}: it has no lead {wanted!r}; give --lead one of {listing}")


def _named_as_ecg(channels: Sequence[Channel]) -> list[int]:
    """`D1` is a limb lead among other leads, and not beside an `ECG` or among scalp electrodes."""
    named = {i: _plain(c.name) for i, c in enumerate(channels) if is_named_ecg(c.name)}
    sure = [i for i, name in named.items() if not _DOUBTFUL_LEAD_NAME.fullmatch(name)]
    scalp = _scalp_electrodes(channels)
    among_leads = any(_LEAD_NAME.fullmatch(named[i]) for i in sure)
    return [i for i in named if i not in scalp] if among_leads or not sure else sure


def _scalp_electrodes(channels: Sequence[Channel]) -> set[int]:
    """`C3` or `A1` may be anything, until a name such as `Fp1` or `C3-A2` shows an EEG."""
    names = [_plain(channel.name) for channel in channels]
    if not any(map(_SURELY_SCALP.fullmatch, names)):
        return set()
    return {i for i, name in enumerate(names) if _ELECTRODE.fullmatch(name)}


def _plain(name: str) -> str:
    return name.casefold().replace("_", " ").strip()


def _is_unscaled(unit: str) -> bool:
    return bool(re.fullmatch(r"|ad[cu].*|counts?|raw|lsb|bits?|a\.?u\.?|nu|n/a|\W+", unit.lower()))
