"""`shockable analyze`"""

import argparse
import sys
from pathlib import Path

from shockable.analysis.advice import Analysis
from shockable.analysis.held_out import training_notice
from shockable.analysis.recordings import AnalysisOptions, analyze_many
from shockable.cli import advice_output, options
from shockable.cli.output import print_message
from shockable.errors import ShockableError, describe
from shockable.records.annotations import check_extension
from shockable.report import advice_annotations


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a WFDB record or a folder of them, a ZOLL or LIFEPAK export, EDF, CSV, aECG, DICOM, "
        ".npy, .npz or .mat, packed or not; - is standard input",
    )
    _add_reading_options(parser)
    options.add_detector_options(parser)
    options.add_asystole_option(parser)
    options.add_window_option(parser)
    parser.add_argument(
        "--held-out",
        action="store_true",
        help="for a record of the training databases, use the model that never saw its patient",
    )
    marks = parser.add_mutually_exclusive_group()
    marks.add_argument(
        "--compressions",
        metavar="FILE",
        help="a CSV of start_s and stop_s on the clock of end_s, or of start and stop in a "
        "table's own times: no shock is advised in these "
        "periods (default: those that a defibrillator's export holds)",
    )
    marks.add_argument(
        "--no-compressions",
        dest="compressions",
        action="store_const",
        const=(),
        help="analyse through an export's own compressions",
    )
    options.add_target_option(parser)
    options.add_format_option(parser)
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw the ECG and the advice: PNG, SVG or PDF"
    )
    parser.add_argument(
        "--annotate", metavar="EXT", help="write the advice as WFDB annotations, to RECORD.EXT"
    )


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    reading = parser.add_argument_group("reading")
    reading.add_argument(
        "--lead",
        type=lambda text: int(text) if text.isdecimal() else text,
        metavar="N|NAME|all",
        help="an index from 0, a name, or every ECG lead (default: the pads, or the first ECG)",
    )
    reading.add_argument(
        "--fs", type=options.positive_number, metavar="HZ", help="samples a second in the file"
    )
    reading.add_argument("--units", metavar="V|mV|uV", help="the unit of the file's values")
    options.add_gain_option(reading)
    reading.add_argument(
        "--from",
        dest="from_s",
        type=options.non_negative_number,
        metavar="S",
        help="start at S seconds: into the file, or on a defibrillator's clock",
    )
    reading.add_argument(
        "--to",
        dest="to_s",
        type=options.positive_number,
        metavar="S",
        help="stop at S seconds",
    )


def run(arguments: argparse.Namespace) -> int:
    settings = AnalysisOptions(
        method=arguments.method,
        model=arguments.model,
        held_out=arguments.held_out,
        mains_hz=arguments.mains,
        window_s=arguments.window,
        target=arguments.target,
        asystole_uv=arguments.asystole,
        compressions=arguments.compressions,
    )
    read = options.read_options(arguments, arguments.lead)
    _check_outputs(arguments)
    analyses, errors = analyze_many(arguments.files, settings, read)
    final_model = not settings.held_out and settings.model is None
    if final_model and (notice := training_notice(analyses)):
        print_message(notice)
    # The files first: they must not be lost to a reader, such as `head`, that closes the pipe.
    errors += _save_files(analyses, arguments)
    try:
        if analyses and arguments.format == "json":
            advice_output.print_decisions_json(analyses, errors)
        elif analyses and arguments.format == "csv":
            advice_output.print_decisions_csv(analyses)
        else:
            advice_output.print_episodes(analyses)
        sys.stdout.flush()
    finally:
        for error in errors:
            print_message(error)
    return 2 if errors else 0


def _check_outputs(arguments: argparse.Namespace) -> None:
    if arguments.annotate is not None:
        check_extension(arguments.annotate)
    if arguments.plot is not None:
        from shockable.analysis.ecg_plot import check_plot_path  # matplotlib is slow to load

        check_plot_path(arguments.plot)


def _save_files(analyses: list[Analysis], arguments: argparse.Namespace) -> list[ShockableError]:
    errors = []
    if arguments.annotate is not None:
        written: dict[Path, Path] = {}
        for leads in advice_annotations.by_recording(analyses):
            try:
                path = advice_annotations.save_recording(leads, arguments.annotate, written)
                print_message(f"wrote {path}")
            except (ShockableError, OSError) as error:
                errors.append(ShockableError(describe(error)))
    if arguments.plot is not None and analyses:
        from shockable.analysis.ecg_plot import save_plot

        try:
            save_plot(analyses, arguments.plot)
        except (ShockableError, OSError) as error:
            errors.append(ShockableError(describe(error)))
    return errors
