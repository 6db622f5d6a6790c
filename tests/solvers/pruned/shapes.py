"""Budgets whose shapes each defeat a plain scan. Amounts are in cents."""

from pathlib import Path

import numpy as np

import mpkpc


def spend(costs, budget):
    """The aim is to spend as much of one budget as possible."""
    return mpkpc.Instance([0] * len(costs), costs, costs, [int(budget)])


def flagship(seed):
    """The budget covers one large project and half of 199 small ones."""
    random = np.random.default_rng(seed)
    costs = random.integers(100_000, 5_000_000, 200)
    large = random.integers(2 * 10**9, 4 * 10**9)
    costs[random.integers(200)] = large
    return spend(costs, large + (costs.sum() - large) // 2)


def discounted_flagships():
    """500 projects over 12 periods, a few of them very large, whose profits fall by 3% a period."""
    return mpkpc.read_plan(Path(__file__).with_name("discounted-flagships.csv")).instance


def nearly_equal(seed):
    """Any 50 of 100 projects fit, and no 51 do."""
    costs = np.random.default_rng(seed).integers(10**7, 101 * 10**5, 100)
    cheapest_first = np.sort(costs)
    return spend(costs, (cheapest_first[:51].sum() + cheapest_first[50:].sum()) // 2)


def doubling(unit=12_503, budget=100_034_000):
    """Lots of 1, 2, 4 and more, at five prices that are near multiples of one."""
    prices = np.array([1, 1, 3, 4, 5]) * unit + [0, 1, 2, 3, 3]
    lots = np.outer(prices, 2 ** np.arange(13)).ravel()
    return spend(lots[lots <= budget], budget)


def almost_round(seed):
    """Only three of 1,000 costs have cents."""
    random = np.random.default_rng(seed)
    costs = 100 * random.integers(1, 4000, 1000)
    costs[:3] += random.integers(1, 100, 3)
    return spend(costs, costs.sum() // 2)


def nested_choices(seed):
    """For the multiple-choice variant: each option adds a part that earns its cost plus a fee."""
    parts = np.sort(np.random.default_rng(seed).integers(1, 10**6 + 1, (100, 10)))
    costs = parts.cumsum(axis=1)
    profits = costs + 100_000 * np.arange(1, 11)
    budget = int(parts.sum()) // 200 | 1
    return mpkpc.Instance(np.repeat(range(100), 10), costs.ravel(), profits.ravel(), [budget] * 100)


def wide_clusters():
    """The costs add up to nearly the most that is allowed, so sums of their clusters' widths overflow."""
    small = np.random.default_rng(1).integers(0, 2**40, 40).tolist()
    giant, large = 53 * 2**59 // 10, [int(1.01 * 2**59 / 2.7**power) for power in range(14)]
    costs = [giant, *large, *small]
    return mpkpc.Instance([0] * 55, costs, [cost // 32 for cost in costs], [giant + sum(small) // 2])
