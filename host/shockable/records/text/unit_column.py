"""A column that gives each row's unit, in a table with a column for each lead."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from shockable.errors import ShockableError
from shockable.records.text import cells
from shockable.records.text.layout import Layout
from shockable.records.units import microvolts_in


def steady_units(path: Path, layout: Layout, batches: Iterable[Sequence[str]]) -> list[str]:
    """The voltage that each such column names. One that changes is refused."""
    units = {
        place: layout.rows[0][place]
        for place in range(layout.width)
        if microvolts_in(layout.rows[0][place])
        and sum(bool(microvolts_in(row[place])) for row in layout.rows) > 0.9 * len(layout.rows)
    }
    for lines in batches if units else ():
        for line in lines:
            row = cells.split_cells(line, layout.delimiter)
            for place, first in units.items():
                unit = "".join(row[place : place + 1])
                if microvolts_in(unit) not in (None, microvolts_in(first)):
                    raise ShockableError(
                        f"{path}: its unit changes from {first} to {unit}; export it in one unit"
                    )
    return list(units.values())
