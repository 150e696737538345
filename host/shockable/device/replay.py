"""A Detector whose arithmetic happens on a board, real or emulated."""

import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shockable.device.link import Link, OldFirmwareError
from shockable.device.protocol import (
    INPUT_SETTINGS,
    RAW_SAMPLES_MAX,
    START_SETTINGS,
    WIRE_RESULT,
    Kind,
    encode_samples,
)
from shockable.device.twin import Twinned
from shockable.errors import ShockableWarning
from shockable.methods.core import ASYSTOLE_UV, CoreDetector, to_results
from shockable.methods.detector import RESULT, Advice, Results
from shockable.methods.marks import UNMARKED, Mark, Span, cut_at_marks
from shockable.records.signal import NO_RAILS, Rails, Samples
from shockable_bindings.core import METHODS, STAGES


class BoardDetector(Twinned):
    """Gives what `twin`, the same detector on the host, would. Threads take turns at the board."""

    def __init__(self, link: Link, twin: CoreDetector) -> None:
        super().__init__(twin)
        self._link = link
        self._turn = threading.Lock()
        self._position = 0
        self._mark = UNMARKED

    def monitor(
        self, blocks: Iterable[Samples], rails_uv: Rails = NO_RAILS, marks: Sequence[Span] = ()
    ) -> Results:
        with self._turn:
            self._start(rails_uv)
            pieces = cut_at_marks(blocks, marks)
            return _joined(rows for mark, samples in pieces for rows in self._push(samples, mark))

    def answer_strips(self, strips: Samples, rails_uv: Rails = NO_RAILS) -> Results:
        with self._turn:
            return _joined(self._answer(strip, rails_uv) for strip in strips)

    def stage_hashes(self, samples: Samples, rails_uv: Rails = NO_RAILS) -> dict[str, int]:
        """Each stage's `shk_probe_hash` over the samples, as the board computed it."""
        with self._turn:
            self._start(rails_uv, hashing=True)
            _joined(self._push(samples))
            reply = self._link.request(Kind.HASHES)
        if len(reply) % 4 or len(reply) // 4 <= max(STAGES.values()):
            raise self._link.nonsense()
        hashes = np.frombuffer(reply, "<u4")
        return {name: int(hashes[number]) for name, number in STAGES.items()}

    @cached_property
    def knows_the_cycle(self) -> bool:
        """Whether the firmware has marks, the self-check and the input stage. Warns if not."""
        with self._turn:
            self._start(NO_RAILS)
            try:
                self._link.request(Kind.STANDS)
            except OldFirmwareError:
                message = f"{self._link.name}: the firmware has no marks or input stage to verify"
                warnings.warn(message, ShockableWarning, stacklevel=2)
                return False
        return True

    def with_twin(self, twin: CoreDetector) -> "BoardDetector":
        """The same board under other settings."""
        other = BoardDetector(self._link, twin)
        other._turn = self._turn
        return other

    def monitor_and_ask(
        self, samples: Samples, rails_uv: Rails, marks: Sequence[Span], asked: Sequence[int]
    ) -> tuple[Results, list[bool]]:
        """As `monitor`, with a self-check and `shk_shock_stands` after each sample in `asked`."""
        parts: list[Results] = []
        answers = []
        blocks = np.split(samples, [at + 1 for at in asked])
        with self._turn:
            self._start(rails_uv)
            for mark, piece in cut_at_marks(blocks, marks):
                parts += self._push(piece, mark)
                if len(piece) and self._position - 1 in asked:
                    if self._link.request(Kind.SELF_CHECK) != b"\0":
                        self._link.check_health()
                        raise self._link.nonsense()
                    answers.append(self._link.request(Kind.STANDS) == b"\1")
        return _joined(parts), answers

    def convert(
        self, raw_uv: NDArray[np.int32], rate_hz: int, rails_uv: tuple[int, int]
    ) -> Samples:
        """What a fresh input stage on the board makes of a converter's samples."""
        replies = b""
        with self._turn:
            self._start(NO_RAILS)
            self._link.request(Kind.INPUT, INPUT_SETTINGS.pack(rate_hz, *rails_uv))
            for at in range(0, len(raw_uv), RAW_SAMPLES_MAX):
                raw = raw_uv[at : at + RAW_SAMPLES_MAX].astype("<i4").tobytes()
                replies += self._link.request(Kind.CONVERT, at.to_bytes(4, "little") + raw)
        if len(replies) % 2:
            raise self._link.nonsense()
        return np.frombuffer(replies, "<i2").astype(np.int16)

    def _start(self, rails_uv: Rails, hashing: bool = False) -> None:
        self._twin.start(rails_uv)  # refuses bad settings in the host's own words
        settings = START_SETTINGS.pack(METHODS[self.name], self._twin.mains_hz, *rails_uv, hashing)
        self._link.request(Kind.START, settings)
        if self._twin.asystole_uv != ASYSTOLE_UV:  # older firmware knows only the default
            self._link.request(Kind.ASYSTOLE, bytes([self._twin.asystole_uv]))
        self._position = 0
        self._mark = UNMARKED

    def _push(self, samples: Samples, mark: Mark = UNMARKED) -> Iterator[Results]:
        """Send the samples a frame at a time, and give the results of each frame that has any."""
        if samples.dtype != np.int16 or samples.ndim != 1:
            raise TypeError(f"samples must be 1-D int16, not {samples.ndim}-D {samples.dtype}")
        if mark != self._mark:
            self._link.request(Kind.MARK, bytes([mark]))
            self._mark = mark
        while len(samples):
            coded, count = encode_samples(samples)
            position = (self._position % 2**32).to_bytes(4, "little")
            reply = self._link.request(Kind.SAMPLES, position + coded)
            results, taken = self._results(reply[:-2]), int.from_bytes(reply[-2:], "little")
            if not 0 < taken <= count:
                raise self._link.nonsense()
            self._position += taken
            samples = samples[taken:]
            if len(results):
                yield results

    def _answer(self, strip: Samples, rails_uv: Rails) -> Results:
        self._start(rails_uv)
        for settled in self._push(strip):
            return settled[:1]
        concluded = self._results(self._link.request(Kind.CONCLUDE))
        if len(concluded):
            return concluded[:1]
        unanswered = self._results(bytes(WIRE_RESULT.itemsize))
        unanswered["advice"] = Advice.NO_ANSWER
        return unanswered

    def _results(self, payload: bytes) -> Results:
        if len(payload) % WIRE_RESULT.itemsize:
            raise self._link.nonsense()
        results = to_results(np.frombuffer(payload, WIRE_RESULT), self.name)
        results["end"] += self._position
        return results


def _joined(parts: Iterable[Results]) -> Results:
    return np.concatenate([np.empty(0, RESULT), *parts])
