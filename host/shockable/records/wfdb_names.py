"""A stand-in for a header whose names or date wfdb cannot parse: `p.01`, `my rec`, `2013-05-01`."""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from shockable.errors import ShockableError
from shockable.records.library import name_for_wfdb

_PLAIN_RECORD = re.compile(rb"[-\w]+|~")
_PLAIN_FILE = re.compile(rb"~?[-\w]*\.?\w*")
_EXPONENT = re.compile(rb"(?<=[\d.])E(?=[-+]?\d+[\s(/])")
_MOST_WORDS_IN_A_NAME = 16


class PlainHeader(NamedTuple):
    lines: list[bytes]
    """Without comments and the start time, and with plain names."""
    files: dict[str, str]
    """The true name of each signal file or segment, by its name in `lines`."""
    renamed: bool
    """Whether any true name or number is one that wfdb cannot parse."""

    def true_name(self, alias: bytes) -> str:
        if b"/" in alias or b"\\" in alias:
            raise ValueError("it names a file in another folder")
        return self.files.get(os.fsdecode(alias), os.fsdecode(alias))


def plain_header(path: Path, lines: Sequence[bytes]) -> PlainHeader:
    """Lines that make no sense are left as they are, to be refused later."""
    first = lines[0].removeprefix(b"\xef\xbb\xbf") if lines else b""
    record = _record_name(path, first, len(lines) - 1)
    after = first[len(record) :]
    segmented = after.startswith(b"/")
    fields = after.split()[: 3 + segmented]
    plain = [(b"record" if segmented else b"record ") + b" ".join(fields)]
    renamed = not _PLAIN_RECORD.fullmatch(record) or b"e" in b"".join(fields).lower()
    aliases: dict[bytes, str] = {}
    for line in lines[1:]:
        name = line.rsplit(maxsplit=1)[0] if segmented else _file_name(path, line)
        if name == b"~" or b"/" in name or b"\\" in name:
            plain.append(line)
            continue
        renamed |= not (_PLAIN_RECORD if segmented else _PLAIN_FILE).fullmatch(name)
        rest = _EXPONENT.sub(b"e", line[len(name) :], count=1)
        renamed |= not line.endswith(rest)
        plain.append(aliases.setdefault(name, f"part{len(aliases)}").encode() + rest)
    files = {alias: os.fsdecode(name) for name, alias in aliases.items()}
    return PlainHeader(plain, files, renamed)


@contextmanager
def openable(path: Path, stand_in: PlainHeader | None) -> Iterator[str]:
    """The name to give wfdb: the record's own, or that of a stand-in linked to its files."""
    if stand_in is None:
        yield name_for_wfdb(path.with_suffix(""))
        return
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "record.hea").write_bytes(b"\n".join(stand_in.lines) + b"\n")
        for alias, name in stand_in.files.items():
            try:
                Path(folder, alias).symlink_to(path.absolute().parent / name)
            except OSError as error:
                raise ShockableError(
                    f"{path}: wfdb cannot parse its names or date, and links cannot be made here; "
                    "remove the date, and keep names to letters, digits, - and _"
                ) from error
        yield name_for_wfdb(Path(folder, "record"))


def _record_name(path: Path, line: bytes, described: int) -> bytes:
    """A name may hold spaces and numbers, so it ends before the count of the lines that follow."""
    names = [os.fsencode(path.stem), *_prefixes(line, rb"[\s/]+\d")]
    for name in names:
        count = re.match(rb"(?:/|\s+)(\d{1,9})(?:$|\s+[\d.])", line[len(name) :])
        if line.startswith(name) and count and int(count[1]) == described:
            return name
    first_word = re.match(rb"[-\w.]*", line)
    return first_word[0] if first_word else b""


def _file_name(path: Path, line: bytes) -> bytes:
    if usual := re.match(rb"(\S+\.(?:dat|mat))\s+\d+(?:[x:+]\d+)*\s+[-\d.]+[(/\s]", line):
        return usual[1]
    names = _prefixes(line, rb"\s+\d")
    found = (name for name in names if os.path.isfile(path.parent / os.fsdecode(name)))  # noqa: PTH113
    with_extension = (name for name in names if re.search(rb"\.(?:dat|mat)$", name))
    return next(found, None) or next(with_extension, line.split()[0])


def _prefixes(line: bytes, follower: bytes) -> list[bytes]:
    ends = [match.start() for match in re.finditer(follower, line[:300])]
    return [line[:end] for end in ends[:_MOST_WORDS_IN_A_NAME]]
