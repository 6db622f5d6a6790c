"""The multiple-choice variant's relaxation.

A piece is a step along a period's upper convex hull, labelled with the choice that it ends at. A move swaps
the period's choice for another, and has that choice's label.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.jit import choose, int64, kernel, step, uint64
from mpkpc.solvers.pruned.exact import Rate, halves, is_under
from mpkpc.solvers.pruned.relaxation import Relaxation, Relaxed
from mpkpc.solvers.pruned.relaxation.frontier import Choices, frontier
from mpkpc.solvers.pruned.relaxation.moves import EVERY_LOSS, Candidates
from mpkpc.solvers.pruned.relaxation.prices import (
    LABEL,
    PERIOD,
    PROFIT,
    TAKEN,
    WEIGHT,
    find_prices,
    linear_gap,
    take_base,
)

# Dents are dropped again while a pass drops one choice in so many. After that the hull's own loop is quicker.
_CHOICES_PER_DENT = 8


class MultipleChoiceRelaxation(Relaxation):
    def __init__(self, items: Items) -> None:
        super().__init__(items, relax_multiple_choice(items))

    def selection(self, labels: Integers, made: Integers) -> Integers:
        return swap(self._base, self.items.starts, labels, made)


@kernel
def relax_multiple_choice(items: Items) -> Relaxed:
    choices = frontier(items)
    corners = np.empty(len(choices.weights), np.int64)
    corners = corners[: _list_likely_corners(choices, corners)]
    steps = np.empty((len(corners), 4), np.int64)
    steps = steps[: _list_hull_steps(choices, corners, steps)]
    prices = np.empty((len(items.available), 2), np.int64)
    find_prices(steps, items.available, int64(0), prices)
    standings, slack = take_base(steps, prices, items.available)

    base = np.empty(len(slack), np.int64)
    base_profit = _measure_from_base(choices, steps, standings, base)
    swaps = Candidates(choices.starts, choices.weights, choices.profits, choices.labels, False, EVERY_LOSS)
    return Relaxed(prices, slack, base_profit, halves(linear_gap(prices, slack)), base, swaps)


@step
def _measure_from_base(choices: Choices, steps: Integers, standings: Integers, base: Integers) -> int:
    """Make the choices differences from the base. Write its labels to `base`, and return its profit."""
    for period in range(len(base)):
        base[period] = choices.starts[period]
    for piece in range(uint64(len(steps))):
        period = uint64(steps[piece, PERIOD])
        base[period] = max(base[period], choose(standings[piece] == TAKEN, steps[piece, LABEL], 0))
    base_profit = 0
    for period in range(len(base)):
        own = uint64(base[period])
        weight, profit, base[period] = choices.weights[own], choices.profits[own], choices.labels[own]
        for choice in range(uint64(choices.starts[period]), uint64(choices.starts[period + 1])):
            choices.weights[choice] -= weight
            choices.profits[choice] -= profit
        base_profit += profit
    return base_profit


@step
def _list_likely_corners(choices: Choices, corners: Integers) -> int:
    """List choices among which are all corners of the hulls, and return their number."""
    count = dropped = len(corners)
    for choice in range(count):
        corners[choice] = choice
    while dropped * _CHOICES_PER_DENT > count:
        left = _drop_dents(choices, corners[:count])
        count, dropped = left, count - left
    return count


@step
def _rise(choices: Choices, start: int, end: int) -> Rate:
    start, end = uint64(start), uint64(end)
    return Rate(choices.profits[end] - choices.profits[start], choices.weights[end] - choices.weights[start])


@step
def _list_hull_steps(choices: Choices, corners: Integers, steps: Integers) -> int:
    """Fill `steps`, and return their number. Within a period the rates strictly fall."""
    count, first, origin, period = 0, 0, int64(0), -1
    for choice in corners:
        if choices.weights[uint64(choice)] == 0:
            first, origin, period = count, choice, period + 1
            continue
        while True:
            last = uint64(max(count - 1, 0))
            rate = _rise(choices, steps[last, LABEL] if count > first else origin, choice)
            if count == first or is_under(rate, Rate(steps[last, PROFIT], steps[last, WEIGHT])):
                break
            count -= 1
        steps[uint64(count), PERIOD], steps[uint64(count), WEIGHT] = period, rate.weight
        steps[uint64(count), PROFIT], steps[uint64(count), LABEL] = rate.profit, choice
        count += 1
    return count


@step
def _drop_dents(choices: Choices, listed: Integers) -> int:
    """Drop, in place, each choice that is not above the chord between its neighbours, and count the rest.

    It is no corner of the hull, and this test has no branch to mispredict as the hull's own loop has.
    """
    count, choice, rise = uint64(0), listed[0], Rate(int64(0), int64(0))
    weight, profit = choices.weights[choice], choices.profits[choice]
    for index in range(uint64(1), uint64(len(listed))):
        after = listed[index]
        next_weight, next_profit = choices.weights[uint64(after)], choices.profits[uint64(after)]
        next_rise = Rate(next_profit - profit, next_weight - weight)
        listed[count] = choice
        count += uint64(is_under(next_rise, rise) | (weight == 0) | (next_weight == 0))
        choice, weight, profit, rise = after, next_weight, next_profit, next_rise
    listed[count] = choice
    return int64(count) + 1


@kernel
def swap(base: Integers, starts: Integers, labels: Integers, made: Integers) -> Integers:
    """The items that are chosen after the swaps labels[made]. Period t offers starts[t]:starts[t + 1]."""
    chosen, count = np.empty(len(base), np.int64), 0
    for period in range(len(base)):
        chosen[period] = base[period]
    for move in made:
        chosen[_period_of(labels[move], starts)] = labels[move]
    for label in chosen:
        chosen[count], count = label, count + int64(label >= 0)
    return chosen[:count]


@step
def _period_of(label: int, starts: Integers) -> int:
    low, high = 0, len(starts) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if starts[middle] <= label else (low, middle)
    return low if label >= 0 else ~label
