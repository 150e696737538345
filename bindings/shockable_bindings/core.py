"""One C detector. Each call takes a whole array, and cffi releases the GIL while it runs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from shockable_bindings._core import ffi, lib

METHODS: dict[str, int] = {
    "advisor": lib.SHK_METHOD_ADVISOR,
    "rules": lib.SHK_METHOD_RULES,
    "net": lib.SHK_METHOD_NET,
}
STAGES: dict[str, int] = {
    ffi.string(name).decode(): number
    for number in range(lib.SHK_PROBE_STAGES)
    if (name := lib.shk_probe_name(number))
}
NO_ANSWER = 255
ASYSTOLE_UV: int = lib.SHK_ASYSTOLE_UV
ASYSTOLE_RANGE_UV = range(lib.SHK_ASYSTOLE_LEAST_UV, lib.SHK_ASYSTOLE_MOST_UV + 1)

# The layout of batch_row.
ROW = np.dtype(
    [("end", np.int64), ("advice", np.uint8), ("reason", np.uint8), ("score", np.int16)]
    + [(name, np.uint16) for name in ("count1", "count2", "count3", "rate_bpm", "amplitude_uv")],
    align=True,
)
_ROWS_A_CALL = 4096
_VALUES_A_CALL = 1 << 20


class BadConfigError(ValueError):
    """`shk_init` gave SHK_BAD_CONFIG."""


class BadModelError(ValueError):
    """`shk_init` gave SHK_BAD_MODEL."""


def _samples(array: NDArray[np.int16], dimensions: int = 1) -> NDArray[np.int16]:
    if array.dtype != np.int16 or array.ndim != dimensions:
        raise TypeError(
            f"samples must be a {dimensions}-D int16 array, not {array.ndim}-D {array.dtype}"
        )
    return np.require(array, requirements=["C_CONTIGUOUS", "ALIGNED"])


def _pointer(c_type: str, array: NDArray[Any]) -> Any:
    return ffi.from_buffer(f"{c_type}[]", array)


class Core:
    """Holds a detector's state, so it belongs to one thread at a time."""

    def __init__(
        self,
        method: str,
        mains_hz: int,
        rails_uv: tuple[int, int],
        model: bytes | None = None,
        asystole_uv: int = ASYSTOLE_UV,
    ) -> None:
        """`model` is the memory of a `shk_model`; None keeps the one that is compiled in."""
        config = ffi.new("shk_config *", lib.shk_default_config())
        try:
            config.method = METHODS[method]
            config.mains_hz = mains_hz
            config.rail_low_uv, config.rail_high_uv = rails_uv
        except (KeyError, OverflowError) as error:
            raise BadConfigError(str(error)) from error
        if model is not None:
            self._model = ffi.new("char[]", model)
            config.model = ffi.cast("shk_model *", self._model)
        self._detector = ffi.new("shk_detector *")
        self._pushed = 0
        status = lib.shk_init(self._detector, config)
        if status != lib.SHK_OK:
            raise BadModelError if status == lib.SHK_BAD_MODEL else BadConfigError
        if asystole_uv not in ASYSTOLE_RANGE_UV:
            raise BadConfigError(f"no limit of asystole at {asystole_uv} µV")
        lib.shk_set_asystole(self._detector, int(asystole_uv))

    def mark(self, marks: int) -> None:
        """`shk_mark`: it holds for the samples pushed from now on, and outlasts a reset."""
        lib.shk_mark(self._detector, marks)

    def shock_stands(self) -> bool:
        return bool(lib.shk_shock_stands(self._detector))

    def push_and_ask(self, samples: NDArray[np.int16]) -> NDArray[np.bool_]:
        """`shock_stands` after each sample."""
        samples = _samples(samples)
        stands = np.empty(len(samples), np.bool_)
        lib.batch_stands(
            self._detector, _pointer("int16_t", samples), len(samples), _pointer("bool", stands)
        )
        self._pushed += len(samples)
        return stands

    def self_check(self) -> bool:
        """Whether `shk_self_check` passes."""
        return bool(lib.shk_self_check(self._detector) == lib.SHK_OK)

    def reset(self) -> None:
        lib.shk_reset(self._detector)
        self._pushed = 0

    def push(self, samples: NDArray[np.int16]) -> NDArray[np.void]:
        """A ROW for each result; `end` counts from the last reset."""
        rest = _samples(samples)
        batches = [np.empty(0, ROW)]
        while len(rest):
            rows = np.empty(min(len(rest), _ROWS_A_CALL), ROW)
            written = lib.batch_monitor(
                self._detector,
                _pointer("int16_t", rest),
                len(rest),
                _pointer("batch_row", rows),
                len(rows),
            )
            taken = int(rows["end"][-1]) if written == len(rows) else len(rest)
            rows["end"][:written] += self._pushed
            batches.append(rows[:written])
            self._pushed += taken
            rest = rest[taken:]
        return np.concatenate(batches, dtype=ROW)

    def conclude(self) -> np.void | None:
        """The ROW of `shk_conclude`, if it gives one."""
        rows = np.zeros(1, ROW)
        rows["end"] = self._pushed
        result = ffi.addressof(_pointer("batch_row", rows)[0], "result")
        return rows[0] if lib.shk_conclude(self._detector, result) else None

    def answer_strips(self, strips: NDArray[np.int16]) -> NDArray[np.void]:
        """A ROW for each row of `strips`, each after a reset. Leaves the detector reset."""
        strips = _samples(strips, dimensions=2)
        rows = np.zeros(len(strips), ROW)
        rows["advice"] = NO_ANSWER
        lib.batch_strips(
            self._detector, _pointer("int16_t", strips), *strips.shape, _pointer("batch_row", rows)
        )
        self.reset()
        return rows

    def trace(
        self, samples: NDArray[np.int16], stage: str
    ) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
        """From a reset: how many values the stage gave on each sample, and all those values."""
        self.reset()
        samples = _samples(samples)
        widths = np.empty(len(samples), np.uint8)
        room = np.empty(_VALUES_A_CALL, np.int32)
        batches = [np.empty(0, np.int32)]
        while (start := self._pushed) < len(samples):
            self._pushed += lib.batch_trace(
                self._detector,
                _pointer("int16_t", samples[start:]),
                len(samples) - start,
                STAGES[stage],
                _pointer("uint8_t", widths[start:]),
                _pointer("int32_t", room),
                len(room),
            )
            batches.append(room[: int(widths[start : self._pushed].sum())].copy())
        return widths, np.concatenate(batches)

    def trace_strips(
        self, strips: NDArray[np.int16], *stages: tuple[str, int]
    ) -> list[NDArray[np.int32]]:
        """For stages, each with a count: that many values from each strip, seen alone."""
        strips = _samples(strips, dimensions=2)
        if len(stages) > len(STAGES):
            raise ValueError(f"the core has only {len(STAGES)} stages")
        counts = [count for _, count in stages]
        values = np.zeros((len(strips), sum(counts)), np.int32)
        lib.batch_trace_strips(
            self._detector,
            _pointer("int16_t", strips),
            *strips.shape,
            len(stages),
            [STAGES[name] for name, _ in stages],
            counts,
            _pointer("int32_t", values),
        )
        self.reset()
        return np.split(values, np.cumsum(counts)[:-1], axis=1)

    def stage_hashes(self, samples: NDArray[np.int16]) -> dict[str, int]:
        """From a reset: each stage's running hash, which stays 0 for one that never ran."""
        self.reset()
        samples = _samples(samples)
        hashes = ffi.new("uint32_t[]", lib.SHK_PROBE_STAGES)
        lib.batch_hash(self._detector, _pointer("int16_t", samples), len(samples), hashes)
        self._pushed = len(samples)
        return {name: hashes[number] for name, number in STAGES.items()}
