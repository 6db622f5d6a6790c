"""Listing the binary variant's items that matter. Most are far under any price, and cannot change one."""

import math

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.jit import inlined_step, int64, prefetch, step, trailing_zeros, uint64
from mpkpc.solvers.jit.wide import narrow, wide
from mpkpc.solvers.pruned.exact import FRACTION_BITS, ONE, Amount, Rate, surplus, worth
from mpkpc.solvers.pruned.relaxation.prices import LABEL, PERIOD, PROFIT, WEIGHT, find_prices, price_of

# These affect only the speed, never the answer.
_SAMPLE_SIZE, _LEAST_STRIDE = 768, 4
_DEVIATIONS, _AMPLE_OVERSUPPLY = 4, 2.5
_ITEMS_AHEAD, _ITEMS_PER_CACHE_LINE = 256, 8

_LOW_HALF, _MOST_FACTOR = 2**32 - 1, 2**31 - 1
_MOST_CAPACITY = 2.0**62
_ALMOST_ONE = ONE - 1


@inlined_step
def guess_cutoff(items: Items) -> tuple[Rate, int]:
    """A rate above which, to judge by a sample, the items outweigh the capacity with room for chance.

    Also return by how many units of weight an item may miss it and still be worth listing: 1 if the rate is
    near the price, and otherwise 0.
    """
    stride = len(items.weights) // _SAMPLE_SIZE | 1
    if stride < _LEAST_STRIDE:
        return Rate(int64(0), int64(1)), int64(0)
    sample, capacity = np.empty((len(items.weights) // stride, 4), np.int64), np.empty(1, np.int64)
    for index in range(len(sample)):
        sample[index, PERIOD], sample[index, WEIGHT] = 0, max(items.weights[index * stride], 1)
        sample[index, PROFIT] = max(items.profits[index * stride], 0)
    capacity[0] = items.available[-1] // stride
    prices, first, hits = np.empty((1, 2), np.int64), int64(0), 1
    find_prices(sample, capacity, first, prices)
    price = price_of(prices, first)
    for index in range(len(sample)):
        hits += surplus(price, sample[index, WEIGHT], sample[index, PROFIT]) > 0
    oversupply = 1 + _DEVIATIONS / math.sqrt(hits) + _DEVIATIONS / hits
    capacity[0] = int64(min(oversupply * (capacity[0] + price.weight), _MOST_CAPACITY))
    find_prices(sample, capacity, first, prices)
    return price_of(prices, first), int64(oversupply < _AMPLE_OVERSUPPLY)


@step
def list_items(
    items: Items, first: int, end: int, price: Rate, allowance: Amount, pieces: Integers, count: int
) -> int:
    """Add to pieces[:count] the useful items of the periods first:end that lose at most `allowance`.

    Return the new count. A few more may come with them, because the test understates the price and the
    weight: in that form it vectorises.
    """
    factor, shift = wide(0) - worth(price, int64(-1)), FRACTION_BITS
    while factor > _MOST_FACTOR and shift > 0:
        factor, shift = factor >> 1, shift - 1
    multiplier = narrow(min(factor, wide(_MOST_FACTOR))) & _MOST_FACTOR
    leeway = narrow(min((allowance + _ALMOST_ONE) >> FRACTION_BITS, wide(2**62)))
    period, end_item, row = uint64(first), items.starts[end], uint64(count)
    for start in range(items.starts[first], end_item, 64):
        for ahead in range(start + _ITEMS_AHEAD, start + _ITEMS_AHEAD + 64, _ITEMS_PER_CACHE_LINE):
            prefetch(items.weights, ahead)
            prefetch(items.profits, ahead)
        # First a bit for each of 64 items, since few are set.
        hits = np.uint64(0)
        for bit in range(uint64(min(end_item - start, 64))):
            cost = np.uint64((items.weights[uint64(start) + bit] & _LOW_HALF) * multiplier)
            is_cheap = int64(cost >> np.uint64(shift)) - leeway <= items.profits[uint64(start) + bit]
            hits |= np.uint64(is_cheap) << np.uint64(bit)
        while hits:
            item, hits = uint64(start) + uint64(trailing_zeros(hits)), hits & (hits - np.uint64(1))
            while uint64(items.starts[period + uint64(1)]) <= item:
                period += uint64(1)
            weight, profit = items.weights[item], items.profits[item]
            pieces[row, PERIOD], pieces[row, WEIGHT] = period, weight
            pieces[row, PROFIT], pieces[row, LABEL] = profit, item
            row += uint64((profit > 0) & (weight <= items.available[period]))
    return int64(row)
