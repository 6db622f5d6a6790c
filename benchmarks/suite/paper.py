"""`pruned` and `dp` on the paper's eight largest cells, against its recurrence in C. Needs gcc.

The C program finds the optimal value, but no selection. Its time and that of `dp` hardly depend on the seed,
so those two solve only the first few instances of a cell.
"""

import argparse
import ctypes
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import median

import numpy as np

import mpkpc
from benchmarks.cells import baseline_targets, time_cell
from benchmarks.public_files import Case
from benchmarks.releases import add_baseline_arguments, interpreters, started
from benchmarks.reporting import Target, at_least, at_most, median_and_range, none_of, print_table, ratios
from mpkpc.model.names import BINARY, VARIANTS

# By periods and items per period. How fast the C program is depends on the width of the processor's vectors,
# so these leave room for the widest.
LEAST_C_OVER_PRUNED = {(1600, 100): 60, (100, 1600): 15}
MOST_DP_OVER_C = 1.5
MOST_DP_MEGABYTES = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seeds", type=int, default=50, help="instances of each cell")
    parser.add_argument("--slow-seeds", type=int, default=5, help="how many of them C and `dp` solve")
    add_baseline_arguments(parser)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    recurrence = compile_recurrence()
    rows, cells, disagreements = [], [], []
    with started(interpreters(arguments)) as releases, started([sys.executable], ["dp"]) as [dp]:
        warm_mb = dp.call("peak_mb")
        for shape, variant, correlation in product(LEAST_C_OVER_PRUNED, VARIANTS, ("uncorrelated", "weak")):
            name = f"{shape[0]} x {shape[1]}, {variant}, {correlation}"
            cases = [
                Case(f"{name}, seed {seed}", mpkpc.generate(correlation, *shape, seed), variant, None)
                for seed in range(1, arguments.seeds + 1)
            ]
            cells.append(cell := time_cell(releases, cases))
            c_seconds, dp_seconds = [], []
            for case, optimum in zip(cases[: arguments.slow_seeds], cell.optima, strict=False):
                c_optimum, seconds = solve_in_c(recurrence, case)
                by_dp = dp.solve(case, solver="dp")
                c_seconds.append(seconds)
                dp_seconds.append(by_dp.seconds)
                if not optimum == c_optimum == by_dp.objective:
                    disagreements.append(case.name)
            c_over_pruned = [median(c_seconds) / seconds for seconds in cell.seconds]
            dp_over_c = ratios(dp_seconds, c_seconds)
            rows.append(
                {
                    "T x n, variant, correlation": name,
                    "C (ms)": median_and_range(1000 * seconds for seconds in c_seconds),
                    **cell.columns(),
                    "C / `pruned`": median_and_range(c_over_pruned),
                    "`dp` / C": median_and_range(dp_over_c),
                }
            )
            yield at_least(f"C / `pruned`, {name}", median(c_over_pruned), LEAST_C_OVER_PRUNED[shape])
            yield at_most(f"`dp` / C, {name}", median(dp_over_c), MOST_DP_OVER_C)
        yield at_most("MB that `dp` adds to its process", dp.call("peak_mb") - warm_mb, MOST_DP_MEGABYTES)
    print_table(rows)
    yield none_of("C or `dp` finds another optimum", disagreements)
    yield from baseline_targets(cells, arguments.speed_up)


def compile_recurrence() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_name("recurrence.c"), Path(folder, "recurrence.so")
        subprocess.run(["gcc", "-O3", "-march=native", "-shared", "-fPIC", source, "-o", library], check=True)
        return ctypes.CDLL(str(library))


def solve_in_c(recurrence: ctypes.CDLL, case: Case) -> tuple[int, float]:
    """The optimum, and the seconds that it took. A generated instance has its items in order of period."""
    instance, period_count = case.instance, len(case.instance.capacities)
    starts = np.searchsorted(instance.periods, np.arange(period_count + 1))
    arrays = instance.weights, instance.profits, starts, instance.capacities.cumsum()
    pointers = [ctypes.c_void_p(array.ctypes.data) for array in arrays]
    start = time.perf_counter()
    optimum = recurrence.optimum(case.variant == BINARY, ctypes.c_int64(period_count), *pointers)
    return optimum, time.perf_counter() - start
