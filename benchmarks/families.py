"""Seeded instances with large weights: budgets in cents, and Pisinger's classes over several periods.

Every period adds the same capacity, and the total is 30% of the items' weight. The classes are from
D. Pisinger, "Where are the hard knapsack problems?", Computers & Operations Research 32(9), 2005.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from mpkpc import Instance

BUDGETS = ("spend", "roi", "discounted", "npv", "score", "fee")
CLASSICS = ("strong", "subset", "inverse", "almost", "circle")
EASY_CHOICES = ("uncorrelated", "zig-zag")
# Periods and items per period, and for the classics the largest weight.
BUDGET_SHAPES = ((1, 60), (5, 12), (5, 40), (10, 100), (40, 250))
CLASSIC_SHAPES = ((10, 100, 10**3), (100, 100, 10**3), (10, 100, 10**5), (100, 100, 10**5), (10, 20, 10**7))

_FUNDED_SHARE = 0.3


class Member(NamedTuple):
    kind: str
    name: str
    instance: Instance


def budget(kind: str, periods: int, items: int, seed: int, typical_cost: int = 25_000_000) -> Instance:
    """Projects with log-normal costs, by default of about 250,000.00, under a budget that is a round sum."""
    random = np.random.default_rng([seed, periods, items])
    years = np.repeat(np.arange(periods), items)
    costs = np.rint(np.exp(random.normal(math.log(typical_cost), 1.0, len(years))))
    benefits: np.ndarray
    match kind:
        case "spend":
            benefits = costs
        case "roi":
            benefits = costs * random.choice([1.05, 1.08, 1.10, 1.12, 1.15], len(costs))
        case "discounted":
            benefits = costs * 1.2 / 1.04**years
        case "npv":
            benefits = costs * np.maximum(random.normal(1.3, 0.2, len(costs)), 0.2)
        case "score":
            benefits = random.integers(1, 11, len(costs))
        case _:  # fee
            benefits = costs + typical_cost // 50
    round_sum = typical_cost // 250
    yearly = round(costs.sum() * _FUNDED_SHARE / periods / round_sum) * round_sum
    return Instance(years, costs.astype(np.int64), np.rint(benefits).astype(np.int64), [yearly] * periods)


def classic(kind: str, periods: int, items: int, top: int, seed: int) -> Instance:
    random = np.random.default_rng([seed, periods, items, top])
    weights = profits = random.integers(1, top + 1, periods * items)
    constant, scatter = top // 10, top // 500
    match kind:
        case "strong":
            profits = weights + constant
        case "inverse":
            weights = profits + constant
        case "almost":
            profits = weights + constant + random.integers(-scatter, scatter + 1, len(weights))
        case "circle":
            profits = (2 / 3 * np.sqrt((2.0 * top) ** 2 - (weights - 2.0 * top) ** 2)).astype(np.int64)
    capacity = int(weights.sum() * _FUNDED_SHARE / periods)
    return Instance(np.repeat(np.arange(periods), items), weights, profits, [capacity] * periods)


def clustered(
    seed: int, items: int, capacity: int, groups: int, small_share: float, excess: float, spread: int
) -> Instance:
    """The recipe of Jooken, Leyman and De Causmaecker, EJOR 301(3), 2022.

    Weights and profits are 1 to `spread` over capacity * (2^-i + excess) in group i, or over 0 in the last.
    """
    bases = [int(capacity * (2.0**-group + excess)) for group in range(1, groups)]
    large = np.repeat(bases, (items - int(items * small_share)) // (groups - 1))
    noise = np.random.default_rng(seed).integers(1, spread, (2, items), endpoint=True)
    weights, profits = np.pad(large, (0, items - len(large))) + noise
    return Instance(np.zeros_like(weights), weights, profits, [capacity])


def easy_choices(kind: str, periods: int, items: int, top: int, seed: int) -> Instance:
    """A multiple-choice class of D. Pisinger, EJOR 83(2), 1995. In `zig-zag`, a heavier item earns more.

    The first period has all the capacity: halfway from the lightest choice to the most profitable one.
    """
    amounts = np.random.default_rng([seed, periods, items, top]).integers(1, top + 1, (2, periods, items))
    weights, profits = np.sort(amounts) if kind == "zig-zag" else amounts
    most_profitable = weights[np.arange(periods), profits.argmax(axis=1)]
    capacities = [(weights.min(axis=1).sum() + most_profitable.sum()) // 2] + [0] * (periods - 1)
    return Instance(np.repeat(np.arange(periods), items), weights.ravel(), profits.ravel(), capacities)


def few_rates(seed: int) -> Instance:
    """Projects of 20,000.00 to 900,000.00, each at one of two to five rates of return, rounded to a cent.

    There are 50 to 2,000 of them in 3 to 36 periods, under budgets that are equal for even seeds.
    """
    random = np.random.default_rng([seed, 5])
    count, periods = round(50 * 40 ** random.random()), round(3 * 12 ** random.random())
    rates = random.choice(np.arange(102, 161), random.integers(2, 6), replace=False) / 100
    costs = random.integers(2_000_000, 90_000_001, count)
    benefits = np.rint(costs * random.choice(rates, count)).astype(np.int64)
    yearly = costs.sum() * random.uniform(0.2, 0.7) / periods
    budgets = np.rint(yearly * (random.uniform(0.6, 1.4, periods) if seed % 2 else np.ones(periods)))
    return Instance(np.sort(random.integers(0, periods, count)), costs, benefits, budgets.astype(np.int64))


def members(seeds: Iterable[int]) -> Iterator[Member]:
    """55 for each seed."""
    for seed in seeds:
        for kind, (periods, items) in product(BUDGETS, BUDGET_SHAPES):
            yield Member(kind, f"{kind} {periods}x{items} seed {seed}", budget(kind, periods, items, seed))
        for kind, (periods, items, top) in product(CLASSICS, CLASSIC_SHAPES):
            name = f"{kind} {periods}x{items} to {top} seed {seed}"
            yield Member(kind, name, classic(kind, periods, items, top, seed))
