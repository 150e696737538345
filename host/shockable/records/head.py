"""The first bytes of a file, by which its format is recognised."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from shockable.records.encodings import likely_encoding

HEAD_BYTES = 1 << 16
_CHUNK_BYTES = 1 << 20
_XML_PROLOGUE = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_XML_ROOT = re.compile(r"<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([^\W\d][\w.-]*)[\s/>\[]", re.IGNORECASE)


@dataclass(frozen=True)
class Head:
    path: Path
    data: bytes

    @classmethod
    def of(cls, path: Path) -> "Head":
        with path.open("rb") as file:
            return cls(path, file.read(HEAD_BYTES))

    @cached_property
    def text(self) -> str:
        return self.data.decode(likely_encoding(self.data), "replace").lstrip("\ufeff \t\r\n")

    @cached_property
    def xml_root(self) -> str | None:
        """The name of the outermost element, without its namespace; None if this is not XML."""
        prologue = _XML_PROLOGUE.match(self.text)
        root = _XML_ROOT.match(self.text, prologue.end() if prologue else 0)
        # A table may have a header such as <time> <ecg>.
        is_markup = re.search(r"^<[?!]|</|/>|=\s*[\"']", self.text)
        if root and is_markup:
            return root[1]
        return "" if self.text.startswith("<?xml") else None


def decoded(path: Path) -> Iterator[str]:
    """A JSON or XML file in chunks. Editors change the encoding and leave the declaration, and
    all that is read is ASCII, so the bytes decide."""
    with path.open("rb") as file:
        chunk = file.read(_CHUNK_BYTES)
        decoder = codecs.getincrementaldecoder(likely_encoding(chunk))("replace")
        yield decoder.decode(chunk).lstrip("\ufeff \t\r\n")
        while chunk := file.read(_CHUNK_BYTES):
            yield decoder.decode(chunk)
