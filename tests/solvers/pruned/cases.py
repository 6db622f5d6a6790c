"""Small random instances with their optima by brute force, on which to try one rule at a time.

A whole solve of a small instance ends before most rules run. So a test applies one rule to a fresh
subproblem, and checks that the optimum is still between its bounds, and that the rule had an effect.
"""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

import mpkpc
from mpkpc.model.check import checked_result
from mpkpc.model.names import BINARY, MULTIPLE_CHOICE
from mpkpc.model.outcome import Outcome
from mpkpc.solvers.grouping import group_by_period
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.pruned.tuning import TUNING

PROFITS = {
    "subset-sum": lambda weights, periods, draw: weights,
    "discounted": lambda weights, periods, draw: np.rint(weights * 1.2 / 1.3**periods).astype(int),
    "strong": lambda weights, periods, draw: weights + weights.max() // 5,
    "almost strong": lambda weights, periods, draw: (
        weights + weights.max() // 3 + draw(weights.max() // 20 + 2)
    ),
    "almost inverse": lambda weights, periods, draw: (
        weights - weights.min() * 3 // 4 + draw(weights.max() // 50 + 2)
    ),
    "weak": lambda weights, periods, draw: weights + draw(weights.max() // 5 + 2) - 1,
}


def with_scan(**fields):
    return replace(TUNING, scan=TUNING.scan._replace(**fields))


def relaxed(instance, variant=BINARY, tolerance=0.0, tuning=TUNING, memory_bytes=2**30):
    problem = Subproblem(group_by_period(instance)[0], variant == BINARY, memory_bytes, tolerance, tuning)
    problem.relax()
    return problem


def random_instance(seed, variant, kinds, most_periods, reshape):
    """Its items are in order of period."""
    random = np.random.default_rng(seed)
    count, period_count = random.integers(6, 15), random.integers(1, most_periods + 1)
    if variant == MULTIPLE_CHOICE:
        count, period_count = 2 * count, 2 * period_count
    top, unit = random.choice([20, 300, 10**4, 10**9, 10**15]), random.choice([1, 1, 1, 6])
    periods = np.sort(random.integers(0, period_count, count))
    weights = random.integers(top // random.choice([3, 20]), top, count) * unit
    weights[0] += random.integers(2)  # the others may still share a factor
    if reshape:
        weights = reshape(weights, random)
        top, unit = int(weights.max()), 1
    profits = PROFITS[random.choice(kinds)](weights, periods, lambda end: random.integers(0, end, count))
    share = weights.sum() // period_count if variant == BINARY else top * unit
    return mpkpc.Instance(
        periods, weights, profits, (share * random.uniform(0.1, 0.8, period_count)).astype(int)
    )


class Case:
    def __init__(self, instance, variant, name):
        self.instance, self.variant, self.name = instance, variant, name
        values, subsets = feasible_selections(instance, variant)
        self.most_items = np.bitwise_count(subsets).max()
        self.optimum = int(values.max())
        second = np.where(values < self.optimum, values, -1).argmax()
        items = np.flatnonzero(subsets[second] >> np.arange(len(instance.weights)) & 1)
        self.runner_up = int(values[second]), items

    def problem(self, is_informed, tolerance=0.0, tuning=TUNING):
        """If informed, it knows the second best profit: the hardest test of a bound."""
        problem = relaxed(self.instance, self.variant, tolerance, tuning)
        if is_informed:
            problem.improve(self.runner_up[0], lambda: self.runner_up[1])
        return problem

    def check(self, problem):
        """Assert that the incumbent and both bounds are true, and return whether the gap is closed."""
        outcome = Outcome(mpkpc.Status.TIME_LIMIT, problem.incumbent())
        assert checked_result(self.instance, self.variant, outcome, 0).objective == problem.lower_bound, (
            self.name
        )
        assert problem.lower_bound <= self.optimum <= problem.upper_bound, self.name
        return problem.is_closed()


def feasible_selections(instance, variant):
    """The profit of every one, and its items as bits."""
    selections = np.zeros((1, 3), np.int64)
    for period, available in enumerate(instance.capacities.cumsum()):
        at_start = selections
        for item in np.flatnonzero(instance.periods == period):
            extendable = selections if variant == BINARY else at_start
            extended = extendable + np.array([instance.weights[item], instance.profits[item], 1 << item])
            selections = np.concatenate([selections, extended[extended[:, 0] <= available]])
    return selections[:, 1], selections[:, 2]


@cache
def cases(variant, kinds=tuple(PROFITS), most_periods=4, count=150, reshape=None):
    instances = (random_instance(seed, variant, kinds, most_periods, reshape) for seed in range(count))
    return [Case(instance, variant, seed) for seed, instance in enumerate(instances)]


def open_problems(some_cases, tolerance=0.0, tuning=TUNING):
    for case, is_informed in product(some_cases, (False, True)):
        if not (problem := case.problem(is_informed, tolerance, tuning)).is_closed():
            yield case, problem
