"""Writes the validation report: one HTML page, and the same figures as JSON beside it."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from shockable.errors import ShockableError
from shockable.files import StrPath, atomic_write, check_writable
from shockable.methods.registry import DEFAULT_METHOD
from shockable.report import checks
from shockable.report.page import render_page
from shockable.report.provenance import input_paths
from shockable.report.validation import find_noise_folder, validate
from shockable.scoring.candidate import Candidate
from shockable.scoring.dataset import load_records
from shockable.scoring.evaluation import Evaluation
from shockable.scoring.strips import DEFAULT_WINDOW_S

DEFAULT_STRIPS = 100


def write_report(
    sources: StrPath | Iterable[StrPath],
    out: StrPath,
    method: str = DEFAULT_METHOD,
    *,
    model: StrPath | None = None,
    window_s: float = DEFAULT_WINDOW_S,
    mains_hz: int = 60,
    verify: Sequence[StrPath] = (),
    bench: Sequence[StrPath] = (),
    strips: int = DEFAULT_STRIPS,
    fs: float | None = None,
    units: str | None = None,
) -> Evaluation:
    """Score as `evaluate` does, and write the page `out` and its figures as `.json` beside it.

    `verify` and `bench` name files of those commands' JSON output. `strips` is the most wrong
    strips to draw.
    """
    page_file = Path(out)
    if page_file.suffix.lower() not in (".html", ".htm"):
        raise ShockableError(f"{out}: not a web page's name; end it in .html")
    if strips < 0:
        raise ShockableError(f"cannot draw {strips} strips; give 0 or more")
    json_file = page_file.with_suffix(".json")
    candidate = Candidate(method, None if model is None else Path(model), mains_hz)
    verified = [checks.read_verify(Path(each), candidate) for each in verify]
    benched = [checks.read_bench(Path(each), candidate) for each in bench]
    records = candidate.with_its_folds(load_records(sources, fs=fs, units=units))
    nstdb = find_noise_folder(records)
    inputs = {*input_paths(records, nstdb), *(Path(each).resolve() for each in (*verify, *bench))}
    for path in (page_file, json_file):
        check_writable(path)
        if path.resolve() in inputs:
            raise ShockableError(
                f"{path}: the report would replace this input; choose another --out"
            )
    _check_is_ours(json_file)

    validation = validate(
        records,
        candidate,
        window_s=window_s,
        nstdb=nstdb,
        most_strips=strips,
        verify=verified,
        bench=benched,
    )
    with atomic_write(page_file) as page, atomic_write(json_file) as figures:
        page.write_text(render_page(validation, json_file.name), encoding="utf-8")
        document = json.dumps(validation.as_dict(), indent=1, allow_nan=False)
        figures.write_text(document + "\n", encoding="utf-8")
    return validation.evaluation


def _check_is_ours(json_file: Path) -> None:
    """The user named only the page, so a stranger that has the JSON's name must survive."""
    if json_file.exists():
        with json_file.open("rb") as file:
            start = file.read(100)
        if start and b'"shockable-report"' not in start:
            raise ShockableError(
                f"{json_file}: exists and is not a report's figures; choose another --out"
            )
