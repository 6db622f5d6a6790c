"""Seeded families of instances, most of them from the literature on knapsack problems."""

import math

import numpy as np

from mpkpc import Instance

BUDGETS = ("spend", "roi", "discounted", "npv", "score", "fee")
CLASSICS = ("strong", "subset", "inverse", "almost", "circle")
EASY_CHOICES = ("uncorrelated", "zig-zag")

# In `budget` and `classic`, every period adds the same capacity, and the total is this share of the weight.
_FUNDED_SHARE = 0.3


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
    """A class of D. Pisinger, "Where are the hard knapsack problems?", C&OR 32(9), 2005."""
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
