"""The advice as WFDB annotations, placed at the moments when it was given."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from shockable.analysis.advice import Analysis
from shockable.errors import ShockableError
from shockable.methods.detector import Advice
from shockable.records.annotations import Annotations, write_annotations
from shockable.records.read import record_stem
from shockable.records.signal import SAMPLE_RATE_HZ


def save_annotations(analyses: Sequence[Analysis] | Analysis, extension: str) -> list[Path]:
    """Write RECORD.EXTENSION beside each recording, with a channel for each lead."""
    analyses = [analyses] if isinstance(analyses, Analysis) else analyses
    written: dict[Path, Path] = {}
    return [save_recording(leads, extension, written) for leads in by_recording(analyses)]


def by_recording(analyses: Sequence[Analysis]) -> list[list[Analysis]]:
    groups: dict[Path | None, list[Analysis]] = {}
    for analysis in analyses:
        groups.setdefault(analysis.signal.path, []).append(analysis)
    return list(groups.values())


def save_recording(leads: list[Analysis], extension: str, written: dict[Path, Path]) -> Path:
    """`written` holds this run's files and their recordings, and gains this one."""
    signal = leads[0].signal
    if signal.path is None:
        raise ShockableError(f"{signal.record}: annotations go beside a file; save it as one")
    target = Path(f"{record_stem(signal.path)}.{extension}")
    for path, recording in written.items() if target.exists() else ():
        if path.samefile(target) and not recording.samefile(signal.path):
            raise ShockableError(
                f"{signal.path}: not annotated, since {path} now holds the advice for {recording}; "
                "run it by itself with another --annotate extension"
            )
    marks = [(*mark, lead.signal.lead) for lead in leads for mark in _marks(lead)]
    times, symbols, notes, channels = map(list, zip(*marks, strict=True))
    # Advice at a time follows from the sample that ends there.
    samples = np.rint(np.array(times) * signal.file_rate_hz).astype(np.int64) - 1
    found = Annotations(signal.file_rate_hz, samples, symbols, [0] * len(marks), notes, channels)
    path = write_annotations(signal.path, extension, found)
    written[path] = signal.path
    return path


def _marks(analysis: Analysis) -> Iterator[tuple[float, str, str]]:
    """A rhythm change for each episode, and the brackets that WFDB's tools read as fibrillation."""
    shocking, until_s = False, math.inf
    for episode in analysis.episodes():
        if shocking:
            yield min(episode.first_advised_s, until_s), "]", ""
        yield episode.first_advised_s, "+", f"({episode.advice.label}"
        shocking = episode.advice == Advice.SHOCK
        if shocking:
            yield episode.first_advised_s, "[", ""
            delivered = (at for at in analysis.signal.shocks_s if at >= episode.first_advised_s)
            until_s = min(delivered, default=math.inf)
    end_s = analysis.signal.start_s + analysis.signal.length / SAMPLE_RATE_HZ
    if shocking:
        yield min(end_s, until_s), "]", ""
    yield end_s, '"', "end of analysis"
