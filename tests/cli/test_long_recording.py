import json
import subprocess
import sys

import numpy as np
import pytest

from shockable.records import synthetic

# VmHWM, because getrusage would also count the memory of the pytest that started the process.
MEASURED = """
import sys
from pathlib import Path
from shockable.cli.main import main
status = main(sys.argv[1:])
Path("peak").write_text(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
sys.exit(status)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_a_day_is_analysed_and_plotted_in_under_300_mb(tmp_path):
    minutes = np.tile(synthetic.sinus(60), (24 * 60, 1))
    minutes[20 * 60] = synthetic.fibrillation(60)
    minutes.astype("<i2").tofile(tmp_path / "day.dat")
    (tmp_path / "day.hea").write_text(f"day 1 250 {minutes.size}\nday.dat 16 1000/mV\n")
    words = ["analyze", "day", "--format=json", "--plot=day.png", "--annotate=shk"]
    done = subprocess.run(
        [sys.executable, "-c", MEASURED, *words], cwd=tmp_path, capture_output=True, check=True
    )
    rows = json.loads(done.stdout)["rows"]
    shocks = [row["end_s"] - 20 * 3600 for row in rows if row["advice"] == "shock"]
    assert 0 < shocks[0] <= 10 and 50 <= shocks[-1] <= 70
    assert rows[-1]["end_s"] >= 24 * 3600 - 10
    assert int((tmp_path / "peak").read_text()) * 1024 < 300e6
