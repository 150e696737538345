"""One lead from parts that follow one another, each at its own rate."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from shockable.records.resample import MISSING, Resampler
from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.records.source import Block, Source, gap


def join(parts: Sequence[tuple[float, Source]]) -> Source:
    """Each part comes with the seconds that are missing before it."""
    if len({source.fs for _, source in parts}) > 1:
        parts = [(missing_s, _at_250_hz(source)) for missing_s, source in parts]
    placed, end = [], 0
    for missing_s, source in parts:
        placed.append((end + round(missing_s * source.fs), source))
        end = placed[-1][0] + source.length
    return replace(parts[0][1], length=end, read=partial(read_parts, placed))


def read_parts(parts: Sequence[tuple[int, Source]], start: int, stop: int) -> Iterator[Block]:
    """Each part comes with the place of its first sample. Between parts, samples are invalid."""
    for origin, part in parts:
        first, last = max(start, origin), min(stop, origin + part.length)
        if first < last:
            yield from gap(first - start)
            yield from part.read(first - origin, last - origin)
            start = last
    yield from gap(stop - start)


def _at_250_hz(source: Source) -> Source:
    resampler = Resampler(source.fs, source.length)

    def read(start: int, stop: int) -> Iterator[Block]:
        inputs = (block.microvolts for block in source.read(*resampler.inputs_for(start, stop)))
        flagged = ((values, np.isnan(values) * np.uint8(MISSING)) for values in inputs)
        for values, flags in resampler.run(flagged, start, stop):
            yield Block(np.where(flags, np.nan, values))

    return replace(source, fs=SAMPLE_RATE_HZ, length=resampler.length, read=read)
