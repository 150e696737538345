"""The reference with rounding against the C core, bit for bit."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from shockable.records.signal import Samples
from shockable.reference.trace import RESULT_FIELDS, Run, Trace
from shockable.verification.findings import Failure, Place
from shockable_bindings.core import STAGES, Core

_SILENT = Trace(np.empty(0, np.int64), np.empty((0, 0)))


def first_difference(place: Place, core: Core, samples: Samples, reference: Run) -> Failure | None:
    """The earliest sample on which the two differ, and the earliest stage on that sample."""
    differences = _differences(core, samples, reference)
    first = min(differences, key=lambda each: each[1], default=None)
    return None if first is None else Failure(place.record, place.lead, 2, *first)


def _differences(core: Core, samples: Samples, reference: Run) -> Iterator[tuple[str, int, str]]:
    # A stage that the reference lacks must be silent in the core, so none can go unchecked.
    for stage in dict.fromkeys([*reference.stages, *STAGES]):
        expected = reference.stages.get(stage, _SILENT)
        if difference := _compare(expected, *core.trace(samples, stage)):
            yield stage, *difference

    core.reset()
    rows = core.push(samples)
    widths = np.zeros(len(samples), np.uint8)
    widths[rows["end"] - 1] = len(RESULT_FIELDS)
    values = np.column_stack([rows[name].astype(np.int32) for name in RESULT_FIELDS])
    if difference := _compare(reference.results, widths, values.ravel()):
        yield "result", *difference

    row = core.conclude()
    given = None if row is None else [int(row[name]) for name in RESULT_FIELDS]
    wanted = None if reference.conclusion is None else [float(v) for v in reference.conclusion]
    if given != wanted:
        yield "conclusion", len(samples) - 1, f"the core gives {given}, the reference {wanted}"


def _compare(
    expected: Trace, widths: NDArray[np.uint8], values: NDArray[np.int32]
) -> tuple[int, str] | None:
    width = expected.values.shape[1]
    expected_widths = np.zeros_like(widths)
    expected_widths[expected.at] = width
    out_of_step = np.flatnonzero(widths != expected_widths)
    in_step = int(widths[: out_of_step[0]].sum()) if len(out_of_step) else len(values)

    wanted = expected.values.ravel()
    if len(wrong := np.flatnonzero(values[:in_step] != wanted[:in_step])):
        index = int(wrong[0])
        which = f"value {index % width}: " if width > 1 else ""
        detail = f"{which}the core gives {values[index]}, the reference {wanted[index]:.17g}"
        return int(expected.at[index // width]), detail
    if len(out_of_step):
        at = int(out_of_step[0])
        return at, f"the core gives {widths[at]} values, the reference {expected_widths[at]}"
    return None
