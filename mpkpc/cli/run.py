"""`mpkpc run`: Snakemake on the shipped workflow, in the current folder."""

import argparse
import os
import re
import sys
from contextlib import chdir

from mpkpc.cli.experiment_arguments import EXPERIMENT_HELP, add_overrides, config_files, load_worklist
from mpkpc.experiment.config.shipped import DEFAULT_EXPERIMENT, PIPELINE
from mpkpc.model.errors import InputError

HELP = "run an experiment in this folder"
PASSES_ON_UNKNOWN = True

_SETS_CORES = re.compile(r"-[a-zA-Z]*[cje](\d*|all)|--(cores|jobs|executor|profile|workflow-profile)(=.*)?")
# The options with which a run should leave nothing in results_dir.
_ONLY_LOOKS = re.compile(r"-[a-zA-Z]*n[a-zA-Z]*|--(dry-?run|dag|rulegraph|filegraph|summary)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "mpkpc run [EXPERIMENT] [Snakemake's options]"
    parser.epilog = (
        "Other options go to Snakemake, such as --dry-run, --cores 2 (default: all) or --profile DIR."
    )
    # An optional positional would take the 2 of `mpkpc run --cores 2` for the experiment.
    parser.add_argument("words", nargs=argparse.REMAINDER, metavar="EXPERIMENT", help=EXPERIMENT_HELP)


def run(arguments: argparse.Namespace) -> int:
    command = snakemake_command([*arguments.passed_on, *arguments.words])
    # Snakemake takes this process's place, so that signals and the exit status need no passing on.
    os.execv(command[0], command)


def snakemake_command(words: list[str]) -> list[str]:
    names_experiment = bool(words) and not words[0].startswith("-")
    parser = argparse.ArgumentParser(prog="mpkpc run", add_help=False, allow_abbrev=False)
    parser.set_defaults(experiment=words[0] if names_experiment else DEFAULT_EXPERIMENT)
    parser.add_argument("--directory", "-d", default=".")
    add_overrides(parser)
    ours, theirs = parser.parse_known_args(words[1:] if names_experiment else words)

    files = [str(file.resolve()) for file in config_files(ours)]
    _check_config(ours, files, keep=not any(map(_ONLY_LOOKS.fullmatch, theirs)))
    # Before the user's words come only options of one value, so none can swallow a target.
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(PIPELINE / "Snakefile")]
    if ours.directory != ".":
        command += ["--directory", ours.directory]
    if not any(map(_SETS_CORES.fullmatch, theirs)) and "SNAKEMAKE_PROFILE" not in os.environ:
        command += ["--cores", "all"]
    end = theirs.index("--") if "--" in theirs else len(theirs)
    config = [
        *(["--configfile", *files] if files else []),
        *(["--config", *ours.config] if ours.config else []),
    ]
    return [*command, *theirs[:end], *config, *theirs[end:]]


def _check_config(arguments: argparse.Namespace, files: list[str], keep: bool) -> None:
    """Make a wrong config one message and exit status 2, as any other bad input is."""
    if not os.path.isdir(arguments.directory):
        raise InputError(f"--directory: there is no folder {arguments.directory}")
    with chdir(arguments.directory):
        chosen = argparse.Namespace(experiment=DEFAULT_EXPERIMENT, configfile=files, config=arguments.config)
        load_worklist(chosen, keep)
