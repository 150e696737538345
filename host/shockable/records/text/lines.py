"""Bytes to lines, whatever the encoding and the line ends."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.encodings import likely_encoding

_SAMPLED_BYTES = 1 << 16
_PLAIN = str.maketrans({"\u2212": "-", "\ufeff": None, "\x1a": None})
_PLAIN |= dict.fromkeys([0x200B, 0x200E, 0x200F, 0x061C])  # invisible marks
_PLAIN |= {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}  # full-width forms
_PLAIN |= {zero + digit: str(digit) for zero in (0x660, 0x6F0) for digit in range(10)}  # Arabic
_PLAIN |= {0x66B: ".", 0x66C: None}  # its marks for decimals and thousands


def read_start(path: Path, stream: IO[bytes]) -> list[str]:
    """The first lines, of which the last may be cut short."""
    stream.seek(0)
    chunk = stream.read(_SAMPLED_BYTES)
    return _split(chunk.decode(_encoding(path, chunk), "replace"))


def read_lines(
    path: Path, stream: IO[bytes], longest: int = limits.LONGEST_LINE
) -> Iterator[list[str]]:
    """All lines from the start, without their ends, a batch at a time."""
    limits.check_text_size(path, stream.seek(0, io.SEEK_END))
    stream.seek(0)
    chunk = stream.read(_SAMPLED_BYTES)
    decoder = codecs.getincrementaldecoder(_encoding(path, chunk))("replace")
    rest, size = "", 0
    while chunk:
        size += len(chunk)
        limits.check_text_size(path, size)
        text = rest + decoder.decode(chunk)
        whole = text.rstrip("\r")  # its line feed may be in the next chunk
        *lines, rest = _split(whole)
        rest += text[len(whole) :]
        if max(map(len, [rest, *lines])) > longest:
            raise ShockableError(
                f"{path}: a line is longer than {longest} characters; "
                "export a table with one sample a row"
            )
        yield lines
        chunk = stream.read(limits.BLOCK_VALUES)
    yield _split(rest + decoder.decode(b"", final=True))


def _split(text: str) -> list[str]:
    if not text.isascii() or "\x1a" in text:
        text = text.translate(_PLAIN)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.split("\n")


def _encoding(path: Path, start: bytes) -> str:
    if not start:
        raise ShockableError(f"{path}: it is empty; export the recording again")
    encoding = likely_encoding(start)
    text = start.decode(encoding, "replace").rstrip("\0")
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", text))
    if controls > len(text) // 100 or start.startswith(b"\xffBIOSEMI"):
        raise ShockableError(
            f"{path}: it is not text; give a CSV, an EDF file, or a WFDB record with its .hea"
        )
    return encoding
