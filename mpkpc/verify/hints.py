"""Guesses, in floats. A bad one makes the proof slow, never wrong."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.verify.problem import Problem


def guess_prices(problem: Problem, profits: Integers, scale: int) -> list[int]:
    """Per period, `scale` times the worth of a unit of capacity in the linear relaxation, plus a little.

    The prices are found as quickselect finds a median, for a span of periods at a time. The little more
    settles ties for the lighter choice, which tends to make the base feasible.
    """
    periods, weights, profits = _pieces(problem, profits)
    rates = profits / weights
    prices, room = [1] * len(problem.available), np.diff(problem.available, prepend=0)
    spans = [(0, len(room), np.arange(len(rates)))]
    while spans:
        problem.budget.check_time()
        first, end, pieces = spans.pop()
        if not len(pieces):
            continue
        pivot = pieces[np.argpartition(rates[pieces], len(pieces) // 2)[len(pieces) // 2]]
        high, low = pieces[rates[pieces] >= rates[pivot]], pieces[rates[pieces] < rates[pivot]]
        left = room[first:end].copy()
        np.subtract.at(left, periods[high] - first, weights[high])
        # Up to where the high rates overdraw the capacity most, the price is at least the pivot's rate.
        split = first + int(np.append(0, left.cumsum()).argmin())
        prices[first:split] = [int(profits[pivot]) * scale // int(weights[pivot]) + 1] * (split - first)
        room[split:end] = left[split - first :]
        spans.append((first, split, high[(periods[high] < split) & (rates[high] > rates[pivot])]))
        spans.append((split, end, low[periods[low] >= split]))
    return prices


def guess_modulus(weights: Integers) -> int:
    """A large number that divides many of the weights."""
    divisors, counts = np.unique(np.gcd(weights, np.roll(weights, 1)).clip(1), return_counts=True)
    return int(divisors[(counts * np.log(divisors)).argmax()])


def _pieces(problem: Problem, profits: Integers) -> tuple[Integers, Integers, Integers]:
    """What the relaxation may take fractions of: items, or the steps of each period's upper convex hull."""
    periods, weights = problem.periods, problem.weights
    if not problem.is_binary:
        corners = np.lexsort((weights, periods))
        while True:
            problem.budget.check_time()
            follows = np.diff(periods[corners], prepend=-1) == 0
            run, rise = (v[corners] - np.roll(v[corners], 1) * follows for v in (weights, profits))
            slopes = rise / np.maximum(run, 1e-30)
            inside = (rise <= 0) | np.roll(follows & (slopes >= np.roll(slopes, 1)), -1)
            if not inside.any():
                break
            corners = corners[~inside]
        periods, weights, profits = periods[corners], run, rise
    useful = (weights > 0) & (profits > 0)
    return periods[useful], weights[useful], profits[useful]
