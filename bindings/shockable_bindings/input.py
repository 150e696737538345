"""One C input stage."""

import numpy as np
from numpy.typing import NDArray

from shockable_bindings._core import ffi, lib
from shockable_bindings.core import BadConfigError


class Input:
    """Holds the stage's state, so it belongs to one thread at a time."""

    def __init__(self, rate_hz: int, rails_uv: tuple[int, int]) -> None:
        self._input = ffi.new("shk_input *")
        try:
            status = lib.shk_input_init(self._input, rate_hz, *rails_uv)
        except (OverflowError, TypeError) as error:
            raise BadConfigError(str(error)) from error
        if status != lib.SHK_OK:
            raise BadConfigError

    def convert(self, raw_uv: NDArray[np.int32]) -> NDArray[np.int16]:
        if raw_uv.dtype != np.int32 or raw_uv.ndim != 1:
            raise TypeError(f"samples must be 1-D int32, not {raw_uv.ndim}-D {raw_uv.dtype}")
        raw = ffi.from_buffer("int32_t[]", np.require(raw_uv, requirements=["C", "ALIGNED"]))
        samples = np.empty(2 * len(raw_uv), np.int16)
        written = lib.batch_convert(
            self._input, raw, len(raw_uv), ffi.from_buffer("int16_t[]", samples)
        )
        return samples[:written].copy()
