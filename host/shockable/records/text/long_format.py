"""Tables with a column that says which signal each row belongs to."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.labels import is_unit, split_label
from shockable.records.leads import Channel, is_named_ecg, speaks_of_other_signal
from shockable.records.text import cells
from shockable.records.text.columns import Field, Roles
from shockable.records.text.header import is_named_counter
from shockable.records.text.layout import Layout
from shockable.records.units import microvolts_in

_KEY_NAME = re.compile(
    r"(?:e[ck]g[ _]?)?(?:lead|ch|chan|channel|ableitung|kanal|signal|variable|sensor|series)"
    r"(?:[ _]?(?:name|label|type|id|no|number|index))?"
)
_STATE = re.compile(r"(?:leads?[ _-]?)?(?:on|off|ok)", re.IGNORECASE)
_FEWEST_ROWS = 20


def is_named_key(name: str) -> bool:
    return _KEY_NAME.fullmatch(name.casefold()) is not None


def find_key(layout: Layout, columns: list[Channel], roles: Roles) -> int | None:
    """The column that seems, from the first rows, to name each row's signal."""
    for place in range(layout.width):
        labels = [row[place] for row in layout.rows]
        kinds = {label for label in labels if not cells.is_missing(label)}
        values = [field for field in roles.signals if field.place != place]
        filled = sum(label in kinds for label in labels) >= max(0.95 * len(labels), _FEWEST_ROWS)
        if not (values and filled and 2 * len(kinds) <= len(labels)) or columns[place].unit:
            continue
        is_text = place not in layout.value_columns
        if any(map(is_unit, kinds - {"V"})) or not (is_text or _take_turns(labels)):
            continue
        if is_named_key(columns[place].name):
            return place
        if is_text and any(map(is_named_ecg, kinds - {"V"})):  # V is also a kind of beat
            return place
        if not is_named_counter(columns[place]) and _parts_signals(layout, labels, values[-1]):
            return place
    return None


def first_rows(
    path: Path, layout: Layout, key: int, time: Field | None, batches: Iterable[Sequence[str]]
) -> dict[str, list[str]]:
    """The first row of each label in the table; nothing if the labels are one signal's states."""
    found: dict[str, list[str]] = {}
    units: dict[str, list[int]] = {}
    rows, changes, label = 0, 0, ""
    for lines in batches:
        for line in lines:
            row = cells.split_cells(line, layout.delimiter)
            if len(row) <= key or cells.is_missing(row[key]) or cells.is_comment(line):
                continue
            rows, changes, label = rows + 1, changes + (row[key] != label), row[key]
            if label not in found and _is_sample(layout, row, key):
                found[label] = row + [""] * layout.width
                units[label] = [i for i, cell in enumerate(row) if i != key and microvolts_in(cell)]
            for place in units.get(label, ()):
                first, unit = found[label][place], "".join(row[place : place + 1])
                if unit != first and microvolts_in(unit) not in (None, microvolts_in(first)):
                    raise ShockableError(
                        f"{path}: the unit of {label[:40]!r} changes from {first} to {unit}; "
                        "export it in one unit"
                    )
        if len(found) > limits.MOST_SIGNALS:
            return {}
    names = [label for label in found if not _STATE.fullmatch(label)]
    are_signals = any(is_named_ecg(name) or speaks_of_other_signal(name) for name in names)
    start_together = time is None or len({row[time.place] for row in found.values()}) < len(found)
    return found if names and (are_signals or start_together or 10 * changes > rows) else {}


def channel_of(row: Sequence[str], key: int, key_name: str, unit: str) -> Channel:
    """The label's own unit comes first, then one in its row, then that of the value column."""
    label = split_label(row[key])
    in_row = next((cell for place, cell in enumerate(row) if place != key and is_unit(cell)), "")
    name = f"{key_name} {row[key]}".strip() if row[key].isdecimal() else label.name
    own = "" if label.unit == row[key] else label.unit
    return Channel(name, own or in_row or unit)


def _take_turns(labels: Sequence[str]) -> bool:
    """Whether these are channel numbers, each of which tells the next, and not samples."""
    successors = {
        one: count for (one, _), count in reversed(Counter(pairwise(labels)).most_common())
    }
    return all(map(str.isdecimal, labels)) and sum(successors.values()) >= 0.95 * (len(labels) - 1)


def _is_sample(layout: Layout, row: Sequence[str], key: int) -> bool:
    others = [row[place] for place in layout.value_columns if place != key and place < len(row)]
    return any(map(cells.is_number, others))


def _parts_signals(layout: Layout, labels: Sequence[str], field: Field) -> bool:
    """Whether a value lies much nearer to the last with its label than to the one above it."""
    numbers = (cells.to_number(row[field.place], field.thousands) for row in layout.rows)
    pairs = [(label, n) for label, n in zip(labels, numbers, strict=True) if n is not None]
    across = [abs(b - a) for (one, a), (other, b) in pairwise(pairs) if one != other]
    grouped = sorted(pairs, key=lambda pair: pair[0])
    within = [abs(b - a) for (one, a), (other, b) in pairwise(grouped) if one == other]
    if min(len(across), len(within)) < max(len(pairs) / 2, _FEWEST_ROWS):
        return False
    return 2 * median(within) < median(across)
