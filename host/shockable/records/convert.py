"""From a lead as its file holds it to a Signal: cut, centred, resampled and saturated."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.library import warn
from shockable.records.options import ReadOptions
from shockable.records.resample import HIGH_RAIL, LOW_RAIL, MISSING, Flags, Resampler
from shockable.records.signal import (
    FULL_SCALE_UV,
    INVALID,
    NO_RAILS,
    SAMPLE_RATE_HZ,
    Rails,
    Samples,
    Signal,
    to_samples,
)
from shockable.records.source import UNBOUNDED, Block, Range, Source, Values
from shockable.records.survey import Survey, survey
from shockable.records.wraps import find_wraps, unwrapped

# A wrong unit is off by 1000, which takes any ECG past one of these.
SMALLEST_ECG_UV = 20
_LARGEST_ECG_UV = 50_000
_BLOCKS_KEPT = 2


def to_signal(path: Path, record: str, source: Source, options: ReadOptions) -> Signal:
    limits.check_extent(path, source.fs, source.length)
    resampler = Resampler(source.fs, source.length)
    start, stop = _requested_span(path, resampler.length, source.log.first_sample_s, options)
    first, last = resampler.inputs_for(start, stop)

    # A short lead is decoded once and kept; a long one is read again for each use.
    is_short = max(last - first, stop - start) <= _BLOCKS_KEPT * limits.BLOCK_VALUES
    kept = list(source.read(first, last)) if is_short else None
    found = survey(kept or source.read(first, last), source.fs, first)
    if found.jumpy and (
        widths := find_wraps(kept or source.read(first, last), source.fs, found.jumpy)
    ):
        source = _without_wraps(path, source, widths)
        kept = kept and list(unwrapped(kept, source.fs, widths))
        found = survey(kept or source.read(first, last), source.fs, first)
    _warn_of_amplitude(path, source, found.amplitude_uv)
    lead = _Conversion(source, resampler, found, _rails(found), start, stop)
    return Signal(
        record=record,
        lead=source.index,
        length=stop - start,
        blocks=partial(_copies, list(lead.convert(kept))) if kept else lead.blocks,
        name=source.name,
        path=path,
        start_s=source.log.first_sample_s + start / SAMPLE_RATE_HZ,
        rails_uv=lead.rails,
        file_rate_hz=source.frame_rate_hz or source.fs,
        compressions=source.log.compressions,
        shocks_s=source.log.shocks_s,
        _own_clock=source.own_clock,
    )


@dataclass(frozen=True)
class _Conversion:
    source: Source
    resampler: Resampler
    found: Survey
    rails: Rails
    start: int
    stop: int

    def blocks(self) -> Iterator[Samples]:
        return self.convert(self.source.read(*self.resampler.inputs_for(self.start, self.stop)))

    def convert(self, blocks: Iterable[Block]) -> Iterator[Samples]:
        for values, flags in self.resampler.run(self._centred(blocks), self.start, self.stop):
            samples = to_samples(values)
            if flags.any():
                samples[flags & LOW_RAIL > 0] = self.rails[0]
                samples[flags & HIGH_RAIL > 0] = self.rails[1]
                samples[flags & MISSING > 0] = INVALID
            yield samples

    def _centred(self, blocks: Iterable[Block]) -> Iterator[tuple[Values, Flags]]:
        position = self.resampler.inputs_for(self.start, self.stop)[0]
        knots, levels = self.found.knots, self.found.levels
        for values, stated in blocks:
            low, high = self.found.rails.get(stated, stated)
            if len(levels) == 1:
                centred = values - levels[0]
            else:
                centred = values - np.interp(position + np.arange(len(values)), knots, levels)
            position += len(values)
            flags = np.zeros(len(values), np.uint8)
            flags[(values <= low) | (centred <= -FULL_SCALE_UV)] = LOW_RAIL
            flags[(values >= high) | (centred >= FULL_SCALE_UV)] = HIGH_RAIL
            flags[np.isnan(values)] = MISSING
            yield np.clip(centred, -FULL_SCALE_UV, FULL_SCALE_UV, out=centred), flags


def _without_wraps(path: Path, source: Source, widths: dict[Range, float]) -> Source:
    warn(
        f"{path}: lead {source.index} wraps around its range of {max(widths.values()) / 1000:.3g} "
        "mV; it is unwrapped, and invalid where too steep for that; export it with more bits"
    )
    return replace(source, read=lambda *span: unwrapped(source.read(*span), source.fs, widths))


def _copies(blocks: list[Samples]) -> Iterator[Samples]:
    return (block.copy() for block in blocks)


def _requested_span(
    path: Path, length: int, first_s: float, options: ReadOptions
) -> tuple[int, int]:
    if not length:
        raise ShockableError(f"{path}: it holds no samples; export the recording again")
    seconds = length / SAMPLE_RATE_HZ
    start = round(min(max((options.from_s or 0.0) - first_s, 0), seconds) * SAMPLE_RATE_HZ)
    stop = round(min((options.to_s or math.inf) - first_s, seconds) * SAMPLE_RATE_HZ)
    if start >= stop:
        span = (
            f"runs from {first_s:g} to {first_s + seconds:g}" if first_s else f"lasts {seconds:g}"
        )
        raise ShockableError(
            f"{path}: it {span} s and has no sample between --from and --to; choose times within it"
        )
    return start, stop


def _rails(found: Survey) -> Rails:
    """The widest converter range. Samples on a narrower segment's rail are moved out to it."""
    ranges = [rails for stated, rails in found.rails.items() if stated != UNBOUNDED]
    if not ranges or len(found.levels) > 1:
        return NO_RAILS
    ends = np.array([min(low for low, _ in ranges), max(high for _, high in ranges)])
    low, high = to_samples(ends - found.levels[0]).tolist()
    return (low, high) if low < high else NO_RAILS


def _warn_of_amplitude(path: Path, source: Source, amplitude_uv: float) -> None:
    if math.isnan(amplitude_uv):
        warn(f"{path}: lead {source.index} is missing or saturated throughout; check --lead")
        return
    if amplitude_uv < SMALLEST_ECG_UV:
        finding = f"only {amplitude_uv:.2g} uV, so even fibrillation would read as asystole"
    elif amplitude_uv > _LARGEST_ECG_UV:
        finding = f"{amplitude_uv / 1000:.0f} mV, far more than any ECG, and will read as noise"
    else:
        return
    warn(
        f"{path}: the amplitude of lead {source.index} is {finding}; "
        "if the unit is wrong, give --units or --gain",
        routine=amplitude_uv == 0,
    )
