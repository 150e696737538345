"""What the user can say about a file that the file does not say itself."""

import math
import numbers
from dataclasses import dataclass

import numpy as np

from shockable.errors import ShockableError


@dataclass(frozen=True)
class ReadOptions:
    """Each field is a flag of `shockable analyze`."""

    lead: int | str | None = None
    """An index or a name; None for the first ECG lead, "all" for every ECG lead."""
    fs: float | None = None
    """Samples a second. Takes the place of the rate in the file."""
    units: str | None = None
    """V, mV or uV. Takes the place of the unit in the file."""
    gain: float | None = None
    """Stored counts in one unit (in one mV without `units`). Takes the place of the file's."""
    from_s: float | None = None
    to_s: float | None = None

    def __post_init__(self) -> None:
        hold_numbers(self, fs=float, gain=float, from_s=float, to_s=float)
        if not isinstance(self.units, str | None):
            raise ShockableError('units is not the name of a unit; give units="V", "mV" or "uV"')
        if self.gain is not None and not 1e-9 <= abs(self.gain) <= 1e12:
            raise ShockableError(f"--gain {self.gain:g} is no gain; give the counts in one mV")
        start = self.from_s or 0.0
        if not 0 <= start < math.inf:
            raise ShockableError(f"--from {start:g} is not a time; give seconds from 0 up")
        if self.to_s is not None and not self.to_s > start:
            raise ShockableError(f"--to {self.to_s:g} must be later than --from {start:g}")


def hold_numbers(options: object, **kinds: type[int] | type[float]) -> None:
    """Turns fields of a frozen dataclass, such as NumPy's numbers or 50.0, into plain ones."""
    for name, kind in kinds.items():
        value = getattr(options, name)
        if value is None and getattr(type(options), name) is None:
            continue
        if isinstance(value, np.ndarray) and value.size == 1:  # as MATLAB's files give it
            value = value.item()
        if not isinstance(value, numbers.Real) or (kind is int and value % 1 != 0):
            wanted = "a whole number" if kind is int else "a number"
            raise ShockableError(f"{name}={value!r:.40}: give {wanted}")
        object.__setattr__(options, name, kind(float(value)))
