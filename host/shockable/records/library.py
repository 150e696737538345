"""How the readers, and the libraries under them, report trouble."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from shockable.errors import ShockableError, ShockableWarning

_QUOTE = re.compile(r"\bb['\"]|(?<!\w)['\"]")
_routine_is_muted = ContextVar("routine_is_muted", default=False)


@contextmanager
def reading(path: Path, kind: str) -> Iterator[None]:
    """Turn a failure into one line. On a damaged file wfdb raises anything, even bare Exception."""
    try:
        yield
    except (ShockableError, Warning):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise ShockableError(
                f"{error.filename or path}: {error.strerror}; check the path and its permissions"
            ) from error
        # What a library quotes of the file may name the patient.
        words = _QUOTE.split(" ".join(str(error).split()))[0].rstrip(" :,")[:100]
        detail = f" ({words!a})" if words else ""
        raise ShockableError(
            f"{path}: damaged, or not {kind}{detail}; copy or export it again"
        ) from error


def name_for_wfdb(path: Path) -> str:
    """wfdb opens files through fsspec, to which a relative path or `::` can mean a URL."""
    if "::" in str(path.absolute()):
        raise ShockableError(f"{path}: wfdb cannot open a path with '::' in it; rename it")
    return str(path.absolute())


@contextmanager
def without_routine_warnings() -> Iterator[None]:
    """For a database that is known to have flat leads, or no gain. Holds for this thread only."""
    token = _routine_is_muted.set(True)
    try:
        yield
    finally:
        _routine_is_muted.reset(token)


def warn(message: str, routine: bool = False) -> None:
    if not (routine and _routine_is_muted.get()):
        warnings.warn(message, ShockableWarning, stacklevel=2)
