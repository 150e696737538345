"""The core on a board against the core on the host, bit for bit."""

import numpy as np

from shockable.device.targets import TargetDetector
from shockable.methods.detector import Results
from shockable.records.signal import Rails, Samples
from shockable.verification.findings import Failure, Place


def first_board_difference(
    place: Place, host: TargetDetector, board: TargetDetector, samples: Samples, rails_uv: Rails
) -> Failure | None:
    """Compares every stage's running hash, then the results themselves."""

    def differing_stages(length: int) -> list[str]:
        ours, theirs = (each.stage_hashes(samples[:length], rails_uv) for each in (host, board))
        return [stage for stage in ours if ours[stage] != theirs[stage]]

    if stages := differing_stages(len(samples)):
        # Hashes that have parted stay apart, so halving finds the sample.
        equal, apart = 0, len(samples)
        while apart - equal > 1:
            middle = (equal + apart) // 2
            if found := differing_stages(middle):
                apart, stages = middle, found
            else:
                equal = middle
        detail = f"the hash differs from the host's in {', '.join(stages)}"
        return Failure(place.record, place.lead, 3, stages[0], apart - 1, detail)

    ours, theirs = (each.monitor([samples], rails_uv) for each in (host, board))
    if ours.tobytes() != theirs.tobytes():
        return _differing_result(place, ours, theirs)
    return None


def _differing_result(place: Place, ours: Results, theirs: Results) -> Failure:
    pairs = zip(ours, theirs, strict=False)
    wrong = (index for index, (a, b) in enumerate(pairs) if a.tobytes() != b.tobytes())
    index = next(wrong, min(len(ours), len(theirs)))
    wanted, given = ours[index : index + 1], theirs[index : index + 1]
    sample = int(np.concatenate([wanted, given])["end"].min()) - 1
    detail = f"the board gives {given.tolist()}, the host {wanted.tolist()}"
    return Failure(place.record, place.lead, 3, "result", sample, detail)
