"""NumPy's .npy and .npz, with no pickle."""

import zipfile
from pathlib import Path

import numpy as np

from shockable.errors import ShockableError
from shockable.parallel import libraries_muted
from shockable.records import limits
from shockable.records.exports.named_settings import Array
from shockable.records.exports.variables import open_variables
from shockable.records.library import warn
from shockable.records.options import ReadOptions
from shockable.records.source import Source


def open_npy(path: Path, options: ReadOptions) -> list[Source]:
    try:
        with libraries_muted:
            array = np.lib.format.open_memmap(path, "r")
    except ValueError as error:
        raise _pickle_refusal(path, error) from None
    return open_variables(path, _fields("array", array), options)


def open_npz(path: Path, options: ReadOptions) -> list[Source]:
    variables: dict[str, Array] = {}
    refusal = None
    with zipfile.ZipFile(path) as archive:
        entries = [entry for entry in archive.infolist() if entry.filename.endswith(".npy")]
        limits.check_signal_count(path, len(entries))
        size = sum(entry.file_size for entry in entries)
        limits.check_size(path, size, limits.LARGEST_LOADED_BYTES, "its unpacked size")
        for entry in entries:
            limits.check_zip_entry(path, entry)
            try:
                with archive.open(entry) as stream, libraries_muted:
                    array = np.lib.format.read_array(stream, allow_pickle=False)
            except ValueError as error:
                refusal = _pickle_refusal(path, error)
            else:
                variables |= _fields(Path(entry.filename).stem, array)
    if refusal and all(array.size <= 1 for array in variables.values()):
        raise refusal
    if refusal:
        warn(f"{path}: its arrays of Python objects are passed over, since they need pickle")
    return open_variables(path, variables, options)


def _fields(name: str, array: Array) -> dict[str, Array]:
    fields = {field: array[field] for field in array.dtype.names or ()} or {name: array}
    return dict(_with_times_in_seconds(*field) for field in fields.items())


def _with_times_in_seconds(name: str, array: Array) -> tuple[str, Array]:
    if array.dtype.kind not in "mM" or array.size < 2:
        return name, array
    elapsed = array - np.nanmin(array) if array.dtype.kind == "M" else array
    return f"{name} (s)", elapsed / np.timedelta64(1, "s")


def _pickle_refusal(path: Path, error: ValueError) -> ShockableError:
    if "object" not in str(error).casefold():
        raise error
    return ShockableError(
        f"{path}: it holds Python objects, which need pickle and are not loaded; save plain numbers"
    )
