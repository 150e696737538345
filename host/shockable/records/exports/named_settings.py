"""What a file's small variables, such as `fs`, `ecg_units` or `resp.Fs`, say of each array."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from shockable.records import limits
from shockable.records.labels import words_in
from shockable.records.leads import is_named_other, speaks_of_ecg

Array = NDArray[Any]
Variables = Mapping[str, Array]
"""A struct's fields are named STRUCT.FIELD."""

RATE = (
    r"(?:fs|sr|srate|sfreq|sampl(?:e|ing)?_?(?:rate|freq(?:uency)?))(?:_?hz)?"
    r"|(?:^|(?<=^e[ck]g_))hz$"  # and not `lowpass_hz`
)
UNITS = r"units?"
NAMES = r"labels?|leads?|channels?|(?:sig|lead|ch|channel)_?names?"
GAIN = r"(?:adc_?)?gain|scal(?:e|ing)(?:_?factor)?|lsb"
_TEXTS = (UNITS, NAMES)


class Setting(NamedTuple):
    struct: str
    owner: str
    """The `ecg` of `fs_ecg`; empty if it is not named for one signal."""
    values: list[Any]


class Settings:
    def __init__(self, path: Path, variables: Variables, arrays: Collection[str]) -> None:
        """`arrays` names the variables that hold samples."""
        self._structs_with_samples = {struct_of(key) for key in arrays}
        self._names = {_name(key) for key in arrays}
        small = {key: each for key, each in variables.items() if key not in arrays}
        self._found = {kind: _find(small, kind) for kind in (RATE, UNITS, NAMES, GAIN)}
        count = sum(len(each.values) for found in self._found.values() for each in found)
        limits.check_count(path, count, 8 * limits.MOST_SIGNALS, "rates, units and labels")

    def of(self, key: str, kind: str) -> list[Any]:
        """From the nearest struct that says it, and never from another signal's."""
        return [value for each in self._nearest(key, kind) for value in each.values]

    def has_own(self, key: str, kind: str) -> bool:
        return any(each.owner == _name(key) for each in self._nearest(key, kind))

    def _nearest(self, key: str, kind: str) -> list[Setting]:
        struct, name = struct_of(key), _name(key)
        found = [each for each in self._found[kind] if _may_own(name, each.owner)]
        around = [each for each in found if f"{struct}.".startswith(f"{each.struct}.".lstrip("."))]
        found = around or [each for each in found if each.struct not in self._structs_with_samples]

        def nearness(setting: Setting) -> tuple[int, bool, bool, bool]:
            owner = setting.owner
            is_anothers = owner != name and owner in self._names
            depth = len(setting.struct) if around else 0
            return depth, owner == name, not is_anothers, _is_part(owner, name)

        best = max(map(nearness, found), default=None)
        return [each for each in found if nearness(each) == best]


def struct_of(key: str) -> str:
    return key.rpartition(".")[0]


def words_of(name: str) -> set[str]:
    return words_in(_parted(name))


def _name(key: str) -> str:
    return _parted(key.rpartition(".")[2])


def _parted(name: str) -> str:
    """`ecgRaw` is `ecg_raw`, and `fsecg` is `fs_ecg`."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).casefold()
    return re.sub(r"(?<=^fs)(?=e[ck]g)|(?<=e[ck]g)(?=fs$)", "_", name)


def _is_part(owner: str, name: str) -> bool:
    """As the `raw` of `fs_raw` is of `ecg_raw`."""
    return bool(words_of(owner)) and words_of(owner) <= words_of(name)


def _may_own(name: str, owner: str) -> bool:
    is_the_ecg = speaks_of_ecg(owner) and "_" not in owner
    return owner in ("", name) or _is_part(owner, name) or (is_the_ecg and not is_named_other(name))


def _find(variables: Variables, kind: str) -> list[Setting]:
    pattern = re.compile(rf"(?:{kind})(?:_(.+))??|(.+)_(?:{kind})")
    is_text, found = kind in _TEXTS, []
    for key, array in variables.items():
        match = pattern.fullmatch(_name(key))
        fits = array.dtype.kind in ("SU" if is_text else "iuf")
        if match and fits and 0 < array.size <= limits.MOST_SIGNALS:
            values = array.astype(str if is_text else float).ravel().tolist()
            values = [value.strip() for value in values] if is_text else values
            found.append(Setting(struct_of(key), match[1] or match[2] or "", values))
    return found
