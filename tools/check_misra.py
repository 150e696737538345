"""Runs cppcheck's MISRA C:2012 addon on the core's plain C.

It fails on a finding under any rule that the table in docs/safety.md does not list as a deviation.
With --all it prints the findings under those rules too.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
CORE = CHECKOUT / "firmware" / "core"
PAGE = CHECKOUT / "docs" / "safety.md"
OPTIONS = [
    *("--quiet", "--std=c99", "--platform=arm32-wchar_t4", "--enable=style", "--addon=misra"),
    *("-DSHK_PORTABLE", "-DSHK_NO_HINTS", "--template={id} {file}:{line}"),
    "-DINT_MAX=2147483647",  # cppcheck reads no system header
]


def deviations() -> set[str]:
    section = PAGE.read_text(encoding="utf-8").partition("## MISRA")[2].partition("\n## ")[0]
    first_cells = re.findall(r"^\|([^|]*)\|", section, re.MULTILINE)
    return set(re.findall(r"\d+\.\d+", " ".join(first_cells)))


def findings(folder: Path) -> list[tuple[str, str]]:
    """Each rule that is broken, and where."""
    with tempfile.TemporaryDirectory() as scratch:
        command = ["cppcheck", *OPTIONS, f"--cppcheck-build-dir={scratch}", "-Iinclude", "src"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    said = done.stdout + done.stderr
    # cppcheck ends well even when it could not read a file, or its addon crashed.
    trouble = r"Bailing out|^(internal\w*Error|syntaxError|preprocessorError\w*|unknownMacro) "
    if done.returncode != 0 or re.search(trouble, said, re.MULTILINE):
        sys.exit(f"cppcheck could not check the core:\n{said}")
    return re.findall(r"^misra-c2012-(\S+) (.*)", said, re.MULTILINE)


def main(folder: Path = CORE, show_all: bool = False) -> int:
    allowed, found = deviations(), findings(folder)
    broken = {rule for rule, _ in found}
    for rule, place in found:
        if show_all or rule not in allowed:
            print(f"{folder / place}: MISRA C:2012 rule {rule}")
    if unused := sorted(allowed - broken):
        print(f"{PAGE.name} need no longer list {', '.join(unused)}", file=sys.stderr)
    if broken - allowed:
        print(f"mend these, or give the reason in {PAGE.name}", file=sys.stderr)
    return int(bool(broken - allowed))


if __name__ == "__main__":
    sys.exit(main(show_all="--all" in sys.argv[1:]))
