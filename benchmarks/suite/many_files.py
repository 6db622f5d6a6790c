"""Whether an experiment's CPU time grows in step with its number of files, from its config to its report."""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.experiments import run_experiment
from benchmarks.releases import started
from benchmarks.reporting import Target, at_most, figure, print_table

GROWTH, MOST_CPU_GROWTH = 4, 5
CONFIG = {
    "name": "files",
    "instances": ["tables/*.csv"],
    "solvers": ["pruned"],
    "time_limit": 1,
    "batch_seconds": 120,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--files", type=int, default=250, help=f"the larger run has {GROWTH} times as many")


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    with started([sys.executable]):  # fills the cache, so that neither experiment compiles
        pass
    seconds = {count: cpu_seconds(count) for count in (arguments.files, GROWTH * arguments.files)}
    print_table({"Files": count, "CPU time (s)": figure(used)} for count, used in seconds.items())
    few, many = seconds.values()
    yield at_most(f"Growth of the CPU time, with {GROWTH} times the files", many / few, MOST_CPU_GROWTH)


def cpu_seconds(file_count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        (tables := Path(folder, "tables")).mkdir()
        for seed in range(file_count):
            (tables / f"plan{seed}.csv").write_text(small_table(seed))
        before = os.times()
        runs = run_experiment(Path(folder), CONFIG)
        after = os.times()
    if (proven := sum(run["status"] == "optimal" for run in runs)) != file_count:
        sys.exit(f"the experiment proved {proven} of {file_count} files")
    return after.children_user + after.children_system - before.children_user - before.children_system


def small_table(seed: int) -> str:
    amounts = np.random.default_rng(seed).integers(1, 100, (20, 2))
    rows = (f"{item // 5},{weight},{profit},100\n" for item, (weight, profit) in enumerate(amounts))
    return "period,weight,profit,capacity\n" + "".join(rows)
