"""Ordinary budgets in cents. Each seed combines other shapes, so there is no list to tune to."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

import mpkpc
from benchmarks.public_files import Case
from mpkpc.model.instance import Integers
from mpkpc.model.names import BINARY, MULTIPLE_CHOICE

Amounts = NDArray[np.floating | np.integer]

THOUSAND = 1_000_00
ITEM_COUNTS = (40, 80, 200, 500, 2000)
PERIOD_COUNTS = (1, 3, 5, 12, 36)
OPTIONS_PER_PERIOD = (4, 10)
MULTIPLE_CHOICE_SHARE = 0.25


def _few_giants(random: Generator, count: int) -> Amounts:
    """Small projects, and one to three that each cost as much as hundreds of them."""
    giants = random.integers(5_000 * THOUSAND, 40_000 * THOUSAND, random.integers(1, 4))
    small = random.integers(THOUSAND, 50 * THOUSAND, count - len(giants))
    return random.permutation(np.concatenate([giants, small]))


def _two_sizes(random: Generator, count: int) -> Amounts:
    is_large = random.random(count) < 0.25
    return random.integers(8 * THOUSAND, 12 * THOUSAND, count) * np.where(is_large, 100, 1)


def _mostly_round(random: Generator, count: int) -> Amounts:
    """Estimates in whole thousands, but for a tenth that are quoted to the cent."""
    cents = np.where(random.random(count) < 0.1, random.integers(1, THOUSAND, count), 0)
    return THOUSAND * random.integers(5, 400, count) + cents


def _lots(random: Generator, count: int) -> Amounts:
    """Up to ten lots of each product, of 1, 2, 4 and more units. A quantity is split in this way."""
    unit_prices = random.integers(100_00, 400_00, max(2, count // 10))
    return np.resize(np.outer(2 ** np.arange(10), unit_prices), count)


def _nearly_equal(random: Generator, count: int) -> Amounts:
    spread = random.choice([0.001, 0.01, 0.05])
    return 100 * THOUSAND * random.uniform(1, 1 + spread, count)


COSTS: dict[str, Callable[[Generator, int], Amounts]] = {
    "uniform": lambda random, count: random.uniform(10, 500, count) * THOUSAND,
    "lognormal": lambda random, count: random.lognormal(sigma=1.6, size=count) * 80 * THOUSAND,
    "wide lognormal": lambda random, count: random.lognormal(sigma=2.5, size=count) * 30 * THOUSAND,
    "Pareto": lambda random, count: (1 + random.pareto(random.uniform(0.9, 1.5), count)) * 10 * THOUSAND,
    "log-uniform": lambda random, count: 10 ** random.uniform(0, 4, count) * THOUSAND,
    "few giants": _few_giants,
    "two sizes": _two_sizes,
    "mostly round": _mostly_round,
    "lots": _lots,
    "nearly equal": _nearly_equal,
}

# An item's profit, from its cost and its period.
PROFITS: dict[str, Callable[[Generator, Integers, Integers], Amounts]] = {
    "spend": lambda _, cost, period: cost,
    "one rate": lambda _, cost, period: 1.1 * cost,
    "few rates": lambda random, cost, period: random.choice([1.04, 1.09, 1.15], cost.size) * cost,
    "discounted": lambda _, cost, period: 1.25 * cost / 1.03**period,
    "fee": lambda _, cost, period: cost + 4 * THOUSAND,
    "npv": lambda random, cost, period: np.maximum(random.normal(1.3, 0.2, cost.size), 0.2) * cost,
    "score": lambda random, cost, period: random.integers(1, 100, cost.size, endpoint=True),
}


def draw(seed: int) -> Case:
    """The budgets are uneven, and together pay for 20% to 80% of what could be chosen."""
    random = np.random.default_rng(seed)
    cost_kind, profit_kind = random.choice(list(COSTS)), random.choice(list(PROFITS))
    count = random.choice(ITEM_COUNTS)
    costs = np.ceil(COSTS[cost_kind](random, count)).astype(np.int64)
    if random.random() < MULTIPLE_CHOICE_SHARE:
        variant, period_count = MULTIPLE_CHOICE, count // random.choice(OPTIONS_PER_PERIOD)
        demand = period_count * costs.mean()
    else:
        variant, period_count = BINARY, random.choice(PERIOD_COUNTS)
        demand = costs.sum()
    periods = np.sort(random.integers(period_count, size=count))
    profits = np.rint(PROFITS[profit_kind](random, costs, periods)).astype(np.int64)
    budgets = random.uniform(0.2, 0.8) * demand * random.dirichlet([5] * period_count)
    name = f"seed {seed}: {variant}, {count} items, {period_count} periods, {cost_kind}, {profit_kind}"
    return Case(name, mpkpc.Instance(periods, costs, profits, budgets.astype(np.int64)), variant, None)
