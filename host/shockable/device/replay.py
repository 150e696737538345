"""A Detector whose arithmetic happens on a board, real or emulated."""

import threading
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from shockable.device.link import Link
from shockable.device.protocol import START_SETTINGS, WIRE_RESULT, Kind, encode_samples
from shockable.methods.core import ASYSTOLE_UV, CoreDetector, to_results
from shockable.methods.detector import RESULT, Advice, Results
from shockable.methods.marks import UNMARKED, Mark, Span, cut_at_marks
from shockable.records.signal import NO_RAILS, Rails, Samples
from shockable_bindings.core import METHODS, STAGES


class BoardDetector:
    """Gives what `twin`, the same detector on the host, would. Threads take turns at the board."""

    def __init__(self, link: Link, twin: CoreDetector) -> None:
        self._link = link
        self._twin = twin
        self._turn = threading.Lock()
        self._position = 0
        self._mark = UNMARKED

    @property
    def name(self) -> str:
        return self._twin.name

    @property
    def shortest_s(self) -> float:
        return self._twin.shortest_s

    @property
    def model_hash(self) -> str | None:
        return self._twin.model_hash

    def monitor(self, blocks: Iterable[Samples], rails_uv: Rails = NO_RAILS, marks: Sequence[Span] = ()) -> Results:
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
