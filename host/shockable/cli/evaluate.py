"""`shockable evaluate`: the protocol's figures as tables, CSV or JSON."""

import argparse
from collections.abc import Iterator
from typing import Any

from shockable.cli import options, output
from shockable.errors import printable
from shockable.report import tables
from shockable.scoring.evaluation import Evaluation, evaluate
from shockable.scoring.strips import DEFAULT_WINDOW_S

# The fields that name a row of a list, for the CSV's `item` column.
_NAMING_FIELDS = ("database", "record", "name", "noise", "snr_band", "snr_db", "scale", "change")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scoring_arguments(parser)
    parser.add_argument(
        "--stress",
        action="store_true",
        help="also try NSTDB noise, polarity, gain, offset, hum, narrow pass bands and 100 Hz",
    )
    options.add_format_option(parser)


def add_scoring_arguments(parser: argparse.ArgumentParser) -> None:
    """What `evaluate` and `report` share."""
    parser.add_argument(
        "sources",
        nargs="+",
        metavar="DIR",
        help="a folder of annotated WFDB records, one record, a database's name, "
        "or a CSV list with the columns file, class and patient",
    )
    options.add_detector_options(parser)
    options.add_window_option(parser, DEFAULT_WINDOW_S)
    parser.add_argument(
        "--fs",
        type=options.positive_number,
        metavar="HZ",
        help="sample rate of listed CSV recordings, where the list gives none",
    )
    parser.add_argument(
        "--units",
        choices=("V", "mV", "uV"),
        help="unit of listed CSV recordings, where the list gives none",
    )


def run(arguments: argparse.Namespace) -> int:
    evaluation = evaluate(
        arguments.sources,
        arguments.method,
        model=arguments.model,
        window_s=arguments.window,
        mains_hz=arguments.mains,
        stress=arguments.stress,
        fs=arguments.fs,
        units=arguments.units,
    )
    if arguments.format == "json":
        output.print_json(evaluation.as_dict())
    elif arguments.format == "csv":
        output.print_csv(("section", "item", "figure", "value"), _csv_rows(evaluation.as_dict()))
    else:
        _print_tables(evaluation)
    return 0


def _print_tables(evaluation: Evaluation) -> None:
    setup = evaluation.setup
    model = f", model {printable(setup.model_file)}" if setup.model_file else ""
    strips = tables.strips_name(evaluation)
    print(f"Method {setup.method}{model}, {strips}, mains {setup.mains_hz} Hz")
    print(setup.held_out_note)
    # The long table comes first, so that the main figures are the ones left on the screen.
    shown = [
        tables.by_record(evaluation),
        tables.strips_by_class(evaluation),
        tables.shocks_by_class(evaluation),
        tables.report_only(evaluation),
    ]
    if stress := evaluation.stress:
        shown += [tables.mixed_noise(stress), tables.noise_alone(stress), tables.invariance(stress)]
    shown += [
        tables.time_to_decision(evaluation),
        tables.by_database(evaluation),
        tables.aha_by_patient(evaluation),
        tables.aha(evaluation),
        tables.summary(evaluation),
    ]
    for table in shown:
        print(f"\n{table.title}")
        output.print_table(table.header, table.rows)
    if setup.held_out != "nothing-learned":
        print(f"\n{setup.held_out_note}")


def _csv_rows(document: dict[str, Any]) -> Iterator[tuple[str, str, str, object]]:
    """The JSON document, one value a row."""
    stress = document.pop("stress") or {}
    for section, content in {**document, **stress}.items():
        for entry in content if isinstance(content, list) else [content]:
            if not isinstance(entry, dict):
                yield section, "", "", entry
                continue
            item = "/".join(str(entry[field]) for field in _NAMING_FIELDS if field in entry)
            for figure, value in _flatten(entry):
                yield section, item, figure, value


def _flatten(entry: dict[str, Any]) -> Iterator[tuple[str, object]]:
    for key, value in entry.items():
        if isinstance(value, list):
            value = dict(enumerate(value))
        if isinstance(value, dict):
            yield from ((f"{key}.{inner}", leaf) for inner, leaf in _flatten(value))
        else:
            yield str(key), value
