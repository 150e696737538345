"""The table of makers' dialects. Each knows its own exports, and rewrites them as a plain table."""

from shockable.records.text.dialects import (
    apple,
    biopac,
    labchart,
    lead_off,
    legend,
    opensignals,
    serial_monitor,
    serial_plotter,
)
from shockable.records.text.dialects.plain import Plain

# Each is given what those before it have left.
DIALECTS = (
    apple.to_plain,
    biopac.to_plain,
    labchart.to_plain,
    opensignals.to_plain,
    legend.to_plain,
    lead_off.to_plain,
    serial_monitor.to_plain,
    serial_plotter.to_plain,
)


def to_plain(head: list[str]) -> Plain:
    """From a table's first lines."""
    plain = Plain(head)
    for dialect in DIALECTS:
        if found := dialect(plain.head):
            plain = Plain(found.head, (*plain.rewrites, *found.rewrites), found.columns)
    return plain
