"""How the readers, and the libraries under them, report trouble."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from shockable.errors import ShockableError, ShockableWarning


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
        detail = ascii(" ".join(str(error).split())[:100])
        raise ShockableError(
            f"{path}: damaged, or not {kind} ({detail}); copy or export it again"
        ) from error


def name_for_wfdb(path: Path) -> str:
    """wfdb opens files through fsspec, to which a relative path or `::` can mean a URL."""
    if "::" in str(path.absolute()):
        raise ShockableError(f"{path}: wfdb cannot open a path with '::' in it; rename it")
    return str(path.absolute())


def warn(message: str, kind: type[ShockableWarning] = ShockableWarning) -> None:
    warnings.warn(message, kind, stacklevel=2)
