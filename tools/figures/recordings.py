"""The figures of docs/recordings.md: CPU time and peak memory of `analyze`, on synthetic files.

The files go to TMPDIR, one kind at a time, and are deleted; the largest takes 750 MB.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import edfio
import numpy as np

from figures.markdown import table
from shockable.errors import ShockableError
from shockable.records import synthetic
from shockable.records.signal import Samples

TIMINGS = {"many-records", "long-recordings"}
SLOW = {"long-recordings"}

LEADS = ["I", "II", "III", "aVR", "aVL", "aVF", *(f"V{number}" for number in range(1, 7))]
RECORDS = 300
TURNS = 5
ANALYZE = "import sys; from shockable.cli.main import main; sys.exit(main())"
RDRECORD = """
import pathlib, sys, time, wfdb
started = time.process_time()
for header in pathlib.Path(sys.argv[1]).glob("*.hea"):
    wfdb.rdrecord(str(header.with_suffix("")))
print(time.process_time() - started)
"""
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


def write_wfdb(
    folder: Path, piece: Samples, repeats: int, leads: int, name: str = "holter", fs: int = RATE_HZ
) -> Path:
    with (folder / f"{name}.dat").open("wb") as file:
        file.writelines([np.repeat(piece, leads).astype("<i2").tobytes()] * repeats)
    lines = [f"{name}.dat 16 1000/mV 16 0 0 0 0 {lead}\n" for lead in LEADS[:leads]]
    first = f"{name} {leads} {fs} {len(piece) * repeats}\n"
    (folder / f"{name}.hea").write_text(first + "".join(lines))
    return folder / name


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


LONG: list[tuple[str, Callable[[Path, Samples, int], Path]]] = [
    ("WFDB, 12 leads", partial(write_wfdb, leads=12)),
    ("EDF, 2 leads", write_edf),
    ("CSV, 1 lead", write_csv),
]


def python(*words: str) -> subprocess.CompletedProcess[str]:
    run = subprocess.run([sys.executable, "-c", *words], capture_output=True, text=True)
    if run.returncode:
        raise ShockableError(f"a benchmark failed: {run.stderr.strip()[-300:]}")
    return run


def analyze_every_lead(path: Path) -> tuple[float, float]:
    """CPU seconds and peak megabytes of the whole command."""
    words = ["analyze", str(path), "--lead=all", "--format=csv"]
    run = python(MEASURE, sys.executable, "-c", ANALYZE, *words)
    cpu_s, peak = map(float, run.stderr.split()[-2:])
    return cpu_s, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def figures() -> dict[str, str]:
    strip, rows = np.repeat(synthetic.sinus(10), 2), []
    for leads in (3, 6, 12):
        with tempfile.TemporaryDirectory() as folder:
            for number in range(RECORDS):
                write_wfdb(Path(folder), np.roll(strip, number), 1, leads, f"r{number}", 500)
            turns = [
                (analyze_every_lead(Path(folder))[0], float(python(RDRECORD, folder).stdout))
                for _ in range(TURNS)
            ]
        ours, theirs = np.min(turns, axis=0)
        rows.append([str(leads), f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.1f}"])
    return {"many-records": table(["Leads", "`analyze`, s", "`wfdb.rdrecord`, s", "Ratio"], rows)}


def slow_figures() -> dict[str, str]:
    rows = []
    for name, write in LONG:
        with tempfile.TemporaryDirectory() as folder:
            path = write(Path(folder), ten_minutes(), 86400 // PIECE_S)
            cpu_s, peak_mb = analyze_every_lead(path)
        rows.append([name, f"{cpu_s:.0f}", f"{peak_mb:.0f}"])
    return {"long-recordings": table(["Format", "CPU, s", "Peak, MB"], rows)}
