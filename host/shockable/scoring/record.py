"""A recording together with what is known to be true of it."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from shockable.records.signal import Samples, Signal
from shockable.scoring.classes import StripClass
from shockable.scoring.rhythm import Rhythms


@dataclass(frozen=True, eq=False)
class LabelledRecord:
    database: str
    name: str
    patient: str
    """Unique across databases."""
    fold: int | None
    """None for the user's own records and in a reserved half."""
    path: Path
    signals: list[Signal] = field(repr=False)
    """Every ECG lead."""
    rhythm: Rhythms = field(repr=False)
    """A Rhythm code for each sample."""
    listed_class: StripClass | None = None
    """The class that a strip list gives the whole file, in place of annotations."""
    label_files: tuple[Path, ...] = ()
    """The annotation file, the strip list, or both."""
    reserved: bool = False
    """In the half of a set of many patients that nothing may be trained or tuned on."""
    of_set: bool = False
    """A short record of a set of many patients, which gives it one rhythm."""
    one_strip: bool = False
    """Whether it is a strip even where it is shorter than the window."""

    @property
    def annotated(self) -> bool:
        """Whether its rhythm comes from an annotation file, which may mark beats too."""
        return self.listed_class is None and not self.of_set

    def read(self) -> Samples:
        """The samples by lead and time. Each call reads the file again."""
        return np.stack([signal.samples()[: len(self.rhythm)] for signal in self.signals])
