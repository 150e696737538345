"""Samples that a program already holds: an array, a list, a pandas object or a wfdb.Record."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from shockable.errors import ShockableError
from shockable.records.convert import to_signal
from shockable.records.exports.tracks import Track, open_tracks
from shockable.records.exports.variables import open_variables
from shockable.records.labels import split_label
from shockable.records.library import warn
from shockable.records.options import ReadOptions
from shockable.records.signal import INVALID, Signal
from shockable.records.source import Source, Values
from shockable.records.text.header import is_named_time
from shockable.records.text.long_format import is_named_key
from shockable.records.text.reader import open_text
from shockable.records.wfdb_header import FORMAT_BITS

_FLAGS_AS_ARGUMENTS = {
    r"--fs(?: HZ)?": "fs=HZ",
    r"--units V, mV or uV": 'units="V", "mV" or "uV"',
    r"--gain(?: COUNTS_PER_MV)?": "read=ReadOptions(gain=COUNTS_PER_MV)",
    r"--lead": "read=ReadOptions(lead=...)",
    r"--units": "units",
}


def signals_from(data: Any, options: ReadOptions) -> list[Signal]:
    """The chosen leads. They are copies, so `data` may change afterwards."""
    is_record = hasattr(data, "record_name") and hasattr(data, "sig_name")
    name = Path(str(data.record_name or "record") if is_record else type(data).__name__)
    name = Path("array") if isinstance(data, np.ndarray) else name
    with _advising_on_arguments():
        sources = (_open_record if is_record else _open_values)(name, data, options)
        return [replace(to_signal(name, name.name, each, options), path=None) for each in sources]


def as_numbers(data: Any, name: object) -> Values:
    """A copy in which whatever stands for a missing sample is NaN."""
    try:
        if hasattr(data, "isna") and data.dtype.kind in "iufO" and data.isna().any():
            data = data.to_numpy(np.float64, na_value=np.nan)
        array = np.asanyarray(data)
        if array.dtype.kind not in "iufO":
            raise TypeError
        values: Values = np.ma.filled(array.astype(np.float64), np.nan)
    except (TypeError, ValueError, AttributeError):
        raise ShockableError(
            f"{name}: it is not an array of real numbers; give samples, or one file's name"
        ) from None
    return np.where(values == INVALID, np.nan, values) if array.dtype == np.int16 else values


def _open_values(name: Path, data: Any, options: ReadOptions) -> list[Source]:
    if hasattr(data, "iloc") and _holds_columns(data.index):
        data = _with_index_as_columns(data)
    if hasattr(data, "iloc") and _has_gaps(data.index) and not _is_time(data.index):
        warn(
            f"{name}: the rows that its index skips count as missing samples; "
            "if they are not, call reset_index(drop=True)"
        )
    if hasattr(data, "columns") and not _is_plain(data):
        rows = data.to_csv(index=_places_rows(data.index))
        return open_text(name, io.BytesIO(rows.encode(errors="replace")), options)
    if hasattr(data, "columns"):
        columns = {str(label): each for label, each in data.items() if each.dtype.kind != "b"}
    else:
        columns = {_label(data): data}
    if hasattr(data, "iloc") and _places_rows(data.index):
        columns[str(data.index.name or "index")] = data.index
    variables = {}
    for label, column in columns.items():
        if hasattr(column, "array") and column.dtype.kind in "mM" and len(column):
            label, column = "time (s)", _seconds(column)
        variables[label] = as_numbers(column, name)
    if any(each.squeeze().ndim not in (1, 2) or not each.size for each in variables.values()):
        raise ShockableError(f"{name}: it is no lead; give a vector, or a column for each lead")
    return open_variables(name, variables, options, shortest=2)


def _label(vector: Any) -> str:
    name = getattr(vector, "name", None)
    return name if isinstance(name, str) else "ECG"


def _is_plain(frame: Any) -> bool:
    """A column of numbers for each signal. Any other frame is read as its CSV would be."""
    names = [str(label) for label in frame.columns]
    is_long = len(names) > 1 and any(
        is_named_key(name) and column.dtype.kind != "f"
        for name, (_, column) in zip(names, frame.items(), strict=True)
    )
    is_numbers = all(dtype.kind in "biufmM" for dtype in frame.dtypes)
    return is_numbers and not is_long and len(set(names)) == len(names)


def _holds_columns(index: Any) -> bool:
    """`stack` and `groupby` leave each row's lead there, and `read_csv` its time as text."""
    is_text = index.dtype.kind == "O" and len(index) > 0
    return index.nlevels > 1 or (is_text and (_is_time(index) or not index.is_unique))


def _with_index_as_columns(data: Any) -> Any:
    index = data.index
    frame = data if hasattr(data, "columns") else data.to_frame(_label(data))
    if index.nlevels > 1:
        fewest = int(np.argmin([len(index.unique(level)) for level in range(index.nlevels)]))
        frame = frame.set_axis(index.set_names(index.names[fewest] or "channel", level=fewest))
    repeated = [name for name in index.names if name is not None and name in frame.columns]
    return frame.drop(columns=repeated).reset_index(allow_duplicates=True)


def _places_rows(index: Any) -> bool:
    return _is_time(index) or _has_gaps(index)


def _is_time(index: Any) -> bool:
    return index.dtype.kind in "fmM" or is_named_time(split_label(str(index.name or "")))


def _has_gaps(index: Any) -> bool:
    """As `dropna` leaves them in row numbers."""
    if index.dtype.kind not in "iu" or len(index) < 3 or not index.is_monotonic_increasing:
        return False
    steps = np.diff(index)
    return bool(np.median(steps) == 1 and steps.min() == 1 < steps.max())


def _seconds(times: Any) -> Any:
    """Durations as they are, and dates from the first."""
    values = times.array
    return (values if times.dtype.kind == "m" else values - values.min()).total_seconds()


def _open_record(name: Path, record: Any, options: ReadOptions) -> list[Source]:
    forms = ("e_p_signal", "e_d_signal", "p_signal", "d_signal")
    form = next((each for each in forms if getattr(record, each, None) is not None), None)
    if form is None:
        raise ShockableError(f"{name}: it holds no samples; load it with wfdb.rdrecord")
    expanded, stored = form.startswith("e_"), getattr(record, form)
    tracks = []
    for index, column in enumerate(stored if expanded else np.atleast_2d(stored.T)):
        per_frame = (_field(record, "samps_per_frame", index) or 1) if expanded else 1
        label, unit = _field(record, "sig_name", index), _field(record, "units", index)
        track = Track(label or f"signal {index}", unit or "", record.fs and record.fs * per_frame)
        values = np.array(column, np.float64)
        gain, zero = _field(record, "adc_gain", index), _field(record, "baseline", index) or 0
        if gain:
            # Back in counts, the samples meet the converter's limits exactly, as in the file.
            track.scale, track.origin = 1 / gain, -zero / gain
            if "p_" in form:
                counts = values * gain + zero
                values = np.where(np.abs(counts - np.rint(counts)) < 1e-3, np.rint(counts), counts)
            if stored_bits := FORMAT_BITS.get(_field(record, "fmt", index)):
                top = 2 ** (stored_bits - 1) - 1
                half = 2 ** ((_field(record, "adc_res", index) or 64) - 1)
                middle = _field(record, "adc_zero", index) or 0
                track.converter = max(middle - half, -top), min(middle + half - 1, top)
                values[values == -top - 1] = np.nan
        elif "d_" in form:
            track.unit = ""
        track.add(values)
        tracks.append(track)
    return open_tracks(name, tracks, options)


def _field(record: Any, name: str, index: int) -> Any:
    values = getattr(record, name, None)
    return None if values is None else values[index]


@contextmanager
def _advising_on_arguments() -> Iterator[None]:
    try:
        yield
    except ShockableError as error:
        message = str(error)
        for flag, argument in _FLAGS_AS_ARGUMENTS.items():
            message = re.sub(flag, argument, message)
        raise ShockableError(message) from None
