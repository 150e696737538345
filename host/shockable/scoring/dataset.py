"""From folders, database names, single records and strip lists to labelled records."""

import os
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

from shockable.databases import catalogue, folders, folds
from shockable.errors import ShockableError, ShockableWarning
from shockable.files import StrPath
from shockable.records.annotations import read_annotations
from shockable.records.edf_reader import is_edf
from shockable.records.read import ReadOptions, read_signals, record_files, record_stem
from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.scoring.classes import StripClass
from shockable.scoring.record import LabelledRecord
from shockable.scoring.rhythm import Rhythm, rhythm_at_each_sample
from shockable.scoring.set_records import set_record
from shockable.scoring.strip_list import ListedFile, read_strip_list

__all__ = ["LabelledRecord", "load_records", "load_shipped_records", "load_training_records"]

_MOST_IN_MEMORY = 4000  # short records; the whole of chapman would take 3 GB
_EVERY_LEAD = ReadOptions(lead="all")
_RHYTHM_OF_CLASS = {
    StripClass.UNLABELLED: Rhythm.UNKNOWN,
    StripClass.NOISE: Rhythm.NOISE,
    StripClass.TRANSITION: Rhythm.UNKNOWN,  # a list does not say which rhythm comes last
    StripClass.FINE_VF: Rhythm.FIBRILLATION,
    StripClass.COARSE_VF: Rhythm.FIBRILLATION,
    StripClass.RAPID_VT: Rhythm.VT,
    StripClass.OTHER_VT: Rhythm.VT,
    StripClass.ASYSTOLE: Rhythm.ASYSTOLE,
    StripClass.DISPUTED: Rhythm.ASYSTOLE,
    StripClass.SINUS: Rhythm.SINUS,
    StripClass.OTHER: Rhythm.OTHER,
}


def load_records(
    sources: StrPath | Iterable[StrPath],
    *,
    fs: float | None = None,
    units: str | None = None,
) -> list[LabelledRecord]:
    """Every record of the sources, once. `fs` and `units` are for listed CSV recordings."""
    return _load(_find(sources), fs, units)


def load_training_records(
    sources: StrPath | Iterable[StrPath],
    *,
    fs: float | None = None,
    units: str | None = None,
) -> list[LabelledRecord]:
    """`load_records` without the reserved halves."""
    records = load_records(sources, fs=fs, units=units)
    kept = [record for record in records if not record.reserved]
    if not kept:
        raise ShockableError(
            f"{records[0].path}: reserved for testing, like every record given; none is left to "
            "train on"
        )
    if reserved := len(records) - len(kept):
        _warn(f"{reserved} record(s) are reserved for testing, and are not trained on")
    return kept


def load_shipped_records(
    databases: Iterable[str] = catalogue.TRAINING_DATABASES,
) -> list[LabelledRecord]:
    """Just the records that the shipped models saw, in order, however much more is at hand."""
    paths = []
    for database in databases:
        found = {folds.identify(path): path for path in folders.find_recordings(database)}
        wanted = [each for each in folds.known_records() if each.database == database]
        if missing := [each.name for each in wanted if each not in found]:
            raise ShockableError(
                f"{folders.resolve(database)}: lacks {len(missing)} record(s) that the shipped "
                f"models saw, such as {missing[0]}; {catalogue.how_to_get(database)}"
            )
        paths += [found[each] for each in wanted]
    return _load(paths, None, None)


def _find(sources: StrPath | Iterable[StrPath]) -> list[Path]:
    listed = [sources] if isinstance(sources, str | os.PathLike) else sources
    return [path for source in listed for path in folders.find_recordings(source)]


def _load(paths: list[Path], fs: float | None, units: str | None) -> list[LabelledRecord]:
    records: list[LabelledRecord] = []
    names: dict[Path, str] = {}
    for path in tqdm(paths, "opening", leave=False, disable=None, delay=1):
        known = folds.identify(path)
        if known and known.database in catalogue.SHORT_STRIP_SETS and not _has_annotations(path):
            records.append(set_record(path, known, hold=len(paths) <= _MOST_IN_MEMORY))
        elif _is_wfdb(path):
            records.append(_annotated(path, _database_name(path.parent, names)))
        else:
            database = _database_name(path, names)
            for row in read_strip_list(path, _EVERY_LEAD):
                records.append(_listed(row, database, path, fs, units))
    if not records:
        raise ShockableError("no records given; name a folder, a database or a strip list")
    return _without_repeats(records)


def _has_annotations(path: Path) -> bool:
    return Path(f"{record_stem(path)}.atr").is_file()


def _is_wfdb(path: Path) -> bool:
    return path.suffix == ".hea" or (not path.is_file() and Path(f"{path}.hea").is_file())


def _database_name(source: Path, taken: dict[Path, str]) -> str:
    """A name for the user's own records that is neither a public database's nor another's."""
    source = source.resolve()
    if source not in taken:
        name = stem = source.name if source.is_dir() else source.stem
        if stem.removesuffix("-reserved") in catalogue.TRAINING_DATABASES:
            name = stem = f"own-{stem}"
        number = 1
        while name in taken.values():
            number += 1
            name = f"{stem}-{number}"
        taken[source] = name
    return taken[source]


def _annotated(path: Path, database: str, options: ReadOptions = _EVERY_LEAD) -> LabelledRecord:
    signals = read_signals(path, options)
    stem = record_stem(path)
    label_file = Path(f"{stem}.atr")
    if not label_file.is_file():
        raise ShockableError(
            f"{label_file}: missing, so the record's rhythm is unknown; add the annotations, "
            "or give the record a class in a strip list"
        )
    rhythm = rhythm_at_each_sample(read_annotations(stem), min(each.length for each in signals))
    known = folds.identify(path)
    return LabelledRecord(
        database=known.row if known else database,
        name=stem.name,
        patient=known.patient if known else f"{database}/{stem.name}",
        fold=known.fold if known else None,
        path=path,
        signals=signals,
        rhythm=rhythm,
        label_files=(label_file,),
        reserved=bool(known and known.reserved),
    )


def _listed(
    row: ListedFile, database: str, list_file: Path, fs: float | None, units: str | None
) -> LabelledRecord:
    # One name in two lists is taken for one patient: the safe side for folds and for limits.
    patient = f"listed/{row.patient}"
    try:
        if row.strip_class is None:
            if row.options.fs is not None:
                raise ShockableError("annotations go by their record's own rate; leave fs empty")
            record = _annotated(row.path, database, row.options)
            return replace(
                record,
                name=row.name,
                patient=record.patient if folds.identify(row.path) else patient,
                label_files=(*record.label_files, list_file),
            )
        signals = read_signals(row.path, _with_defaults(row, fs, units))
    except ShockableError as error:
        raise ShockableError(f"{row.place}: {error}") from error
    length = min(each.length for each in signals)
    if length < SAMPLE_RATE_HZ:
        raise ShockableError(f"{row.place}: {row.path} lasts under 1 s; check its sample rate")
    known = folds.identify(row.path)
    return LabelledRecord(
        database=database,
        name=row.name,
        patient=known.patient if known else patient,
        fold=known.fold if known else None,
        path=row.path,
        signals=signals,
        rhythm=np.full(length, _RHYTHM_OF_CLASS[row.strip_class], np.uint8),
        listed_class=row.strip_class,
        label_files=(list_file,),
        reserved=bool(known and known.reserved),
    )


def _with_defaults(row: ListedFile, fs: float | None, units: str | None) -> ReadOptions:
    """One flag serves a whole list, so it must not overrule the headers of WFDB and EDF files."""
    file = record_files(row.path)[0]
    if file.suffix == ".hea" or is_edf(file):
        return row.options
    return replace(row.options, fs=row.options.fs or fs, units=row.options.units or units)


def _without_repeats(records: list[LabelledRecord]) -> list[LabelledRecord]:
    kept: list[LabelledRecord] = []
    first_with: dict[tuple[Path, int], LabelledRecord] = {}
    for record in records:
        file = folds.main_file(record.path).resolve()
        leads = [(file, signal.lead) for signal in record.signals]
        earlier = next((first_with[lead] for lead in leads if lead in first_with), None)
        if earlier is None:
            kept.append(record)
            first_with.update(dict.fromkeys(leads, record))
        elif _labelling(earlier) != _labelling(record):
            raise ShockableError(
                f"{record.path}: given twice, with different classes, patients or leads; keep one"
            )
    if repeats := len(records) - len(kept):
        _warn(f"{repeats} record(s) given more than once; each counts once")
    copies = Counter(
        folds.identify(record.path) for record in kept if record.fold is not None or record.reserved
    )
    if names := [known.name for known, count in copies.items() if known and count > 1]:
        _warn(f"several copies of {', '.join(names)} are given, and every copy counts")
    return kept


def _labelling(record: LabelledRecord) -> tuple[StripClass | None, str, list[int]]:
    return record.listed_class, record.patient, [signal.lead for signal in record.signals]


def _warn(message: str) -> None:
    warnings.warn(message, ShockableWarning, stacklevel=4)
