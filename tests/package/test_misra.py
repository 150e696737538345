"""That the MISRA check of `make lint` can fail."""

from pathlib import Path
from runpy import run_path

import pytest

TOOL = run_path(str(Path(__file__).resolve().parents[2] / "tools" / "check_misra.py"))
EARLY_RETURN = (
    "static int f(int a)\n{\n    if (a > 0) {\n        return 1;\n    }\n    return 0;\n}\n"
)


def check(source, folder):
    (folder / "src").mkdir(exist_ok=True)
    (folder / "src" / "one.c").write_text(source)
    return TOOL["main"](folder)


def test_only_a_listed_deviation_passes(tmp_path, capsys):
    assert check(EARLY_RETURN, tmp_path) == 0
    assert check(EARLY_RETURN.replace("return 1", "return 010"), tmp_path) == 1
    assert capsys.readouterr().out.endswith("one.c:4: MISRA C:2012 rule 7.1\n")


def test_a_file_that_cannot_be_read_is_no_pass(tmp_path):
    with pytest.raises(SystemExit, match="could not check"):
        check("#error unreadable\n", tmp_path)
