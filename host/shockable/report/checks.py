"""The results of `verify` and `bench`, read from those commands' JSON output."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shockable.errors import ShockableError
from shockable.report.provenance import sha256_of
from shockable.report.tables import Table
from shockable.scoring.candidate import Candidate
from shockable.verification import findings
from shockable.verification.findings import COMPARISONS

BENCH_VERSION = 1
_BENCH_TITLES = {
    "flash_bytes": "Flash bytes",
    "ram_bytes": "RAM bytes",
    "instructions_per_second": "Instructions a second",
    "worst_call_instructions": "Worst call",
}


@dataclass(frozen=True)
class Check:
    path: Path
    sha256: str
    passed: bool | None
    """None for a measurement."""
    tables: list[Table]
    cautions: list[str]
    output: Any
    fits: bool
    """Whether it is of the report's method and model."""
    scope: str = ""

    def as_dict(self) -> dict[str, Any]:
        return {
            "file": self.path.name,
            "sha256": self.sha256,
            "cautions": self.cautions,
            "output": self.output,
        }


def read_verify(path: Path, candidate: Candidate) -> Check:
    with _output_of("verify", path) as output:
        if output["version"] > findings.FORMAT_VERSION:
            raise ShockableError(f"{path}: written by a newer shockable; upgrade, or verify again")
        tables = [_comparisons(output), *([_failures(output)] if output["failures"] else [])]
        covered = {(output["method"], output["model_sha256"])}
        cautions = []
        if output["mains_hz"] != candidate.mains_hz:
            cautions.append(f"This output was made with mains set to {output['mains_hz']} Hz.")
        compared = f"{len(output['rungs'])} of {len(COMPARISONS)} comparisons"
        scope = f"{output['samples']:,} samples ({compared}, {output['target']})"
    mismatches = _mismatches(covered, candidate)
    passed = output["passed"] is True
    cautions += mismatches
    return Check(path, sha256_of(path), passed, tables, cautions, output, not mismatches, scope)


def read_bench(path: Path, candidate: Candidate) -> Check:
    with _output_of("bench", path) as output:
        # The first release wrote no version.
        if any("version" in row and row["version"] > BENCH_VERSION for row in output):
            raise ShockableError(f"{path}: written by a newer shockable; upgrade, or bench again")
        rows = [
            [str(row["board"]), str(row["method"]), *(f"{row[key]:,}" for key in _BENCH_TITLES)]
            for row in output
        ]
        if not rows:
            raise ValueError("no measurement")
        covered = {(row["method"], row.get("model_sha256")) for row in output}
    table = Table(
        "The core's cost on an emulated processor, in instructions, which are not cycles",
        ["Board", "Method", *_BENCH_TITLES.values()],
        rows,
    )
    mismatches = _mismatches(covered, candidate)
    return Check(path, sha256_of(path), None, [table], mismatches, output, not mismatches)


def _comparisons(output: Any) -> Table:
    rows = []
    for each in output["rungs"]:
        faults = sum(failure["rung"] == each["rung"] for failure in output["failures"])
        found = f"{faults} lead(s) differ" if faults else "bit-exact"
        if each["rung"] == 1:
            found = f"{len(output['differing']):,} of {output['decisions']:,} decisions differ"
            found += f"; {faults} lead(s) over an error limit" if faults else ""
        verdict = "pass" if each["passed"] is True else "FAIL"
        rows.append([COMPARISONS[each["rung"]], found, verdict])
    ran = {each["rung"] for each in output["rungs"]}
    rows += [[name, "", "not run"] for rung, name in COMPARISONS.items() if rung not in ran]
    return Table(
        f"{output['method']} on {output['target']}: {output['records']} record(s), "
        f"{output['leads']} lead(s), {output['samples']:,} samples",
        ["Comparison", "Found", "Result"],
        rows,
    )


def _failures(output: Any) -> Table:
    keys = ("record", "lead", "stage", "sample", "detail")
    rows = [
        [COMPARISONS[failure["rung"]], *(str(failure[key]) for key in keys)]
        for failure in output["failures"]
    ]
    return Table("The first fault of each lead", ["Comparison", *map(str.capitalize, keys)], rows)


@contextmanager
def _output_of(command: str, path: Path) -> Iterator[Any]:
    """Give the parsed file, and turn any sign of another shape into the one error."""
    try:
        # From bytes, so that the UTF-16 of a PowerShell redirection is read too.
        yield json.loads(path.read_bytes(), parse_constant=lambda _name: None)
    except OSError as error:
        raise ShockableError(f"{path}: {error.strerror}; check the path") from error
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise ShockableError(
            f"{path}: not the output of `shockable {command} --format json`; run that and save it"
        ) from error


def _mismatches(covered: set[tuple[str, str | None]], candidate: Candidate) -> list[str]:
    """`covered` holds each method of the output with its model's hash."""
    if candidate.method not in {method for method, _ in covered}:
        return [f"This output does not cover {candidate.method}, the method of this report."]
    if (candidate.method, candidate.detector_for(None).model_hash) not in covered:
        which = "shipped" if candidate.model is None else "given"
        return [f"This output was made with another model than the {which} one."]
    return []
