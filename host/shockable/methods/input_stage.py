"""The core's input stage, which stands between a real converter and a detector."""

import numpy as np
from numpy.typing import ArrayLike

from shockable.errors import ShockableError
from shockable.records.signal import Samples
from shockable_bindings.core import BadConfigError
from shockable_bindings.input import Input

RATES_HZ = (125, 128, 200, 250, 256, 500, 512, 1000)
MISSING = -(2**31)
NO_RAW_RAILS = (-(2**31) + 1, 2**31 - 1)


class InputStage:
    """`shk_input`: takes out the electrode offset and resamples to 250 Hz, as firmware would."""

    def __init__(self, rate_hz: int, rails_uv: tuple[int, int] = NO_RAW_RAILS) -> None:
        if rate_hz not in RATES_HZ:
            rates = ", ".join(map(str, RATES_HZ))
            raise ShockableError(f"the input stage takes no {rate_hz} Hz: choose from {rates}")
        try:
            self._input = Input(int(rate_hz), rails_uv)
        except BadConfigError as error:
            raise ShockableError(
                f"the input stage refuses rails at {rails_uv} µV: give two rising int32 values"
            ) from error

    def convert(self, microvolts: ArrayLike) -> Samples:
        """The samples at 250 Hz that these next ones complete. NaN or INT32_MIN is missing."""
        values = np.asarray(microvolts)
        if values.ndim != 1 or values.dtype.kind not in "iuf":
            raise ShockableError(
                f"the input stage takes a row of numbers, not {values.ndim}-D {values.dtype}"
            )
        if values.dtype != np.int32:
            values = values.astype(np.float64)
            missing = np.isnan(values) | (values == MISSING)
            values = np.where(missing, MISSING, np.rint(values.clip(*NO_RAW_RAILS)))
        return self._input.convert(values.astype(np.int32, copy=False))
