"""Remakes the figures of the manual, or checks them.

A page holds each figure between `<!-- figure: NAME -->` and `<!-- end -->`. The module that is
named after the page gives their text: `figures()`, and `slow_figures()` for those in its `SLOW`.
Those in its `TIMINGS` vary with the machine, so a check does not compare them.
"""

import argparse
import difflib
import importlib
import re
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from shockable.errors import ShockableError, describe
from shockable.files import atomic_write

ROOT = Path(__file__).resolve().parents[2]
MARKED = re.compile(r"(<!-- figure: (?P<name>[\w-]+) -->(?P<block>\n?)).*?<!-- end -->", re.S)


def pages(root: Path = ROOT) -> dict[str, Path]:
    """The pages that hold figures, by name."""
    files = [root / "README.md", *sorted((root / "docs").glob("*.md"))]
    return {file.stem.lower(): file for file in files if MARKED.search(file.read_text("utf-8"))}


def refresh(name: str, page: Path, *, check: bool, slow: bool) -> bool:
    """Whether the page is now up to date."""
    module_name = f"figures.{name.replace('-', '_')}"
    try:
        module = importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        raise ShockableError(f"its figures need the module {error.name}") from error
    made: dict[str, str] = module.figures()
    if slow and hasattr(module, "slow_figures"):
        made |= module.slow_figures()

    before = page.read_text("utf-8")
    marked = {match["name"] for match in MARKED.finditer(before)}
    skipped = marked & set(getattr(module, "SLOW", ())) - made.keys()
    if unmatched := (marked - skipped) ^ made.keys():
        raise ShockableError(f"marked or made, but not both: {', '.join(sorted(unmatched))}")
    if skipped:
        print(f"{name}: left for --slow: {', '.join(sorted(skipped))}", file=sys.stderr)
    kept = skipped | set(getattr(module, "TIMINGS", ()) if check else ())

    def fill(match: re.Match[str]) -> str:
        if match["name"] in kept:
            return match[0]
        return f"{match[1]}{made[match['name']].strip()}{match['block']}<!-- end -->"

    after = MARKED.sub(fill, before)
    if after == before:
        return True
    if check:
        sides = (before.splitlines(keepends=True), after.splitlines(keepends=True))
        sys.stdout.writelines(difflib.unified_diff(*sides, page.name, "as measured", n=0))
        return False
    with atomic_write(page) as temporary:
        temporary.write_text(after, "utf-8")
    return True


def main(words: Sequence[str] | None = None, root: Path = ROOT) -> int:
    found = pages(root)
    parser = argparse.ArgumentParser("tools/figures", description=__doc__)
    parser.add_argument("pages", nargs="*", metavar="PAGE", help=f"default: {', '.join(found)}")
    parser.add_argument("--check", action="store_true", help="write nothing; fail if one differs")
    parser.add_argument("--slow", action="store_true", help="also the figures that take hours")
    arguments = parser.parse_args(words)
    if unknown := [name for name in arguments.pages if name not in found]:
        parser.error(f"{unknown[0]}: no page with figures; choose from {', '.join(found)}")
    status = 0
    for name in arguments.pages or found:
        started = time.monotonic()
        try:
            current = refresh(name, found[name], check=arguments.check, slow=arguments.slow)
        except (ShockableError, OSError) as error:
            print(f"{name}: not made: {describe(error)}", file=sys.stderr)
            status = 2
            continue
        status = max(status, int(not current))
        verdict = "up to date" if current else "DIFFERS"
        print(f"{name}: {verdict} ({time.monotonic() - started:.0f} s)", file=sys.stderr)
    return status
