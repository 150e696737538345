"""`python tools/figures`"""

import sys
from pathlib import Path

# This folder's modules are named after pages, and must not hide a library of the same name.
sys.path[0] = str(Path(__file__).resolve().parents[1])

from figures.runner import main  # noqa: E402
from running import run  # noqa: E402

run(main)
