"""Runs the comparisons on every ECG lead of some recordings."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from shockable.databases import folders
from shockable.databases.reading import read_recording
from shockable.device.replay import BoardDetector
from shockable.device.targets import TargetDetector, open_detector
from shockable.errors import ShockableError
from shockable.files import StrPath
from shockable.methods.core import CoreDetector
from shockable.methods.registry import CORE_METHODS, DEFAULT_METHOD, load_detector
from shockable.parallel import map_with_progress
from shockable.records.read import ReadOptions
from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Signal
from shockable.reference.arithmetic import IDEAL, ROUNDED
from shockable.reference.detector import run_reference
from shockable.verification import board, exact, ideal
from shockable.verification.cycle import Drill
from shockable.verification.findings import Findings, Place, StageFigures, Verification

LONGEST_HOURS = 4  # the reference holds every stage of a lead in memory: about 1 GB at this length
_EVERY_LEAD = ReadOptions(lead="all")


def verify(
    sources: StrPath | Iterable[StrPath],
    method: str = DEFAULT_METHOD,
    *,
    model: StrPath | None = None,
    mains_hz: int = 60,
    target: str = "host",
    read: ReadOptions = _EVERY_LEAD,
) -> Verification:
    """Ideal against fixed point, reference against C and, with a `target`, host against it.

    A source is a recording, a folder of WFDB records or a database's name.
    """
    names = [sources] if isinstance(sources, str | os.PathLike) else list(sources)
    paths = list(dict.fromkeys(p for name in names for p in folders.find_recordings(name)))
    if not paths:
        raise ShockableError("no records given; name a recording, a folder or a database")
    model_file = None if model is None else Path(model)
    host = load_detector(method, model=model_file, mains_hz=mains_hz)
    if not isinstance(host, CoreDetector):
        raise ShockableError(
            f"method {method} is not in the C core: verify one of {', '.join(CORE_METHODS)}"
        )
    verification = Verification(
        method=method,
        target=target,
        mains_hz=mains_hz,
        model_sha256=host.model_hash,
        sources=[str(name) for name in names],
        records=len(paths),
    )
    with open_detector(target, method, model=model_file, mains_hz=mains_hz) as remote:
        if target != "host":
            on_board = partial(_verify_on_board, host, remote, read)
            for findings in map_with_progress(on_board, paths, f"verifying {target}"):
                verification.add(findings)
    on_host = partial(_verify_on_host, host, read)
    for findings in map_with_progress(on_host, paths, "verifying", processes=True):
        verification.add(findings)
    return verification


def verify_signal(host: CoreDetector, signal: Signal) -> Findings:
    """The host's two comparisons on one lead."""
    place, samples = Place(signal.record, signal.lead), signal.samples()
    fixed, unrounded = (
        run_reference(host.name, samples, each, signal.rails_uv, host.mains_hz, host.model_file)
        for each in (ROUNDED, IDEAL)
    )
    stages = [StageFigures(name, trace.values.size) for name, trace in fixed.stages.items()]
    findings = Findings(leads=1, samples=len(samples), stages=stages)
    if failure := exact.first_difference(place, host.start(signal.rails_uv), samples, fixed):
        findings.failures.append(failure)

    # Where it is bit-exact, `fixed` is the core, and can also say what lay behind each decision.
    valid = samples[samples != INVALID]
    range_uv = int(valid.max()) - int(valid.min()) if len(valid) else 0
    ideal.check_errors(place, unrounded, fixed, range_uv, findings)
    ideal.check_decisions(place, unrounded, fixed, signal.start_s, findings)
    Drill.of(place, host, samples, signal.rails_uv).on_host(findings)
    return findings


def _verify_on_host(host: CoreDetector, read: ReadOptions, path: Path) -> Findings:
    findings = Findings()
    for signal in _leads(path, read):
        findings.add(verify_signal(host, signal))
    return findings


def _verify_on_board(
    host: CoreDetector, remote: TargetDetector, read: ReadOptions, path: Path
) -> Findings:
    findings = Findings()
    for signal in _leads(path, read):
        place, samples = Place(signal.record, signal.lead), signal.samples()
        failure = board.first_board_difference(place, host, remote, samples, signal.rails_uv)
        if failure is None and isinstance(remote, BoardDetector) and remote.knows_the_cycle:
            failure = Drill.of(place, host, samples, signal.rails_uv).on_board(remote)
        findings.failures += [failure] if failure else []
    return findings


def _leads(path: Path, read: ReadOptions) -> list[Signal]:
    signals = read_recording(path, read)
    if any(signal.length > LONGEST_HOURS * 3600 * SAMPLE_RATE_HZ for signal in signals):
        raise ShockableError(
            f"{path}: verify takes up to {LONGEST_HOURS} hours of a lead at a time; "
            "choose a part with --from and --to"
        )
    return signals
