"""Score every method on the three databases, and rewrite the table in docs/comparison.md."""

import argparse
from pathlib import Path

from shockable.databases.catalogue import HOLTER_DATABASES
from shockable.files import atomic_write
from shockable.report import comparison_table as table
from shockable.scoring.comparison import compare

PAGE = Path(__file__).resolve().parents[1] / "docs" / "comparison.md"
START, END = "<!-- table: comparison -->", "<!-- end -->"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    if START not in PAGE.read_text("utf-8"):
        raise SystemExit(f"{PAGE}: no markers for the table; restore them")
    comparison = compare(HOLTER_DATABASES)
    rule = ["---", *["--:"] * (len(table.TITLES) - 2), "---"]
    rows = [table.TITLES, rule, *map(table.cells, comparison.methods)]
    lines = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    parts = (f"On {table.caption(comparison)}.", lines, table.verdict(comparison))
    text = "\n\n".join(filter(None, parts))
    before, rest = PAGE.read_text("utf-8").split(START)
    with atomic_write(PAGE) as temporary:
        temporary.write_text(f"{before}{START}\n{text}\n{END}{rest.split(END, 1)[1]}", "utf-8")
    print(text)


if __name__ == "__main__":
    main()
