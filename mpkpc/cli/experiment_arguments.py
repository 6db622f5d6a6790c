"""The arguments with which `run`, `status` and `report` choose an experiment."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from mpkpc.experiment.config.shipped import DEFAULT_EXPERIMENT, find_config, listed_names

if TYPE_CHECKING:
    from mpkpc.experiment.config.worklist import Worklist

EXPERIMENT_HELP = f"a config file, or a shipped experiment: {listed_names()} (default: {DEFAULT_EXPERIMENT})"


def add_experiment(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "experiment", nargs="?", default=DEFAULT_EXPERIMENT, metavar="EXPERIMENT", help=EXPERIMENT_HELP
    )
    add_overrides(parser)


def add_overrides(parser: argparse.ArgumentParser) -> None:
    """Snakemake's two options, under its names."""
    parser.add_argument(
        "--configfile",
        "--configfiles",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="files whose keys replace the experiment's",
    )
    parser.add_argument(
        "--config",
        "-C",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help="keys that replace those of the files, such as seeds=5 or results_dir=elsewhere",
    )


def config_files(arguments: argparse.Namespace) -> list[Path]:
    # The default is not passed as a file, or an experiment given with --configfile would inherit from it.
    chosen = [] if arguments.experiment == DEFAULT_EXPERIMENT else [find_config(arguments.experiment)]
    return [*chosen, *map(Path, arguments.configfile)]


def load_worklist(arguments: argparse.Namespace, keep: bool = False) -> "Worklist":
    """With `keep`, users' files are stored as they are read, so that nothing parses them again."""
    from mpkpc.experiment.config.loading import load_experiment
    from mpkpc.experiment.config.worklist import Worklist
    from mpkpc.experiment.records.disk import require_folder

    experiment = load_experiment(config_files(arguments), arguments.config)
    require_folder("results_dir", experiment.directory)
    return Worklist(experiment, keep)
