"""HiGHS's wrong answers on instances built to mislead it, as it comes and as `highs` runs it.

`pruned`, which is exact in integers, gives the optima.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

import mpkpc
from benchmarks.reporting import Target, at_most, print_table
from mpkpc.model.errors import UnsupportedInstanceError
from mpkpc.model.instance import Instance, Integers
from mpkpc.model.mip import build_program
from mpkpc.model.names import BINARY, CARRY_OVER, MULTIPLE_CHOICE
from mpkpc.model.outcome import Outcome
from mpkpc.solvers import highs
from mpkpc.solvers.contract import Limits
from mpkpc.solvers.highs.numbers import MAX_PROFIT, MAX_SMALL_NUMBER, MAX_WEIGHT, reduce_exactly
from mpkpc.solvers.highs.runs import MipRuns

Solver = Callable[[Instance, str, Limits], Outcome]

MAGNITUDES = [
    (MAX_SMALL_NUMBER, MAX_SMALL_NUMBER),
    (10**4, 10**4),
    (MAX_WEIGHT, 100),
    (100, MAX_PROFIT),
    (MAX_WEIGHT, MAX_PROFIT),
]


def misleading(seed: int, top_weight: int, top_profit: int, most_items: int = 13) -> tuple[Instance, str]:
    """Near-ties, tiny numbers beside huge ones, and capacities that some selection meets or misses by one."""
    random = np.random.default_rng(seed)
    count, period_count = random.integers(4, most_items + 1), random.integers(1, most_items // 3 + 2)

    def numbers(top: int) -> Integers:
        nudges = random.integers(0, 5, count)
        kinds = [
            random.integers(1, top + 1, count),
            top - nudges,
            np.where(random.random(count) < 0.5, top - nudges, 1 + nudges),
            top // random.integers(1, 5, count) - nudges,
        ]
        return kinds[random.integers(len(kinds))]

    weights = numbers(top_weight)
    correlated = np.maximum(1, weights * top_profit // top_weight - random.integers(0, 3, count))
    profits = correlated if random.random() < 0.5 else numbers(top_profit)
    periods = random.integers(0, period_count, count)
    variant = BINARY if random.random() < 0.65 else MULTIPLE_CHOICE
    met = np.flatnonzero(random.random(count) < 0.5)
    if variant == MULTIPLE_CHOICE:
        met = met[np.unique(periods[met], return_index=True)[1]]
    used = np.cumsum(np.bincount(periods[met], weights[met], period_count).astype(np.int64))
    available = np.maximum.accumulate(np.maximum(0, used + random.integers(-1, 2, period_count)))
    return Instance(periods, weights, profits, np.diff(available, prepend=0)), variant


def one_plain_run(instance: Instance, variant: str, limits: Limits) -> Outcome:
    """HiGHS with gap 0 and its default tolerances."""
    reduction = reduce_exactly(instance, variant)
    if not len(reduction.items):
        return Outcome(mpkpc.Status.OPTIMAL)
    runs = MipRuns(reduction, variant, limits)
    return runs.outcome(runs.run(build_program(reduction.instance, variant, CARRY_OVER), {}))


def verdict(solver: Solver, instance: Instance, variant: str, optimum: int) -> str:
    try:
        outcome = solver(instance, variant, Limits(memory_bytes=2**32, seconds=5))
    except UnsupportedInstanceError:
        return "refused"
    if outcome.status != "optimal":
        return "unfinished" if outcome.bound is None or outcome.bound >= optimum else "wrong"
    return "right" if instance.profits[np.asarray(outcome.selected, np.int64)].sum() == optimum else "wrong"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--count", type=int, default=5000, help="instances for each magnitude")
    parser.add_argument("--items", type=int, default=13, help="the most items in an instance")


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    solvers: dict[str, Solver] = {"One plain run": one_plain_run, "`highs`": highs.solve}
    rows, wrong = [], 0
    for top_weight, top_profit in MAGNITUDES:
        counts = {name: Counter[str]() for name in solvers}
        for seed in range(arguments.count):
            instance, variant = misleading(seed, top_weight, top_profit, arguments.items)
            optimum = mpkpc.solve(instance, variant).objective
            for name, solver in solvers.items():
                counts[name][verdict(solver, instance, variant, optimum)] += 1
        tallies = {
            name: ", ".join(f"{n} {kind}" for kind, n in counts[name].most_common()) for name in solvers
        }
        rows.append({"Largest weight": f"{top_weight:,}", "Largest profit": f"{top_profit:,}", **tallies})
        wrong += counts["`highs`"]["wrong"]
    print_table(rows)
    yield at_most("Wrong answers of `highs`", wrong, 0)
