"""XML as a tree, within limits, with no entities and no namespaces."""

from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.head import decoded
from shockable.records.source import Values

_CHARACTERS_AT_ONCE = 1 << 20


def read_tree(path: Path) -> Element:
    limits.check_size(path, path.stat().st_size, limits.LARGEST_XML_BYTES, "its XML")
    builder, parser = TreeBuilder(), expat.ParserCreate()
    depth = nodes = fed = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, nodes
        depth, nodes = depth + 1, nodes + 1 + len(attributes)
        limits.check_count(path, depth, limits.DEEPEST_NESTING, "levels of nesting")
        limits.check_count(path, nodes, limits.MOST_XML_NODES, "elements and attributes")
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_definitions(name: str, system: object, public: object, has_subset: int) -> None:
        if has_subset:
            _refuse(path, "it defines XML entities or a DTD, and none are allowed")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse_definitions
    parser.buffer_text = True
    try:
        for chunk in decoded(path):
            parser.Parse(chunk)
            fed += len(chunk.encode())
            unparsed = fed - parser.CurrentByteIndex
            limits.check_size(path, unparsed, limits.LARGEST_ITEM_BYTES, "one tag or comment")
        parser.Parse("", True)
    except expat.ExpatError as error:
        _refuse(path, f"its XML is cut short or damaged ({error})")
    return builder.close()


def numbers(text: str, separator: str | None = None) -> Iterator[Values]:
    """A long list in batches. None is white space; otherwise an empty place is NaN."""
    if separator is None:
        text = text.replace("\n", " ").replace("\t", " ")
    start = 0
    while start <= len(text):
        stop = text.find(separator or " ", start + _CHARACTERS_AT_ONCE)
        stop = len(text) if stop < 0 else stop
        cells = text[start:stop].split(separator)
        yield np.array([c.strip() or "nan" for c in cells] if separator else cells, np.float64)
        start = stop + 1


def _refuse(path: Path, cause: str) -> NoReturn:
    raise ShockableError(f"{path}: {cause}; copy or export it again")
