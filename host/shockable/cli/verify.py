"""`shockable verify`: each comparison's verdict, and every place where two computations part."""

import argparse
from collections.abc import Iterator

from shockable.cli import options, output
from shockable.errors import printable
from shockable.methods.registry import CORE_METHODS
from shockable.verification.findings import COMPARISONS, Verification
from shockable.verification.runner import verify


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="+",
        metavar="DIR",
        help="a folder of WFDB records, a database's name or one recording",
    )
    options.add_method_option(parser, CORE_METHODS)
    options.add_model_option(parser)
    options.add_mains_option(parser)
    options.add_target_option(parser)
    for flag, which in (("from", "start"), ("to", "end")):
        parser.add_argument(
            f"--{flag}",
            dest=f"{flag}_s",
            type=options.non_negative_number,
            metavar="S",
            help=f"{which} of the part to verify, in seconds from the start of each file",
        )
    parser.add_argument(
        "--fs", type=options.positive_number, metavar="HZ", help="rate of a file that states none"
    )
    parser.add_argument("--units", choices=("V", "mV", "uV"), help="unit of such a file")
    options.add_gain_option(parser)
    options.add_format_option(parser)


def run(arguments: argparse.Namespace) -> int:
    read = options.read_options(arguments, "all")
    verification = verify(
        arguments.sources,
        arguments.method,
        model=arguments.model,
        mains_hz=arguments.mains,
        target=arguments.target,
        read=read,
    )
    if arguments.format == "json":
        output.print_json(verification.as_dict())
    elif arguments.format == "csv":
        header = ("finding", "rung", "record", "lead", "stage", "sample", "detail")
        output.print_csv(header, _csv_rows(verification))
    else:
        print("\n\n".join(_sections(verification)))
    return 0 if verification.passed else 1


def _summaries(found: Verification) -> Iterator[tuple[int, str, str]]:
    """Each comparison that ran, its verdict and its figure."""
    faults = {rung: sum(each.rung == rung for each in found.failures) for rung in found.rungs}
    for rung, passed in found.rungs.items():
        outcome = f"{faults[rung]} of {found.leads} leads differ" if faults[rung] else None
        name = f"Host against {printable(found.target)}" if rung == 3 else COMPARISONS[rung]
        if rung == 1:
            equal = f"{found.decisions - len(found.differing):,} of {found.decisions:,}"
            share = "" if found.equal_percent is None else f" ({found.equal_percent:.3f}%)"
            outcome = f"{equal} decisions equal{share}"
        yield rung, "passed" if passed else "failed", f"{name}: {outcome or 'bit-exact'}"


def _sections(found: Verification) -> Iterator[str]:
    yield (
        f"Method {found.method}: {found.records} record(s), {found.leads} lead(s), "
        f"{found.samples:,} samples"
    )
    yield output.format_table(
        (
            "stage",
            "values compared",
            "largest error (µV)",
            "RMS error (steps)",
            "share of its limit",
        ),
        [
            (each.stage, f"{each.values:,}", *map(_figure, errors))
            for each in found.stages
            for errors in [(each.largest_error_uv, each.rms_error_steps, each.share_of_limit)]
        ],
    )
    if found.differing:
        header = ("record", "lead", "end_s", "ideal", "core", "quantity")
        rows = [
            (
                *(d.record, d.lead, f"{d.end_s:g}", d.ideal_advice, d.core_advice, d.quantity),
                *map(_figure, (d.threshold, d.ideal_value, d.core_value, d.distance)),
            )
            for d in found.differing
        ]
        table = output.format_table((*header, "threshold", "ideal", "core", "distance"), rows)
        yield f"Decisions that rounding changed\n{table}"
    if found.failures:
        yield "\n".join(
            f"{COMPARISONS[each.rung]} fails on record {printable(each.record)}, lead {each.lead}, "
            f"stage {each.stage}, sample {each.sample}: {each.detail}"
            for each in found.failures
        )
    yield "\n".join(f"{text} ({verdict})" for _, verdict, text in _summaries(found))


def _csv_rows(found: Verification) -> Iterator[output.Row]:
    for rung, verdict, summary in _summaries(found):
        yield verdict, rung, None, None, None, None, summary
    for each in found.failures:
        yield "fault", each.rung, each.record, each.lead, each.stage, each.sample, each.detail
    for d in found.differing:
        detail = f"{d.core_advice} for {d.ideal_advice} at {d.end_s:g} s"
        if d.quantity:
            detail += f": {d.quantity} is {d.distance:g} from {d.threshold:g}"
        yield "decision", 1, d.record, d.lead, None, None, detail


def _figure(value: float | None) -> str | None:
    return None if value is None else f"{value:.2f}"
