"""How far `pruned` and `dp` overrun their time limits, on instances that they cannot finish.

A solve may take 0.1 s plus 5% more than its limit. These instances can take several gigabytes.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from itertools import count, islice

import numpy as np

import mpkpc
from benchmarks.families import classic
from benchmarks.public_files import Case
from benchmarks.releases import started
from benchmarks.reporting import Target, at_least, at_most, median_and_range, print_table
from mpkpc.model.names import BINARY


def wide_rows(seed: int) -> mpkpc.Instance:
    """Few items, each of which costs `dp` a pass over 300 million states."""
    weights, profits = np.random.default_rng(seed).integers(80_000_000, 150_000_000, (2, 4))
    return mpkpc.Instance([0] * 4, weights, profits, [300_000_000])


# By solver and description, what makes an instance from a seed.
TOO_HARD: dict[tuple[str, str], Callable[[int], mpkpc.Instance]] = {
    ("pruned", "90 weights of 15 digits"): lambda seed: classic("subset", 1, 90, 10**15, seed),
    ("pruned", "`circle`, 100 x 100"): lambda seed: classic("circle", 100, 100, 10**7, seed),
    ("dp", "4 items, capacity 3e8"): wide_rows,
    ("dp", "T = 10,000"): lambda seed: mpkpc.generate(periods=10_000, seed=seed),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--limits", type=float, nargs="+", default=[0.1, 0.5, 2], metavar="SECONDS")
    parser.add_argument("--runs", type=int, default=3)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    rows, seeds = [], count(1)
    with started([sys.executable], ["pruned", "dp"]) as [release]:
        for (solver, description), make in TOO_HARD.items():
            name, stopped, shares = f"`{solver}`, {description}", 0, []
            row = {"Solver and instance": name}
            for limit in arguments.limits:
                cases = (Case(name, make(seed), BINARY, None) for seed in islice(seeds, arguments.runs))
                solves = [release.solve(case, solver=solver, time_limit=limit) for case in cases]
                overruns = [max(0, solved.seconds - limit) for solved in solves]
                row[f"Overrun of {limit:g} s (ms)"] = median_and_range(1000 * late for late in overruns)
                stopped += sum(solved.status == "time_limit" for solved in solves)
                shares.append(max(overruns) / (0.1 + 0.05 * limit))
            rows.append(row)
            yield at_most(f"Largest overrun over that allowed, {name}", max(shares), 1)
            yield at_least(f"Solves that the limit stopped, {name}", stopped, 1)
    print_table(rows)
