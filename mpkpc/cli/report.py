"""`mpkpc report`: tables and plots from whatever has finished, or from an archive."""

import argparse
import os
import sys
from pathlib import Path

from mpkpc.cli.experiment_arguments import add_experiment, load_worklist
from mpkpc.experiment.config.shipped import DEFAULT_EXPERIMENT
from mpkpc.model.errors import InputError

HELP = "make tables and plots of an unfinished experiment, or rebuild them from an archive"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_experiment(parser)
    parser.add_argument(
        "--from",
        dest="archive",
        type=Path,
        metavar="FOLDER",
        help="write the report into FOLDER, from its runs.csv, experiment.json and traces.csv (if any) alone",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.archive is None:
        print(_report_unfinished(arguments))
    elif arguments.experiment != DEFAULT_EXPERIMENT or arguments.configfile or arguments.config:
        raise InputError("--from takes the experiment from the folder's experiment.json: give no other")
    else:
        print(f"Done: open {_write_report(arguments.archive)}")
    return 0


def _report_unfinished(arguments: argparse.Namespace) -> str:
    from mpkpc.experiment.records.collect import write_runs
    from mpkpc.experiment.records.survey import survey
    from mpkpc.io.atomic import write_text

    worklist = load_worklist(arguments)
    experiment, runs = worklist.experiment, survey(worklist)
    missing = sum(not run.is_finished for run in runs)
    if missing == len(runs):
        raise InputError(f"no solve of {experiment.name} has a result in {experiment.results_dir} yet")

    directory = experiment.directory / "partial"
    write_runs(runs, experiment.results_dir, directory / "runs.csv")
    write_text(directory / "experiment.json", experiment.model_dump_json(indent=2) + "\n")
    return f"{missing} of {len(runs)} solves are missing. The partial report is {_write_report(directory)}"


def _write_report(directory: Path) -> Path:
    """Return the page's path."""
    from mpkpc.experiment.report import MOST_PROCESSES, outputs, write_all

    for warning in write_all(directory, processes=min(os.cpu_count() or 1, MOST_PROCESSES)):
        print(warning, file=sys.stderr)
    return directory / outputs.PAGE
