"""The WFDB records of a folder, from a glance at each header."""

from pathlib import Path


def header_lines(header: Path) -> list[list[str]]:
    """The words of each line that is no comment."""
    lines = [line.split() for line in header.read_text("latin-1").splitlines()]
    return [words for words in lines if words and not words[0].startswith("#")]


def record_headers(folder: Path) -> list[Path]:
    """Sorted. The segments of a record are not records."""
    # Not the RECORDS file: a record that was added to the folder must not be dropped in silence.
    headers = sorted(folder.glob("[!.]*.hea"))
    segments = {name for header in headers for name in _segment_names(header)}
    return [header for header in headers if header.stem not in segments]


def _segment_names(header: Path) -> list[str]:
    names = [words[0] for words in header_lines(header)]
    return names[1:] if names and "/" in names[0] else []
