"""Instances that strain the second proof, and their answers by brute force."""

import math
from dataclasses import replace
from random import Random

import numpy as np

import mpkpc
from mpkpc.model.instance import MAX_TOTAL
from mpkpc.model.names import BINARY
from mpkpc.verify.problem import Budget, Problem


def nearly_tied(seed):
    """Profits close to a line, so that the linear bound settles little and runners-up are a unit short."""
    draw = Random(seed)
    periods, count = draw.choice([1, 2, 3, 6]), draw.randint(3, 10)
    top = draw.choice([6, 40, 10**6, 10**15, MAX_TOTAL // 40])
    if draw.random() < 0.5:
        weights = [draw.randint(0, top) for _ in range(count)]
    else:
        weights = [draw.randint(0, 5) * (top // 5) + draw.randint(0, 2) for _ in range(count)]
    rates = sorted((draw.choice([0, 1, 1, 3, 9, 18]) for _ in range(periods)), reverse=draw.random() < 0.7)
    fee, offered = draw.choice([0, 0, top // 5, -top // 5]), [draw.randrange(periods) for _ in weights]
    profits, capacities = [], [draw.randint(0, 1)] * periods
    for weight, period in zip(weights, offered, strict=True):
        profits.append(weight * rates[period] // 9 + fee + draw.randint(-1, 1))
        capacities[draw.randint(0, period)] += draw.choice([0, 0, weight, weight, weight // 2])
    return mpkpc.Instance(offered, weights, profits, capacities)


def feasible_selections(instance, variant):
    """For each profit that can be earned, one selection that earns it."""
    states = {(0, 0): []}
    for period, available in enumerate(instance.capacities.cumsum().tolist()):
        at_start = dict(states)
        for item in (instance.periods == period).nonzero()[0].tolist():
            weight, profit = int(instance.weights[item]), int(instance.profits[item])
            for (used, won), selected in list((states if variant == BINARY else at_start).items()):
                if used + weight <= available:
                    states[used + weight, won + profit] = [*selected, item]
    return {won: selected for (_, won), selected in states.items()}


def out_of_reach(count):
    """An instance and its best selection, which leaves one unit that no bound shows to be useless."""
    draw, best = Random(0), range(count // 2)
    weights = [draw.randrange(10**14, 10**15) for _ in range(count)]
    capacity = sum(weights[: len(best)]) + 1
    return mpkpc.Instance([0] * count, weights, weights, [capacity]), best


def problem_of_earning(target, instance, variant=BINARY):
    """Whether `target` can be earned. At the optimum, every bound must allow the very last unit."""
    problem = Problem.of_beating(instance, variant, np.empty(0, np.int64), Budget(math.inf, math.inf))
    unit = math.gcd(*instance.profits[problem.items].tolist()) or 1
    return replace(problem, target=-(-target // unit))
