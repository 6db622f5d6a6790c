"""An instance's items in order of period, as both DP solvers need them."""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Instance, Integers, is_by_period
from mpkpc.solvers.jit import clear, kernel, uint64


class Items(NamedTuple):
    """Period t holds the items starts[t]:starts[t + 1], and available[t] is its cumulative capacity."""

    weights: Integers
    profits: Integers
    starts: Integers
    available: Integers


def frozen_items(weights: Integers, profits: Integers, starts: Integers, available: Integers) -> Items:
    """Read-only like an instance's own arrays, or Numba would compile each kernel again for writable ones."""
    weights.flags.writeable = profits.flags.writeable = False
    return Items(weights, profits, starts, available)


def group_by_period(instance: Instance) -> tuple[Items, Integers | None]:
    """The items, and each one's index in the caller's order if that differs."""
    periods, weights, profits, order = instance.periods, instance.weights, instance.profits, None
    if not is_by_period(instance):
        order = _counting_sort(periods, len(instance.capacities))
        periods, weights, profits = periods[order], weights[order], profits[order]
        periods.flags.writeable = weights.flags.writeable = profits.flags.writeable = False
    return Items(weights, profits, *_outline(periods, instance.capacities)), order


@kernel
def _outline(periods: Integers, capacities: Integers) -> tuple[Integers, Integers]:
    """Where each of the ascending periods starts, and the cumulative capacities."""
    starts, available = np.empty(len(capacities) + 1, np.int64), np.empty(len(capacities), np.int64)
    starts[0] = start = length = total = 0
    for period in range(len(capacities)):
        # Periods tend to be equally long, so look there first.
        end = min(start + length, len(periods)) if period + 1 < len(capacities) else len(periods)
        while end > 0 and periods[uint64(end - 1)] > period:
            end -= 1
        while end < len(periods) and periods[uint64(end)] <= period:
            end += 1
        start, length, total = end, end - start, total + capacities[period]
        starts[period + 1], available[period] = start, total
    return starts, available


@kernel
def _counting_sort(periods: Integers, period_count: int) -> Integers:
    ends, order = np.empty(period_count, np.int64), np.empty(len(periods), np.int64)
    clear(ends)
    for period in periods:
        ends[period] += 1
    for period in range(1, period_count):
        ends[period] += ends[period - 1]
    for item in range(len(periods) - 1, -1, -1):
        ends[periods[item]] -= 1
        order[ends[periods[item]]] = item
    return order
