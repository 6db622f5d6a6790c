"""The workflow's jobs: `python -m mpkpc.experiment.jobs JOB ...`. The rules in workflow/rules/ call them.

A file is written whole or not at all. A failure keeps its cause and log (see records/failure.py). There can
be thousands of jobs, so each imports only what it uses.
"""

import argparse
import os
import signal
import sys
from dataclasses import replace
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import Any, NoReturn

from mpkpc.experiment.jobs.share import Share, read_share
from mpkpc.experiment.records.failure import TerminatedError, attempt, describe, naming_a_full_disk
from mpkpc.model.errors import InputError, SolverError
from mpkpc.model.names import VARIANTS
from mpkpc.solvers.registry import SOLVERS


def main(argv: list[str] | None = None) -> int:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # or importing NumPy starts a thread for each core of the node
    arguments = vars(_parser().parse_args(argv))
    job = arguments.pop("job")
    for signal_number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(signal_number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(signal_number, _raise_terminated)
    try:
        job(**arguments)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except Exception as error:
        message = error if isinstance(error, InputError | SolverError) else describe(error)
        print(f"mpkpc: {message}", file=sys.stderr)
        return 1
    return 0


def _instance(share: Share, output: Path) -> None:
    from mpkpc.io.parquet import read_instance

    # Runs with different results_dir can have one share for this instance, so the rule says where it goes.
    instance = replace(share.assignments[0].instance, path=output)
    with attempt(instance.path):
        if instance.path.exists():  # a whole one stays, because records may rest on it
            try:
                read_instance(instance.path)
            except InputError:
                instance.path.unlink()
        instance.open()


def _compile() -> None:
    for spec, variant in product(SOLVERS.values(), VARIANTS):
        if spec.is_compiled:
            import_module(spec.module).prepare(variant)


def _solve(share: Share, cores: int) -> None:
    from mpkpc.experiment.jobs.solve_job import solve_all

    solve_all(share.assignments, cores)


def _verify(share: Share, results_dir: Path, time_limit: float, latency: float) -> None:
    from mpkpc.experiment.jobs.verify_job import verify_all

    verify_all(share.assignments, results_dir, time_limit, latency)


def _collect(description: Path, latency: float) -> None:
    from mpkpc.experiment.config.loading import read_experiment
    from mpkpc.experiment.records.collect import collect
    from mpkpc.experiment.records.collected import note_collected
    from mpkpc.io.atomic import write_text

    experiment = read_experiment(description)
    with naming_a_full_disk(experiment.directory / "runs.csv"):
        runs = collect(experiment, experiment.directory / "runs.csv", latency)
        write_text(experiment.directory / "experiment.json", description.read_text(encoding="utf-8"))
        note_collected(experiment, runs, description)


def _raise_terminated(signal_number: int, frame: object) -> NoReturn:
    name = signal.Signals(signal_number).name
    raise TerminatedError(f"the job was ended by {name} (cancelled, or out of its allotted time)")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m mpkpc.experiment.jobs")
    commands = parser.add_subparsers(required=True)
    jobs: dict[Any, dict[str, Any]] = {
        _instance: {"share": read_share, "output": Path},
        _compile: {},
        _solve: {"share": read_share, "cores": int},
        _verify: {"share": read_share, "results-dir": Path, "time-limit": float, "latency": float},
        _collect: {"description": Path, "latency": float},
    }
    for job, options in jobs.items():
        command = commands.add_parser(job.__name__.removeprefix("_"))
        command.set_defaults(job=job)
        for option, convert in options.items():
            command.add_argument(f"--{option}", type=convert, required=True)
    return parser


if __name__ == "__main__":
    sys.exit(main())
