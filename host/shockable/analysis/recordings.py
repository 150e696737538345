"""From recordings to advice: the work of `shockable analyze`."""

import math
import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from shockable.analysis import marks
from shockable.analysis.advice import Analyses, Analysis
from shockable.analysis.held_out import held_out_fold
from shockable.analysis.leads_on_hold import LeadsOnHold
from shockable.databases.folders import find_recordings
from shockable.databases.reading import read_recording
from shockable.errors import ShockableError, describe
from shockable.files import StrPath
from shockable.methods.core import ASYSTOLE_UV
from shockable.methods.detector import Detector, Results
from shockable.methods.marks import mark_strips
from shockable.methods.registry import DEFAULT_METHOD, load_detector
from shockable.parallel import job_count, map_with_progress
from shockable.records.compressions import given_periods
from shockable.records.in_memory import signals_from
from shockable.records.library import warn
from shockable.records.options import hold_numbers
from shockable.records.read import ReadOptions, is_standard_input
from shockable.records.signal import SAMPLE_RATE_HZ, Period, Samples, Signal

if TYPE_CHECKING:
    import wfdb

Source = StrPath | Signal

_MOST_FILES_IN_MEMORY = 16
_MOST_LEADS_AT_ONCE = 4  # each holds a block, and a 12-lead day must fit in 300 MB
_SHORTEST_FOR_THREADS = 120 * SAMPLE_RATE_HZ


@dataclass(frozen=True, kw_only=True)
class AnalysisOptions:
    """Which detector runs, where, and how it is fed. Each field is a flag of `analyze`."""

    method: str = DEFAULT_METHOD
    model: StrPath | None = None
    held_out: bool = False
    mains_hz: int = 60
    window_s: float | None = None
    target: str = "host"
    asystole_uv: int = ASYSTOLE_UV
    compressions: StrPath | Sequence[Period] | None = None
    """A CSV or (start_s, stop_s) pairs, in place of an export's own; () marks none."""

    def __post_init__(self) -> None:
        hold_numbers(self, mains_hz=int, asystole_uv=int, window_s=float)
        if self.held_out and self.model is not None:
            raise ShockableError("--held-out picks a shipped model; give it or --model, not both")
        if self.window_s is not None and not 0 < self.window_s * SAMPLE_RATE_HZ < math.inf:
            raise ShockableError(f"--window {self.window_s:g}: give a time in seconds, above 0")


def analyze(
    source: "Source | ArrayLike | wfdb.Record",
    options: AnalysisOptions | None = None,
    read: ReadOptions | None = None,
    *,
    fs: float | None = None,
    units: str | None = None,
) -> Analyses:
    """The advice on each chosen lead of a file, an array, a pandas object or a wfdb.Record.

    `fs` and `units` are short for those of `read`. A Signal is taken as it is.
    """
    if not isinstance(options, AnalysisOptions | None) or not isinstance(read, ReadOptions | None):
        raise ShockableError('give the rate and the unit by name, as fs=250, units="mV"')
    read = read or ReadOptions()
    given: dict[str, Any] = {"fs": fs, "units": units}
    read = replace(read, **{name: each for name, each in given.items() if each is not None})
    if isinstance(source, Signal) and (read.from_s or read.to_s is not None):
        warn(f"{_name(source)}: a Signal is analysed whole; give from_s and to_s to its reader")
    is_named = isinstance(source, str | os.PathLike | Signal)
    sources = [cast(Source, source)] if is_named else signals_from(source, read)
    analyses, failures = analyze_many(sources, options or AnalysisOptions(), read)
    if failures:
        raise failures[0]
    return Analyses(analyses)


def analyze_many(
    sources: Sequence[Source], options: AnalysisOptions, read: ReadOptions
) -> tuple[list[Analysis], list[ShockableError]]:
    """The analyses in the order given, and an error for each bad file. Bad options raise."""
    periods = None if options.compressions is None else given_periods(options.compressions)
    entries = [
        marks.with_compressions(entry, periods) if isinstance(entry, Signal) else entry
        for signals in _read_all(_expand(sources), read)
        for entry in signals
    ]
    folds = {i: _fold(e, options) for i, e in enumerate(entries) if isinstance(e, Signal)}
    outcomes: dict[int, Analysis | ShockableError] = {
        i: entry for i, entry in enumerate(entries) if isinstance(entry, ShockableError)
    }
    # A target holds one model at a time, so the leads go through it fold by fold.
    for fold in dict.fromkeys(folds.values()):
        signals = {
            i: e for i, e in enumerate(entries) if isinstance(e, Signal) and folds[i] == fold
        }
        with _open_detector(options, fold) as detector:
            run = _Run(detector, options, fold)
            outcomes.update(zip(signals, run.over(list(signals.values())), strict=True))
    ordered = [outcomes[i] for i in range(len(entries))]
    errors = {str(each): each for each in ordered if isinstance(each, ShockableError)}
    return [each for each in ordered if isinstance(each, Analysis)], list(errors.values())


def _expand(sources: Sequence[Source]) -> list[Path | Signal | ShockableError]:
    """Each recording once, though `cu01.*` names it three times."""
    found: dict[object, Path | Signal | ShockableError] = {}
    for position, source in enumerate(sources):
        try:
            if isinstance(source, Signal):
                found[position] = source
            else:
                found.update((path.absolute(), path) for path in find_recordings(source))
        except (ShockableError, OSError) as error:
            found[position] = ShockableError(describe(error))
    return list(found.values())


def _read_all(
    sources: Sequence[Path | Signal | ShockableError], read: ReadOptions
) -> list[Sequence[Signal | ShockableError]]:
    if len(sources) <= _MOST_FILES_IN_MEMORY:
        return map_with_progress(partial(_read, read=read, waiting=None), sources, "reading")
    read_one = partial(_read, read=read, waiting=LeadsOnHold(read))
    first = read_one(sources[0])
    jobs = None if _worth_threads([each for each in first if isinstance(each, Signal)]) else 1
    return [first, *map_with_progress(read_one, sources[1:], "reading", jobs=jobs)]


def _worth_threads(signals: Sequence[Signal]) -> bool:
    """On short leads the time goes on Python, where threads only hold each other up."""
    return sum(signal.length for signal in signals) >= _SHORTEST_FOR_THREADS * len(signals)


def _read(
    source: Path | Signal | ShockableError, read: ReadOptions, waiting: LeadsOnHold | None
) -> Sequence[Signal | ShockableError]:
    if not isinstance(source, Path):
        return [source]
    try:
        signals = read_recording(source, read)
        if waiting is None or is_standard_input(source) or source.is_fifo():
            return signals
        return waiting.hold(source, signals)
    except (ShockableError, OSError) as error:
        return [ShockableError(describe(error))]


def _fold(signal: Signal, options: AnalysisOptions) -> int | None:
    return held_out_fold(signal, options.method) if options.held_out else None


def _open_detector(options: AnalysisOptions, fold: int | None) -> AbstractContextManager[Detector]:
    model = None if options.model is None else Path(options.model)
    settings: dict[str, Any] = {"mains_hz": options.mains_hz, "asystole_uv": options.asystole_uv}
    if options.target == "host":
        return nullcontext(load_detector(options.method, model=model, fold=fold, **settings))
    from shockable.device.targets import open_detector

    return open_detector(options.target, options.method, model=model, fold=fold, **settings)


def _name(signal: Signal) -> str:
    return str(signal.path or signal.record)


class _Run:
    """One detector over some leads, block by block, with a progress bar."""

    def __init__(self, detector: Detector, options: AnalysisOptions, fold: int | None) -> None:
        window_s = options.window_s
        if window_s is not None and window_s < detector.shortest_s:
            raise ShockableError(
                f"--window {window_s:g}: too short for an answer from {detector.name}; "
                f"give {detector.shortest_s:g} or more"
            )
        self._detector = detector
        self._fold = fold
        self._jobs = min(job_count(), _MOST_LEADS_AT_ONCE) if options.target == "host" else 1
        self._strip_length = None if window_s is None else round(window_s * SAMPLE_RATE_HZ)
        self._stopped = threading.Event()
        self._progress = tqdm(
            desc="analysing",
            bar_format="{l_bar}{bar}| {elapsed}<{remaining}",
            leave=False,
            disable=None,
        )

    def over(self, signals: list[Signal]) -> list[Analysis | ShockableError]:
        self._progress.total = sum(signal.length for signal in signals)
        with self._progress, ThreadPoolExecutor(self._jobs) as pool:
            try:
                alone = self._jobs == 1 or len(signals) == 1 or not _worth_threads(signals)
                return list((map if alone else pool.map)(self._outcome, signals))
            finally:
                self._stopped.set()  # after Ctrl-C, the other threads end at their next block

    def _outcome(self, signal: Signal) -> Analysis | ShockableError:
        detector, length = self._detector, self._strip_length
        try:
            results = self._monitor(signal) if length is None else self._answer(signal, length)
        except (ShockableError, OSError) as error:
            return ShockableError(describe(error))
        window_s = None if length is None else length / SAMPLE_RATE_HZ
        return Analysis(signal, detector.name, detector.model_hash, self._fold, window_s, results)

    def _monitor(self, signal: Signal) -> Results:
        detector, seconds = self._detector, signal.length / SAMPLE_RATE_HZ
        if seconds < detector.shortest_s:
            raise _too_short(signal, f"{detector.name} needs {detector.shortest_s:g} s or more")
        results = marks.monitor(detector, signal, self._blocks(signal))
        if not len(results):
            raise ShockableError(
                f"{_name(signal)}: it ends after {seconds:g} s, before {detector.name} has settled "
                f"on an advice; give more, or force the best answer with --window {seconds:g}"
            )
        return results

    def _answer(self, signal: Signal, length: int) -> Results:
        if signal.length < length:
            raise _too_short(signal, f"a strip is {length / SAMPLE_RATE_HZ:g} s; lower --window")
        batches = _whole_strips(self._blocks(signal), length)
        results = [self._detector.answer_strips(batch, signal.rails_uv) for batch in batches]
        return mark_strips(np.concatenate(results), length, marks.marked_spans(signal))

    def _blocks(self, signal: Signal) -> Iterator[Samples]:
        for block in signal.blocks():
            if self._stopped.is_set():
                raise KeyboardInterrupt
            yield block
            self._progress.update(len(block))


def _too_short(signal: Signal, mend: str) -> ShockableError:
    seconds = signal.length / SAMPLE_RATE_HZ
    return ShockableError(f"{_name(signal)}: {seconds:g} s is too short for one answer; {mend}")


def _whole_strips(blocks: Iterable[Samples], length: int) -> Iterator[Samples]:
    """Batches with a strip in each row. What is left after the last whole strip is dropped."""
    pending = np.empty(0, np.int16)
    for block in blocks:
        pending = np.concatenate([pending, block])
        whole = len(pending) // length * length
        if whole:
            yield pending[:whole].reshape(-1, length)
            pending = pending[whole:]
