"""Prints analyses as a table of episodes, or as CSV or JSON with a row for each decision."""

import json
import sys
from collections.abc import Iterator, Sequence

from shockable import __version__
from shockable.analysis.advice import Analysis
from shockable.cli.output import Row, print_csv, print_table
from shockable.errors import ShockableError, printable
from shockable.methods.detector import Reason

JSON_VERSION = 1
COLUMNS = (
    "record",
    "lead",
    "end_s",
    "advice",
    "reason",
    "decided_after_s",
    "score",
    "count1",
    "count2",
    "count3",
    "rate_bpm",
    "amplitude_uv",
    "file",
)


def print_episodes(analyses: Sequence[Analysis]) -> None:
    header = ("from (s)", "to (s)", "advice", "first at (s)", "reason", "rate (/min)", "size (µV)")
    for index, analysis in enumerate(analyses):
        if index:
            print()
        print(printable(_heading(analysis)))
        rows = [
            (
                f"{episode.start_s:.1f}",
                f"{episode.end_s:.1f}",
                episode.advice.label,
                f"{episode.first_advised_s:.1f}",
                None if episode.reason == Reason.NONE else episode.reason.label,
                episode.rate_bpm or None,
                episode.amplitude_uv or None,
            )
            for episode in analysis.episodes()
        ]
        print_table(header, rows)


def print_decisions_csv(analyses: Sequence[Analysis]) -> None:
    print_csv(COLUMNS, _rows(analyses))


def print_decisions_json(analyses: Sequence[Analysis], errors: Sequence[ShockableError]) -> None:
    head = {
        "format": "shockable-analysis",
        "version": JSON_VERSION,
        "shockable": __version__,
        "leads": [_describe_lead(analysis) for analysis in analyses],
        "errors": [str(error) for error in errors],
    }
    # The rows go out one at a time: a day of them would not fit the memory budget as one document.
    sys.stdout.write(json.dumps(head, indent=2).removesuffix("\n}") + ',\n  "rows": [')
    for index, row in enumerate(_rows(analyses)):
        text = json.dumps(dict(zip(COLUMNS, row, strict=True)))
        sys.stdout.write(f"{',' if index else ''}\n    {text}")
    print("\n  ]\n}")


def _heading(analysis: Analysis) -> str:
    signal = analysis.signal
    parts = [f"{signal.record}, lead {signal.lead} ({signal.name}): {analysis.method}"]
    if analysis.held_out_fold is not None:
        parts.append(f"fold {analysis.held_out_fold} held out")
    if analysis.window_s is not None:
        parts.append(f"strips of {analysis.window_s:g} s")
    return ", ".join(parts)


def _file(analysis: Analysis) -> str | None:
    return None if analysis.signal.path is None else str(analysis.signal.path)


def _describe_lead(analysis: Analysis) -> dict[str, object]:
    return {
        "record": analysis.signal.record,
        "lead": analysis.signal.lead,
        "name": analysis.signal.name,
        "file": _file(analysis),
        "start_s": analysis.signal.start_s,
        "method": analysis.method,
        "model_sha256": analysis.model_sha256,
        "held_out_fold": analysis.held_out_fold,
        "window_s": analysis.window_s,
        "compressions": analysis.signal.compressions,
        "shocks_s": analysis.signal.shocks_s,
    }


def _rows(analyses: Sequence[Analysis]) -> Iterator[Row]:
    for analysis in analyses:
        file = _file(analysis)
        for decision in analysis.decisions():
            yield (
                analysis.signal.record,
                analysis.signal.lead,
                decision.end_s,
                decision.advice.label,
                decision.reason.label,
                decision.decided_after_s,
                None if decision.score is None else round(decision.score, 4),
                decision.count1,
                decision.count2,
                decision.count3,
                decision.rate_bpm,
                decision.amplitude_uv,
                file,
            )
