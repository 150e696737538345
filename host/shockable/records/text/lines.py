"""Bytes to lines, whatever the encoding and the line ends."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from shockable.errors import ShockableError
from shockable.records import limits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Only labels hold other than ASCII, so a code page is known by the labels that it spells.
_CODE_PAGES = {
    "cp1251": "\u042d\u041a\u0413|\u043c\u043a?\u0412|\u0412\u0440\u0435\u043c\u044f",
    "cp932": "\u03bcV|\u5fc3\u96fb|\u6642\u9593|\u30d8\u30eb\u30c4",
    "gbk": "\u03bcV|\u5fc3\u7535|\u65f6\u95f4",
    "cp949": "\u03bcV|\u33b6|\uc2ec\uc804\ub3c4|\uc2dc\uac04",
    "cp950": "\u03bcV|\u5fc3\u96fb|\u6642\u9593",
    "cp1253": "\u03bcV|\u0397\u039a\u0393",
    "cp850": "\u00b5V",
}
_SAMPLED_BYTES = 1 << 16
_PLAIN = str.maketrans({"\u2212": "-", "\ufeff": None, "\x1a": None})
_PLAIN |= dict.fromkeys([0x200B, 0x200E, 0x200F, 0x061C])  # invisible marks
_PLAIN |= {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}  # full-width forms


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
    encoding = _likely_encoding(start)
    text = start.decode(encoding, "replace").rstrip("\0")
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", text))
    if controls > len(text) // 100 or start.startswith(b"\xffBIOSEMI"):
        raise ShockableError(
            f"{path}: it is not text; give a CSV, an EDF file, or a WFDB record with its .hea"
        )
    return encoding


def _likely_encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 3 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        pages = _CODE_PAGES.items()
        found = (page for page, labels in pages if re.search(labels, start.decode(page, "replace")))
        return next(found, "cp1252")
    return "utf-8"
