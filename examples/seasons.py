"""A family of instances whose budgets follow the seasons. seasons.yaml draws from it."""

import math
import random

import mpkpc

MEAN_BUDGET = 1000


def seasonal(seed, periods, swing, items):
    """Each period is a month. Its budget differs from the mean by up to the fraction `swing`."""
    draws = random.Random(seed)
    months = [month for month in range(periods) for _ in range(items)]
    weights = [draws.randint(100, 1000) for _ in months]
    profits = [weight + draws.randint(0, 1000) for weight in weights]
    budgets = [round(MEAN_BUDGET * (1 - swing * math.sin(math.tau * month / 12))) for month in range(periods)]
    return mpkpc.Instance(months, weights, profits, budgets)
