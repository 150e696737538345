"""Time and peak memory of `shockable analyze` on long synthetic recordings.

python tools/benchmark_holter.py [--hours 24 240] [--formats wfdb edf csv]
The files go to TMPDIR, one at a time, and are deleted; 240 h of CSV needs 11 GB there.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import edfio
import numpy as np

from shockable.records import synthetic
from shockable.records.signal import Samples

RATE_HZ = 360  # so that the resampler is measured too
PIECE_S = 600
# A child's peak memory starts at its parent's, so a small process starts and measures the command.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=sys.stderr)
"""


def ten_minutes() -> Samples:
    rhythms = np.concatenate([synthetic.sinus(PIECE_S - 60), synthetic.fibrillation(60)])
    positions = np.arange(PIECE_S * RATE_HZ) * 250 / RATE_HZ
    return np.asarray(np.interp(positions, np.arange(len(rhythms)), rhythms), np.int16)


def write_wfdb(folder: Path, piece: Samples, repeats: int) -> Path:
    with (folder / "holter.dat").open("wb") as file:
        file.writelines([np.repeat(piece, 2).astype("<i2").tobytes()] * repeats)
    lead = "holter.dat 16 1000/mV 16 0 0 0 0 ECG\n"
    (folder / "holter.hea").write_text(f"holter 2 {RATE_HZ} {len(piece) * repeats}\n{lead * 2}")
    return folder / "holter"


def write_edf(folder: Path, piece: Samples, repeats: int) -> Path:
    lead = edfio.EdfSignal(
        piece / 1000, RATE_HZ, label="ECG", physical_dimension="mV", physical_range=(-10, 10)
    )
    content, header_bytes = edfio.Edf([lead, lead]).to_bytes(), 3 * 256
    with (folder / "holter.edf").open("wb") as file:
        file.write(content[:236] + b"%-8d" % (PIECE_S * repeats) + content[244:header_bytes])
        file.writelines([content[header_bytes:]] * repeats)
    return folder / "holter.edf"


def write_csv(folder: Path, piece: Samples, repeats: int) -> Path:
    fractions = [f"{i / RATE_HZ:.4f}"[1:] for i in range(RATE_HZ)]
    seconds = [
        "".join(f"@{at},{uv / 1000:.3f}\n" for at, uv in zip(fractions, second, strict=True))
        for second in piece.reshape(PIECE_S, RATE_HZ).tolist()
    ]
    with (folder / "holter.csv").open("w") as file:
        file.write("time (s),ecg (mV)\n")
        file.writelines(seconds[s % PIECE_S].replace("@", str(s)) for s in range(PIECE_S * repeats))
    return folder / "holter.csv"


WRITERS = {"wfdb": write_wfdb, "edf": write_edf, "csv": write_csv}


def measure(kind: str, hours: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = WRITERS[kind](Path(folder), ten_minutes(), hours * 3600 // PIECE_S)
        size = sum(file.stat().st_size for file in Path(folder).iterdir())
        program = Path(sys.executable).with_name("shockable")
        command = [
            sys.executable,
            "-c",
            MEASURE,
            str(program),
            "analyze",
            str(path),
            "--format=csv",
        ]
        started = time.perf_counter()
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        elapsed = time.perf_counter() - started
    if run.returncode:
        sys.exit(run.stderr)
    cpu_s, peak = map(float, run.stderr.split()[-2:])
    peak_mb = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    rows = run.stdout.count("\n") - 1
    figures = [hours, size / 1e6, rows, elapsed, cpu_s, peak_mb]
    return f"| {kind} | {' | '.join(f'{figure:.0f}' for figure in figures)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, nargs="+", default=[24, 240])
    parser.add_argument("--formats", choices=WRITERS, nargs="+", default=list(WRITERS))
    arguments = parser.parse_args()
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
    print("| Format | Hours | File, MB | Results | Wall, s | CPU, s | Peak memory, MB |")
    for kind in arguments.formats:
        for hours in arguments.hours:
            print(measure(kind, hours), flush=True)


if __name__ == "__main__":
    main()
