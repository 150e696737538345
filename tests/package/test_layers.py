"""Imports follow the order of the table in docs/architecture.md, even those inside functions."""

import ast
import re
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
PACKAGE = CHECKOUT / "host" / "shockable"
LOOSE = ["errors", "files", "parallel"]  # what everything uses
ENTRANCES = {"__init__", "__main__"}


def stated_order():
    section = (CHECKOUT / "docs" / "architecture.md").read_text().split("## Host")[1]
    return re.findall(r"^\| `(\w+)` \|", section.split("\n## ")[0], re.MULTILINE)


def imported_by(source):
    """The first names under `shockable`, and the names of other top-level packages."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            paths = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            paths = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        for top, *rest in (path.split(".") for path in paths):
            yield rest[0] if top == "shockable" and rest else f"/{top}"


def imports():
    """(importing package, imported package, file) for the whole of `shockable`."""
    return [
        (file.relative_to(PACKAGE).parts[0].removesuffix(".py"), imported, file.name)
        for file in sorted(PACKAGE.rglob("*.py"))
        for imported in imported_by(file.read_text(encoding="utf-8"))
    ]


def test_the_table_lists_every_package_and_little_is_loose():
    assert sorted(stated_order()) == sorted(p.parent.name for p in PACKAGE.glob("*/__init__.py"))
    assert {path.stem for path in PACKAGE.glob("*.py")} == {*LOOSE, *ENTRANCES}


def test_a_package_imports_only_from_rows_above_its_own():
    order = [*LOOSE, *stated_order()]
    assert order[-1] == "cli"
    assert [
        f"{package}/{file} imports {imported}"
        for package, imported, file in imports()
        if package not in ENTRANCES
        and not imported.startswith("/")
        and imported != "__version__"
        and imported not in order[: order.index(package) + 1]
    ] == []


def test_device_needs_no_training_and_the_reference_no_c():
    pairs = {(package, imported) for package, imported, _ in imports()}
    assert ("cli", "training") in pairs and ("methods", "/shockable_bindings") in pairs
    assert not pairs & {("device", "training"), ("reference", "/shockable_bindings")}
