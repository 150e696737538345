"""Opens the leads that the user asked for, or else the best one that has a signal."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.convert import SMALLEST_ECG_UV
from shockable.records.leads import (
    Channel,
    by_preference,
    choose_leads,
    is_named_ecg,
    unnamed_voltages,
    warn_of_guess,
)
from shockable.records.library import warn
from shockable.records.options import ReadOptions
from shockable.records.resample import with_gaps_filled
from shockable.records.source import Source, Values

OpenChosen = Callable[[list[int]], list[Source]]

_PIECE_S = 2
_LIVELY_SHARE = 0.25
_LIVELY_PIECES = 15
# An open input is seldom quite flat. Under the AHA's limit of asystole, a lead is only faint.
_FAINT_UV, _FAINT_WORTH = 100, 0.5
_BAND_TOP_HZ = 25
_HARMONICS_SHARE = 0.5
_DRIFT_S = 0.4


def open_leads(
    path: Path, channels: Sequence[Channel], options: ReadOptions, open_chosen: OpenChosen
) -> list[Source]:
    """`open_chosen` gives a source for each of some indices into `channels`."""
    sources = open_chosen(choose_leads(path, channels, options.lead))
    if options.lead is None and len(channels) > 1:
        sources = [_with_signal(path, channels, options, open_chosen, sources[0])]
    warn_of_guess(path, channels, [source.index for source in sources], options.lead)
    return sources


def _with_signal(
    path: Path,
    channels: Sequence[Channel],
    options: ReadOptions,
    open_chosen: OpenChosen,
    first: Source,
) -> Source:
    limits.check_extent(path, first.fs, first.length)
    best, most = first, _liveliness(first, options)
    leads = by_preference(channels)
    for index in [*leads[1:], *unnamed_voltages(channels, leads)]:
        if most >= 1:
            break
        try:
            (other,) = open_chosen([index])
            limits.check_extent(path, other.fs, other.length)
        except ShockableError:
            continue  # it has no unit or no rate, so it is no rival
        liveliness = _liveliness(other, options)
        if index in leads and liveliness > most:
            best, most = other, liveliness
        elif liveliness >= max(most, 0) + _FAINT_WORTH:
            raise ShockableError(
                f"{path}: {first.name[:40]!r} is flat or empty, and {other.name[:40]!r} has a "
                "signal but is not named as an ECG; choose one with --lead"
            )
    if best is not first and is_named_ecg(first.name):
        warn(
            f"{path}: {first.name[:40]!r} is flat or empty, so {best.name[:40]!r} is read; "
            "if it may show asystole, choose it with --lead"
        )
    return best


def _liveliness(source: Source, options: ReadOptions) -> float:
    """1 for a lead with a signal, less for one with little, 0 if flat and -1 if empty."""
    start, stop = (
        int(np.clip((seconds - source.log.first_sample_s) * source.fs, 0, source.length))
        for seconds in (options.from_s or 0, options.to_s or np.inf)
    )
    piece = max(int(min(_PIECE_S * source.fs, stop - start)), 1)
    needed = min(_LIVELY_SHARE * (stop - start) / piece, _LIVELY_PIECES)
    lively, faint, has_values, rest = 0, 0, False, np.empty(0)
    for block in source.read(start, stop) if start < stop else ():
        values = np.concatenate([rest, block.microvolts])
        whole = len(values) // piece * piece
        pieces, rest = values[:whole].reshape(-1, piece), values[whole:]
        low, high = (ends.reduce(pieces, axis=1, keepdims=True) for ends in (np.fmin, np.fmax))
        # A switch or a lone spike has next to no values between its extremes.
        between = np.sum((pieces > low) & (pieces < high), axis=1, keepdims=True)
        swings = _swings_in_band(pieces[between[:, 0] > 4], source.fs)
        lively += int(np.sum(swings >= _FAINT_UV))
        faint += int(np.sum(swings >= SMALLEST_ECG_UV))
        has_values = has_values or not np.isnan(low).all()
        if lively >= needed:
            return 1.0
    return max(lively / needed, _FAINT_WORTH * min(faint / needed, 1)) if has_values else -1.0


def _swings_in_band(pieces: Values, fs: float) -> Values:
    """Peak to peak in each row, without the hum and drift that an open input picks up."""
    length = pieces.shape[1]
    half = min(round(fs * _DRIFT_S / 2), (length - 1) // 2)
    offsets = np.arange(-half, half + 1)
    low_pass = np.sinc(offsets * min(2 * _BAND_TOP_HZ / fs, 1)) * np.hanning(len(offsets) + 2)[1:-1]
    low_pass /= low_pass.sum()
    filled = with_gaps_filled(pieces.ravel()).reshape(pieces.shape)
    spectra = np.fft.rfft(filled)
    smooth, drift = (
        np.fft.irfft(spectra * np.fft.rfft(kernel, length), length)[:, 2 * half :]
        for kernel in (low_pass, np.full(len(offsets), 1 / len(offsets)))
    )
    swings = np.ptp(smooth - drift, axis=1)
    # Hum that clips has harmonics, which fold into the band.
    hum = np.median(np.abs(filled[:, half : length - half] - smooth), axis=1)
    faint = np.minimum(swings, SMALLEST_ECG_UV)
    return np.asarray(np.where(swings > _HARMONICS_SHARE * hum, swings, faint))
