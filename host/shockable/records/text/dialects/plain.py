"""What a dialect makes of an export."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from shockable.records.leads import Channel
from shockable.records.text import cells

TITLE_LINES = 300
"""How far down a dialect looks for its titles."""
_SAMPLED_ROWS = 300


class Plain(NamedTuple):
    head: list[str]
    """The first lines, rewritten. Each keeps its number."""
    rewrites: tuple[Callable[[str], str], ...] = ()
    """What each line of data goes through."""
    columns: Callable[[str, int], list[Channel]] | None = None
    """From the delimiter and the width, where no line is left for a header."""

    def rows(self, lines: list[str]) -> list[str]:
        for rewrite in self.rewrites:
            lines = list(map(rewrite, lines))
        return lines


def with_rows(titles: Sequence[str], rows: Sequence[str], rewrite: Callable[[str], str]) -> Plain:
    return Plain([*titles, *map(rewrite, rows)], (rewrite,))


def typical_rows(head: Sequence[str]) -> list[str]:
    """The titles are at the top, so the later lines are the ones to go by."""
    filled = [line for line in head if line.strip() and not cells.is_comment(line)]
    return filled[len(filled) // 2 :][-_SAMPLED_ROWS:]
