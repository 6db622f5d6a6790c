"""In the multiple-choice variant, the items that no lighter or equally heavy one of their period beats."""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.jit import choose, clear, inlined_step, int64, prefetch, step, uint64
from mpkpc.solvers.pruned.relaxation.sorting import sort_by_weight

# A longer table takes longer to read than the items take to sort.
_TABLE_CELLS_PER_ITEM = 4
# Sifting fewer items saves less sorting than it costs.
_FEWEST_SIFTED = 24


class Choices(NamedTuple):
    """Period t has the choices starts[t]:starts[t + 1], by rising weight. The first weighs 0.

    A choice's label is its item or, if it takes no item, ~t, which is negative.
    """

    weights: Integers
    profits: Integers
    labels: Integers
    starts: Integers


@inlined_step
def frontier(items: Items) -> Choices:
    period_count, longest = len(items.available), 0
    for period in range(period_count):
        longest = max(longest, items.starts[period + 1] - items.starts[period])
    columns = np.empty((3, len(items.weights) + period_count + 1), np.int64)
    choices = Choices(columns[0], columns[1], columns[2], np.empty(period_count + 1, np.int64))
    table, listed = np.empty(_TABLE_CELLS_PER_ITEM * longest, np.int64), np.empty(longest, np.int64)
    count = _add_periods(items, table, listed, choices)
    return Choices(columns[0, :count], columns[1, :count], columns[2, :count], choices.starts)


@step
def _add_periods(items: Items, table: Integers, listed: Integers, choices: Choices) -> int:
    """Fill `choices`, and return their number. `table` and `listed` are scratch space."""
    count = choices.starts[0] = int64(0)
    for period in range(len(items.available)):
        low, high = items.starts[period], items.starts[period + 1]
        heaviest = profit_bits = int64(0)
        for item in range(uint64(low), uint64(high)):
            heaviest, profit_bits = max(heaviest, items.weights[item]), profit_bits | abs(items.profits[item])
        position_bits = _bit_length(high - low)
        if heaviest < _TABLE_CELLS_PER_ITEM * (high - low) and profit_bits >> (62 - position_bits) == 0:
            count = _add_by_table(items, period, table[: heaviest + 1], position_bits, choices, count)
        else:
            length = _list_by_weight(items, low, high, heaviest, table, listed)
            count = _add_in_order(items, period, listed[:length], choices, count)
        choices.starts[period + 1] = count
    return count


@step
def _bit_length(value: int) -> int:
    bits = 0
    while value >> bits:
        bits += 1
    return bits


@step
def _add_by_table(
    items: Items, period: int, table: Integers, shift: int, choices: Choices, count: int
) -> int:
    """For small weights. For each, `table` holds the best profit packed above that item's position."""
    low, high, shift = items.starts[period], items.starts[period + 1], shift & 63
    positions = (1 << shift) - 1
    clear(table)
    for item in range(uint64(low), uint64(high)):
        weight, packed = uint64(items.weights[item]), items.profits[item] << shift | (int64(item) - low)
        table[weight] = choose(packed > table[weight] | positions, packed, table[weight])
        # The next period arrives from memory meanwhile.
        prefetch(items.weights, int64(item) + high - low)
        prefetch(items.profits, int64(item) + high - low)
    end, best = uint64(count), -1
    for cell in range(uint64(min(len(table), items.available[period] + 1))):
        is_better = table[cell] > best
        choices.weights[end], end = cell, end + uint64(is_better)
        best = choose(is_better, table[cell] | positions, best)
    for choice in range(uint64(count), end):
        packed = table[uint64(choices.weights[choice])]
        choices.profits[choice], choices.labels[choice] = packed >> shift, low + (packed & positions)
    if choices.profits[count] == 0:
        choices.labels[count] = ~period
    return int64(end)


@step
def _list_by_weight(
    items: Items, low: int, high: int, heaviest: int, table: Integers, listed: Integers
) -> int:
    """List the items low:high by rising weight, perhaps without some that are beaten. Return the number."""
    count, descents = high - low, 0
    for position in range(uint64(count)):
        listed[position] = low + int64(position)
    for item in range(uint64(low + 1), uint64(high)):
        descents += int64(items.weights[item] < items.weights[item - uint64(1)])
    if descents:
        if count >= _FEWEST_SIFTED:
            count = _sift(items, low, high, heaviest, table, listed)
        sort_by_weight(listed[:count], items.weights, table)
    return count


@step
def _sift(items: Items, low: int, high: int, heaviest: int, table: Integers, listed: Integers) -> int:
    """Cut the weights into ranges, and list the items that beat every lighter range. Return their number."""
    shift = max(_bit_length(heaviest) + 2 - _bit_length(high - low), 0) & 63
    best_by_range = table[: (heaviest >> shift) + 1]
    clear(best_by_range)
    for item in range(uint64(low), uint64(high)):
        cell = uint64(items.weights[item] >> shift)
        best_by_range[cell] = max(best_by_range[cell], items.profits[item])
    best_lighter = 0
    for cell in range(uint64(len(best_by_range))):
        best_by_range[cell], best_lighter = best_lighter, max(best_lighter, best_by_range[cell])
    count = uint64(0)
    for item in range(uint64(low), uint64(high)):
        listed[count] = item
        count += uint64(items.profits[item] > best_by_range[uint64(items.weights[item] >> shift)])
    return int64(count)


@step
def _add_in_order(items: Items, period: int, listed: Integers, choices: Choices, count: int) -> int:
    """Add the listed items, whose weights rise, that earn more than all before them."""
    last, last_weight, best, available = count, 0, 0, items.available[period]
    choices.weights[last], choices.profits[last], choices.labels[last] = 0, 0, ~period
    for index in range(uint64(len(listed))):
        item = uint64(listed[index])
        weight, profit = items.weights[item], items.profits[item]
        if weight > available:
            break
        # A better item of the same weight replaces the last choice. Any other is written after it.
        is_better, is_heavier = int64(profit > best), int64(weight > last_weight)
        place = uint64(last + (is_heavier | (1 - is_better)))
        choices.weights[place], choices.profits[place], choices.labels[place] = weight, profit, item
        last += is_better & is_heavier
        last_weight, best = choose(is_better, weight, last_weight), max(best, profit)
    return last + 1
