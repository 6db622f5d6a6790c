"""Whether an experiment times a user's solver fairly: `pruned` as shipped, and wrapped in a function."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.experiments import Row, run_experiment
from benchmarks.reporting import Target, at_most, median_and_range, print_table, ratios

# By the number of periods, the factor by which the two recorded times may differ.
MOST_FACTOR = {200: 2, 1600: 1.5}
WRAPPER = """\
import mpkpc

mpkpc.solve(mpkpc.generate(periods=1600, seed=0))  # warms up, outside the clock


def solve(task):
    result = mpkpc.solve(task.instance, task.variant)
    return {"status": result.status, "selected": result.selected, "bound": result.bound}
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seeds", type=int, default=15)
    parser.add_argument("--batch-seconds", type=float, default=600, help="0 gives each solve its own job")


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    config = {
        "name": "wrapped",
        "seeds": arguments.seeds,
        "time_limit": 5,
        "batch_seconds": arguments.batch_seconds,
        "sweeps": [{"name": "sizes", "over": "periods", "values": [*MOST_FACTOR], "correlations": ["weak"]}],
        "solvers": ["pruned", {"name": "wrapped", "solver": "wrapper.py:solve"}],
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "wrapper.py").write_text(WRAPPER)
        runs = run_experiment(Path(folder), config, "--cores", "1", "--until", "collect")
    rows = []
    for periods, most in MOST_FACTOR.items():
        shipped, wrapped = (milliseconds(runs, solver, periods) for solver in ("pruned", "wrapped"))
        factors = ratios(wrapped, shipped)
        rows.append(
            {
                "T": periods,
                "Shipped (ms)": median_and_range(shipped),
                "Wrapped (ms)": median_and_range(wrapped),
                "Wrapped / shipped": median_and_range(factors),
            }
        )
        factor = median(factors)
        yield at_most(f"The slower over the faster, T = {periods}", max(factor, 1 / factor), most)
    print_table(rows)


def milliseconds(runs: list[Row], solver: str, periods: int) -> list[float]:
    """In order of seed."""
    matching = [run for run in runs if (run["solver"], int(run["periods"])) == (solver, periods)]
    return [1000 * float(run["seconds"]) for run in sorted(matching, key=lambda run: int(run["seed"]))]
