"""An ideal amplifier and converter, set up as an image's own headers describe them."""

import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from shockable.device.build import setting_flag
from shockable.device.project import FIRMWARE, Board, find_program, first_error
from shockable.errors import ShockableError
from shockable.records.signal import Samples


@dataclass(frozen=True)
class FrontEnd:
    """Each field is the macro of that name in front_end.h or the board's wiring.h."""

    ecg_gain: int
    ecg_supply_mv: int
    ecg_offset_mv: int
    ecg_headroom_mv: int
    ecg_lead_off_pin: int
    adc_channel: int
    adc_bits: int

    def output_mv(self, samples: Samples) -> NDArray[np.float64]:
        return samples.astype(np.float64) * self.ecg_gain / 1000 + self.ecg_offset_mv

    def counts(self, samples: Samples) -> NDArray[np.int64]:
        steps = 2**self.adc_bits
        nearest = np.rint(self.output_mv(samples) / self.ecg_supply_mv * steps)
        return np.asarray(np.clip(nearest, 0, steps - 1), np.int64)

    def saturates(self, samples: Samples) -> NDArray[np.bool_]:
        output, headroom = self.output_mv(samples), self.ecg_headroom_mv
        return (output <= headroom) | (output >= self.ecg_supply_mv - headroom)


def front_end_of(board: Board, settings: Sequence[str] = ()) -> FrontEnd:
    """The compiler works the values out, so their defaults and limits have one home."""
    macros = ", ".join(field.name.upper() for field in fields(FrontEnd))
    folders = (FIRMWARE / "app", FIRMWARE / "core" / "include", board.file(".h").parent)
    flags = [*map(setting_flag, settings), *(f"-I{folder}" for folder in folders)]
    done = subprocess.run(
        [find_program("arm-none-eabi-gcc"), *flags, "-S", "-o", "-", "-x", "c", "-"],
        input=f'#include "front_end.h"\nconst int values[] = {{{macros}}};\n',
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        said = first_error(done.stderr).rpartition("#error ")[2].strip('"')
        raise ShockableError(f"the firmware for {board.name} does not build: {said}")
    return FrontEnd(*map(int, re.findall(r"\.word\s+(-?\d+)", done.stdout.partition("values:")[2])))
