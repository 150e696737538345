"""The records that the shipped models saw, read and classed once for any number of models."""

import pickle
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from shockable.databases import folders, graz
from shockable.files import atomic_write
from shockable.methods.detector import Detector
from shockable.methods.registry import load_detector
from shockable.records.read import read_signals
from shockable.records.signal import Signal
from shockable.scoring.dataset import load_shipped_records
from shockable.scoring.figures import HEADLINE_DATABASES
from shockable.scoring.outcomes import Outcomes, answer_records
from shockable.scoring.record import LabelledRecord

SHORT_WINDOW_S = 4


@dataclass(frozen=True)
class Prepared:
    records: list[LabelledRecord]
    strips: Outcomes
    """Of 10 s, on `records`, for `answer_again`."""
    short_strips: Outcomes
    """Of 4 s, on `headline`."""

    @property
    def headline(self) -> list[LabelledRecord]:
        return _headline(self.records)

    @property
    def holter(self) -> list[LabelledRecord]:
        return [record for record in self.records if not record.of_set]


@cache
def prepared(store: Path | None = None) -> Prepared:
    """`store` is a file that keeps the result from one run to the next."""
    if store and store.exists():
        kept: Prepared = pickle.loads(store.read_bytes())
        return kept
    records = [
        replace(record, signals=[_in_memory(signal) for signal in record.signals])
        for record in load_shipped_records()
    ]
    made = Prepared(
        records,
        answer_records(records, _cheapest),
        answer_records(_headline(records), _cheapest, SHORT_WINDOW_S),
    )
    if store:
        with atomic_write(store) as temporary:
            temporary.write_bytes(pickle.dumps(made))
    return made


def resuscitation(span: graz.LabelledSpan) -> Signal:
    """The pads' lead of the recording that holds the span."""
    return _recording(span.file)


@cache
def _recording(file: str) -> Signal:
    return _in_memory(read_signals(folders.resolve("graz") / file)[0])


def _headline(records: list[LabelledRecord]) -> list[LabelledRecord]:
    return [record for record in records if record.database in HEADLINE_DATABASES]


def _cheapest(_fold: int | None) -> Detector:
    return load_detector("rules")


def _in_memory(signal: Signal) -> Signal:
    return replace(signal, blocks=partial(iter, [signal.samples()]))
