"""The annotated recordings, indexed so that any rhythm can be drawn from them."""

import copy
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from shockable.databases.catalogue import SHORT_STRIP_SETS
from shockable.parallel import map_with_progress
from shockable.records.annotations import read_annotations
from shockable.records.signal import SAMPLE_RATE_HZ, Samples
from shockable.scoring.classes import StripClass
from shockable.scoring.measures import Floats, hold_last_valid
from shockable.scoring.record import LabelledRecord
from shockable.scoring.rhythm import Rhythm
from shockable.scoring.strips import RAPID_BPM, classify_strips
from shockable.training.recipe import Sampling
from shockable.training.waveforms import SECONDS, Waves, play, uniform

BEAT_BEFORE = 40
BEAT_AFTER = 125
_MOST_BEATS = 60  # of each kind from one record
_SLOWEST = 0.8  # a rhythm a little shorter than an example is played slowly; no shorter can be

_FIBRILLATION, _ORGANISED = (StripClass.COARSE_VF,), (StripClass.SINUS, StripClass.OTHER)
_ANNOTATED_KINDS = {
    "fibrillation": _FIBRILLATION,
    "vt": (StripClass.RAPID_VT, StripClass.OTHER_VT),
    "organised": _ORGANISED,
}
# The sets of many patients are kept apart, or their thousands would drown the rest.
_SET_KINDS = {"arrest": _FIBRILLATION, "everyday": _ORGANISED, "noisy": (StripClass.NOISE,)}
KINDS = (*_ANNOTATED_KINDS, *_SET_KINDS)
_BEAT_SYMBOLS = {"conducted": "NLR/", "ventricular": "V"}

_STRETCH = np.dtype(
    [
        ("start", np.int64),
        ("weight", np.float64),
        ("rate_bpm", np.float32),
        ("longest", np.float32),  # samples that stay in the kind, from any start up to `slack` on
        ("slack", np.int64),
        ("first_lead", bool),  # whether each lead may be used
        ("second_lead", bool),
    ]
)


@dataclass(frozen=True, eq=False)
class IndexedRecord:
    record: LabelledRecord
    length: int
    """Of the examples that can be drawn, in samples."""
    leads: Waves
    """Two rows; with an odd number of leads, the last pair's second is unused."""
    stretches: dict[str, NDArray[np.void]]
    beats: dict[str, Waves]
    """By beat, lead and time."""
    arrests: bool


def index_records(records: Sequence[LabelledRecord]) -> list[IndexedRecord]:
    return map_with_progress(lambda each: index_record(each, each.read()), records, "reading")


class Corpus:
    def __init__(self, records: Sequence[IndexedRecord], sampling: Sampling) -> None:
        self.records = [each.record for each in records]
        self.length = records[0].length
        self._sampling = sampling
        self._leads = np.concatenate([each.leads for each in records], axis=1)
        offsets = np.cumsum([0, *(each.leads.shape[1] for each in records)])
        powers = {"fibrillation": sampling.fibrillation_power, "vt": sampling.vt_power}
        self._stretches = {}
        for kind in KINDS:
            having = [k for k, each in enumerate(records) if len(each.stretches.get(kind, ()))]
            files = Counter(records[k].record.patient for k in having)
            parts = [records[k].stretches[kind].copy() for k in having]
            for k, part in zip(having, parts, strict=True):
                part["start"] += offsets[k]
                part["weight"] = len(part) ** (powers.get(kind, sampling.other_power) - 1)
                if kind == "organised" and records[k].arrests:
                    part["weight"] *= sampling.before_arrest_weight
                part["weight"] /= files[records[k].record.patient] ** sampling.records_power
            self._stretches[kind] = np.concatenate([np.empty(0, _STRETCH), *parts])
        self.beats = {
            kind: np.concatenate([each.beats[kind] for each in records]) for kind in _BEAT_SYMBOLS
        }

    def lengthened(self, seconds: int) -> "Corpus":
        """For longer examples, from the stretches that last."""
        longer = copy.copy(self)
        longer.length = seconds * SAMPLE_RATE_HZ
        longer._stretches = {
            kind: each[each["longest"] >= _SLOWEST * longer.length]
            for kind, each in self._stretches.items()
        }
        return longer

    def has(self, kind: str) -> bool:
        return len(self._stretches[kind]) > 0

    def has_shockable(self) -> bool:
        rapid_vt = (self._stretches["vt"]["rate_bpm"] > RAPID_BPM).any()
        return self.has("fibrillation") or self.has("arrest") or bool(rapid_vt)

    def has_non_shockable(self) -> bool:
        return self.has("organised") or self.has("everyday")

    def choose(self, kind: str, count: int, random: Generator) -> NDArray[np.void]:
        stretches = self._stretches[kind]
        weights = stretches["weight"]
        return stretches[random.choice(len(stretches), count, p=weights / weights.sum())]

    def play(
        self, chosen: NDArray[np.void], speeds: Waves, random: Generator
    ) -> tuple[Waves, Waves]:
        """The waveforms and their rates. A speed is lowered where the rhythm would run out."""
        count = len(chosen)
        speeds = np.minimum(speeds, chosen["longest"][:, np.newaxis] / self.length)
        both = chosen["first_lead"] & chosen["second_lead"]
        second = np.where(both, random.random(count) < 0.5, chosen["second_lead"])
        angles = (second * np.pi / 2).astype(np.float32)[:, np.newaxis]
        between = both & (random.random(count) < self._sampling.between_leads_chance)
        angles[between] = uniform(random, 0, np.pi, int(between.sum()))
        starts = chosen["start"] + random.integers(chosen["slack"] + 1)
        waves = play(self._leads, starts, self.length, speeds, angles)
        return waves, chosen["rate_bpm"][:, np.newaxis] * speeds


def index_record(
    record: LabelledRecord, samples: Samples, seconds: int = SECONDS, filtered: Floats | None = None
) -> IndexedRecord:
    length = seconds * SAMPLE_RATE_HZ
    strips = classify_strips(record, seconds, 1, samples=samples, filtered=filtered)
    leads = _in_pairs(np.stack([hold_last_valid(lead) for lead in samples]).astype(np.float32))
    classes = _in_pairs(strips.classes)
    arrests = bool(np.isin(classes, (StripClass.COARSE_VF, StripClass.RAPID_VT)).any())
    stretches = {}
    kinds = _SET_KINDS if record.database in SHORT_STRIP_SETS else _ANNOTATED_KINDS
    for kind, wanted in kinds.items():
        fits = np.isin(classes, wanted)
        pairs = [
            _stretches(
                pair, strips.starts + number * samples.shape[1], strips.rate_bpm, strips.length
            )
            for number, pair in enumerate(fits.reshape(len(fits) // 2, 2, -1))
        ]
        found = np.concatenate(pairs)
        found = stretches[kind] = found[found["longest"] >= _SLOWEST * length]
        if record.listed_class is not None:
            found["rate_bpm"] = _rate_within_class(found["rate_bpm"], record.listed_class)
    in_a_row = np.concatenate(leads.reshape(len(leads) // 2, 2, -1), axis=1)
    beats = _beats(record, samples, leads[:2])
    return IndexedRecord(record, length, in_a_row, stretches, beats, arrests)


def _in_pairs(rows: NDArray[np.generic]) -> NDArray:  # type: ignore[type-arg]
    return np.concatenate([rows, np.zeros((len(rows) % 2, rows.shape[1]), rows.dtype)])


def _stretches(
    fits: NDArray[np.bool_], starts: NDArray[np.int64], rates: NDArray[np.float64], length: int
) -> NDArray[np.void]:
    """From whether each strip of a pair of leads is of the kind."""
    places = np.flatnonzero(fits.any(axis=0))
    changes = np.append(np.flatnonzero((fits[:, 1:] != fits[:, :-1]).any(axis=0)), len(starts) - 1)
    following = changes[np.searchsorted(changes, places)] - places
    found = np.zeros(len(places), _STRETCH)
    found["start"] = starts[places]
    found["rate_bpm"] = rates[places]
    found["slack"] = np.minimum(following, 1) * SAMPLE_RATE_HZ
    found["longest"] = length + following * SAMPLE_RATE_HZ - found["slack"]
    found["first_lead"], found["second_lead"] = fits[:, places]
    return found


def _rate_within_class(rates: Waves, listed: StripClass) -> Waves:
    """A strip list's word on which side of 180 a VT lies outranks the measured rate."""
    if listed == StripClass.RAPID_VT:
        return np.maximum(rates, 185)
    return np.minimum(rates, 180) if listed == StripClass.OTHER_VT else rates


def _beats(record: LabelledRecord, samples: Samples, leads: Waves) -> dict[str, Waves]:
    """Beats that stand clear of their neighbours, spread evenly over the record."""
    beats = {kind: np.empty((0, 2, BEAT_BEFORE + BEAT_AFTER), np.float32) for kind in _BEAT_SYMBOLS}
    if not record.annotated:
        return beats
    annotations = read_annotations(record.path)
    symbols = np.array(annotations.symbols, str)
    is_beat = np.isin(symbols, list("NLRBAaJSVrFejnE/fQ"))
    symbols = symbols[is_beat]
    at = np.rint(annotations.samples[is_beat] * SAMPLE_RATE_HZ / annotations.fs).astype(np.int64)
    clear = (np.diff(at, prepend=0) > 2 * BEAT_BEFORE) & (np.diff(at, append=0) > BEAT_AFTER)
    clear &= (at > BEAT_BEFORE) & (at < samples.shape[1] - BEAT_AFTER)
    clear[clear] = np.isin(record.rhythm[at[clear]], (Rhythm.SINUS, Rhythm.OTHER))
    for kind, wanted in _BEAT_SYMBOLS.items():
        found = at[clear & np.isin(symbols, list(wanted))]
        found = found[:: -(-len(found) // _MOST_BEATS) or 1]
        spans = found[:, np.newaxis] + np.arange(-BEAT_BEFORE, BEAT_AFTER)
        beats[kind] = leads[:, spans].transpose(1, 0, 2)
    return beats
