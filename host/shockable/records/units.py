"""Units of voltage and time as files spell them."""

import re
import unicodedata
from functools import lru_cache
from pathlib import Path

from shockable.errors import ShockableError
from shockable.records.options import ReadOptions

# The micro sign reaches us as mu, or as what a wrong code page made of it.
_MICRO = "u|\u03bc|\u00e2\u03bc|\u00e6|\u00ee1\u20444|\ufffd+|\\?|mc|mi[ck]ro"
_PREFIXES = {"": 1e6, "m|mill?i": 1e3, _MICRO: 1.0, "n|nano": 1e-3}
_IN_OTHER_SCRIPTS = {"\u0432": "v", "\u043c\u0432": "mv", "\u043c\u043a\u0432": "uv"}
_IN_OTHER_SCRIPTS |= {"毫伏": "mv", "微伏": "uv", "ミリボルト": "mv", "マイクロボルト": "uv"}
_SECONDS = {
    "s|se[ckg]s?|seconds?|secondes?|secondi|sekund\\w*|segundos?|\u0441|\u79d2": 1.0,
    "ms|mse[ck]s?|millis|millise[ck]\\w*|\u043c\u0441": 1e-3,
    f"(?:{_MICRO})(?:s|se[ck]\\w*)": 1e-6,
    "ns|nsecs?|nanos|nanose[ck]\\w*": 1e-9,
    "mins?|minut\\w*": 60.0,
    "h|hrs|hours?": 3600.0,
    "days?": 86400.0,
}


def seconds_in(unit: str) -> float | None:
    """Seconds in one `unit`, or None if it is not a time."""
    text = unicodedata.normalize("NFKC", unit).strip().casefold().removesuffix(".")
    return next((value for names, value in _SECONDS.items() if re.fullmatch(names, text)), None)


@lru_cache(maxsize=4096)
def microvolts_in(unit: str) -> float | None:
    """Microvolts in one `unit`, or None if it is not a voltage."""
    text = unicodedata.normalize("NFKC", unit).strip().casefold()
    text = _IN_OTHER_SCRIPTS.get(text, text)
    for prefix, microvolts in _PREFIXES.items():
        if re.fullmatch(f"(?:{prefix})[ -]?v(?:olts?)?", text):
            return microvolts
    return None


def microvolts_per_value(path: Path, name: str, unit: str, options: ReadOptions) -> float:
    """The scale of a lead's values, which are raw counts if the user gave a gain."""
    if options.units is not None:
        scale = microvolts_in(options.units)
        if scale is None:
            raise ShockableError(f"--units {options.units!r} is unknown; use V, mV or uV")
    elif options.gain is not None:
        scale = 1000.0
    else:
        scale = microvolts_in(unit)
    if scale is None:
        cause = f"is in {unit[:20]!r}, not a voltage" if unit else "has no unit"
        raise ShockableError(
            f"{path}: {name[:40]!r} {cause}; give --units V, mV or uV, "
            "or for raw counts --gain COUNTS_PER_MV"
        )
    return scale / (options.gain or 1.0)
