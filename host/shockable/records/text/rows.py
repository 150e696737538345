"""The body of a table, turned into columns of numbers."""

import math
from collections.abc import Sequence
from copy import copy
from itertools import repeat
from pathlib import Path

import numpy as np

from shockable.errors import ShockableError
from shockable.records.library import warn
from shockable.records.source import Values
from shockable.records.spool import Column
from shockable.records.text import cells
from shockable.records.text.cells import ONE_COLUMN, SPACES
from shockable.records.text.clock import Clock
from shockable.records.text.columns import Field
from shockable.records.text.header import looks_like_header
from shockable.records.text.layout import Layout

# Without times, a few empty rows are layout, and this many are samples that are missing.
_EMPTY_ROWS_IN_A_GAP = 5
_MOST_ROWS_WITHOUT_DATA = 500_000


class Body:
    """Takes the lines after the header. `columns` has the time, if any, and then the leads."""

    def __init__(
        self,
        path: Path,
        layout: Layout,
        time: Field | None,
        leads: Sequence[Field],
        only: tuple[int, str] | None = None,
        lines_above: int = 0,
    ) -> None:
        """With `only`, a column and a label, rows that have another label there are left out."""
        self._only = only
        self._path, self._layout, self._timed = path, layout, time is not None
        self._fields = [time, *leads] if time else list(leads)
        self._first_lead = len(self._fields) - len(leads)
        self._clock = Clock()
        self._line_number = lines_above + layout.first_row
        self._empty_rows = 0
        self._text_rows: list[tuple[int, str]] = []
        self._unreadable = 0
        self._first_unreadable = ""
        self.columns = [Column() for _ in self._fields]

    def add(self, lines: Sequence[str]) -> None:
        if lines:
            table = self._regular(lines) or self._row_by_row(lines)
            if self._timed:  # a row with neither a time nor a value is another signal's
                used = ~np.isnan(table).all(axis=0)
                table = [values[used] for values in table]
            for column, values in zip(self.columns, table, strict=True):
                column.append(values)
            self._line_number += len(lines)

    def finish(self) -> None:
        """Text after the last sample is a footer. Text among the samples is reported."""
        if 2 * self._unreadable > len(self.columns[0]):
            raise ShockableError(
                f"{self._path}: most rows are not numbers, first {self._first_unreadable}; "
                "export the table again"
            )
        if self._unreadable:
            warn(
                f"{self._path}: rows that cannot be read count as invalid: {self._unreadable}, "
                f"first {self._first_unreadable}"
            )

    def _regular(self, lines: Sequence[str]) -> list[Values] | None:
        """The quick way, for lines that are all alike and hold nothing but values."""
        delimiter, width = self._layout.delimiter, self._layout.width
        text = "\n".join(lines)
        if self._empty_rows or self._text_rows or any(mark in text for mark in ("#", "%", "//")):
            return None
        if '"' in text:
            if not all(line.count('"') == 2 * width for line in lines):
                return None
            text = text.replace('"', "")
        if delimiter == SPACES:
            if not text.isascii() or {len(line.split()) for line in lines} != {width}:
                return None
            flat = text.split()
        elif set(map(str.count, lines, repeat(delimiter))) == {width - 1}:
            flat = text.replace("\n", delimiter).split(delimiter)
        else:
            return None
        if len(flat) != width * len(lines):
            return None
        if self._only:
            place, label = self._only
            starts = (
                i * width for i, cell in enumerate(flat[place::width]) if cells.bare(cell) == label
            )
            flat = [cell for start in starts for cell in flat[start : start + width]]
            if not flat:
                return [np.empty(0)] * len(self._fields)
        table = []
        for field in reversed(self._fields):  # the clock last, since reading it moves it on
            texts = flat[field.place :: width]
            values = (
                self._stamps(texts) if field.stamps else cells.plain_numbers(texts, field.thousands)
            )
            if values is None:
                return None
            table.append(values)
        return table[::-1]

    def _stamps(self, texts: Sequence[str]) -> Values | None:
        clock = copy(self._clock)
        seconds = list(map(clock.seconds, texts))
        if None in seconds:
            return None
        self._clock = clock
        return np.array(seconds)

    def _row_by_row(self, lines: Sequence[str]) -> list[Values]:
        table: list[list[float]] = []
        for number, line in enumerate(lines, self._line_number + 1):
            if cells.is_comment(line):
                continue
            if not line.strip(" \t,;|\0"):
                self._empty_rows += 1
                continue
            row = self._cells(line)
            if self._only and row[self._only[0]] != self._only[1]:
                continue
            values = [self._value(row[field.place], field) for field in self._fields]
            if None in values and not self._has_data(row, values):
                if not looks_like_header(row):
                    self._text_rows.append((number, line[:40]))
                    self._check_text_rows()
                continue
            table += self._rows_passed_over()
            if self._overflows(line):
                values = [None] * len(values)
            if None in values:
                self._note_unreadable(number, line)
            table.append([math.nan if value is None else value for value in values])
        return list(np.array(table, np.float64).reshape(-1, len(self._fields)).T)

    def _cells(self, line: str) -> list[str]:
        delimiter, width = self._layout.delimiter, self._layout.width
        row = cells.split_cells(line.rstrip(",;\t") if delimiter == ONE_COLUMN else line, delimiter)
        if delimiter == SPACES and len(row) <= self._layout.value_columns[-1]:
            # Spaces do not show which cell is empty, so only a leading time can be placed.
            row = row[: self._fields[0].place + 1] if self._first_lead else []
        return row + [""] * (width - len(row))

    def _overflows(self, line: str) -> bool:
        """A number past the last column means that the cells are not where they belong."""
        delimiter, width = self._layout.delimiter, self._layout.width
        if delimiter != "," or line.count(",") < width:
            return False
        row = cells.split_cells(line, ",")
        whole = all(cell.lstrip("-").isdigit() for cell in row[width - 1 : width + 1])
        return len(row) > width and whole

    def _value(self, cell: str, field: Field) -> float | None:
        value = (
            self._clock.seconds(cell) if field.stamps else cells.to_number(cell, field.thousands)
        )
        return math.nan if value is None and cells.is_missing(cell) else value

    def _has_data(self, row: Sequence[str], values: Sequence[float | None]) -> bool:
        if self._first_lead:
            return values[0] is not None and not math.isnan(values[0])
        return any(cells.is_number(row[place]) for place in self._layout.value_columns)

    def _rows_passed_over(self) -> list[list[float]]:
        """Now that more data follows them: the samples that empty rows and text stood for."""
        missing = len(self._text_rows)
        if self._empty_rows >= _EMPTY_ROWS_IN_A_GAP:
            missing += self._empty_rows
        if missing > _MOST_ROWS_WITHOUT_DATA and not self._timed:
            raise ShockableError(f"{self._path}: {missing} rows on end are empty; remove them")
        for number, line in self._text_rows:
            self._note_unreadable(number, line)
        self._empty_rows, self._text_rows = 0, []
        return [] if self._timed else [[math.nan] * len(self._fields)] * missing

    def _note_unreadable(self, number: int, line: str) -> None:
        self._unreadable += 1
        self._first_unreadable = self._first_unreadable or f"line {number}: {line[:40]!r}"

    def _check_text_rows(self) -> None:
        if len(self._text_rows) > _MOST_ROWS_WITHOUT_DATA:
            number, line = self._text_rows[0]
            raise ShockableError(
                f"{self._path}: the table stops at line {number}: {line!r}; remove what follows"
            )
