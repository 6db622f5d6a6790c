"""The linear relaxation under nested capacities: a price for each period, and a selection just under it.

A *piece* is what the relaxation may take a fraction of. An array of pieces has a row for each, in order of
period. Its label tells the variant which piece it is.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import choose, clear, inlined_step, int64, step, uint64
from mpkpc.solvers.jit.wide import narrow, wide
from mpkpc.solvers.pruned.exact import Amount, Rate, is_under, surplus, worth

PERIOD, WEIGHT, PROFIT, LABEL = 0, 1, 2, 3
# How a piece's rate compares with a price. The base takes those that end as TAKEN.
_UNDER, _TIED, TAKEN = -1, 0, 1
# In the copy that is partitioned, the label's column holds that comparison with the pivot.
_STANDING = LABEL
# Scratch columns per period. `spare` is its own capacity, less the pieces known to be above its price.
_SPARE, _DEMAND = 0, 1
# A run of periods whose prices are still to be found has, at its first: its end and its undecided pieces.
_END, _LOW, _HIGH = 2, 3, 4
# The row that stands for the period.
_ROW = 5


@step
def price_of(prices: Integers, period: int) -> Rate:
    return Rate(prices[uint64(period), 0], prices[uint64(period), 1])


@inlined_step
def take_base(pieces: Integers, prices: Integers, available: Integers) -> tuple[Integers, Integers]:
    """Return which pieces are TAKEN, and the capacity that they leave by each period.

    The base takes every piece whose rate is above its period's price, and of those at the price what fits.
    """
    count = len(available)
    standings, slack = np.empty(len(pieces), np.int64), np.empty(count, np.int64)
    _take_better(pieces, prices, available, standings, slack)
    _take_ties(pieces, prices, standings, slack, np.empty(count, np.int64))
    return standings, slack


@step
def linear_gap(prices: Integers, slack: Integers) -> Amount:
    """The linear bound as a gain over the base: each fall in price times the slack there."""
    gap, later = wide(0), Rate(int64(0), int64(1))
    for period in range(len(slack) - 1, -1, -1):
        price = price_of(prices, period)
        if is_under(later, price):
            gap, later = gap + worth(price, slack[period]) + worth(later, -slack[period]), price
    return gap


@step
def _standing(pieces: Integers, piece: int, price: Rate) -> int:
    excess = surplus(price, pieces[piece, WEIGHT], pieces[piece, PROFIT])
    return narrow(excess >> 127) | int64(excess != 0)


@step
def _take_better(
    pieces: Integers, prices: Integers, available: Integers, standings: Integers, slack: Integers
) -> None:
    """Fill in each piece's standing, and the slack that the pieces above their prices leave."""
    clear(slack)
    used = 0
    for piece in range(uint64(len(pieces))):
        period, weight = pieces[piece, PERIOD], pieces[piece, WEIGHT]
        standing = standings[piece] = _standing(pieces, piece, price_of(prices, period))
        used += choose(standing == TAKEN, weight, 0)
        slack[uint64(period)] = used
    used = 0
    for period in range(uint64(len(slack))):
        used = max(used, slack[period])
        slack[period] = available[period] - used


@step
def _take_ties(
    pieces: Integers, prices: Integers, standings: Integers, slack: Integers, added: Integers
) -> None:
    """Fill each run of periods that share a price with pieces at that price. `added` is scratch space.

    The latest go first, which leaves the most slack on the way.
    """
    clear(added)
    first = first_piece = spent = int64(0)
    for last in range(len(slack)):
        if last + 1 < len(slack) and not is_under(price_of(prices, last + 1), price_of(prices, last)):
            continue
        end_piece = first_piece_of(last + 1, pieces, first_piece, len(pieces))
        room, period = slack[last] - spent, last
        for piece in range(end_piece - 1, first_piece - 1, -1):
            if standings[uint64(piece)] != _TIED:
                continue
            while period > pieces[piece, PERIOD]:
                period -= 1
                room = min(room, slack[period] - spent)
            if pieces[piece, WEIGHT] <= room:
                standings[piece], room = TAKEN, room - pieces[piece, WEIGHT]
                added[period] += pieces[piece, WEIGHT]
        for period in range(first, last + 1):
            spent += added[period]
            slack[period] -= spent
        first, first_piece = last + 1, end_piece


@step
def find_prices(pieces: Integers, available: Integers, first: int, prices: Integers) -> None:
    """Fill in the dual prices from the period `first` on, where the earlier ones leave no capacity.

    They never rise, and are found by partitioning round a pivot rate, as quickselect finds a median. A period
    that adds no capacity implies the constraint before it. So the two share a price, and count as one period.
    """
    undecided, table = np.empty((len(pieces), 4), np.int64), np.empty((len(available), 6), np.int64)
    end = _merge_periods(available, first, table)
    for piece in range(uint64(len(pieces))):
        _copy_piece(pieces, piece, undecided, piece)
        undecided[piece, PERIOD] = table[uint64(pieces[piece, PERIOD]), _ROW]
    _partition(undecided, first, prices, table[:end])
    for period in range(len(available) - 1, first, -1):
        prices[period, 0], prices[period, 1] = price_of(prices, table[period, _ROW])


@step
def _merge_periods(available: Integers, first: int, table: Integers) -> int:
    """Give the periods from `first` on their rows, and the rows their capacity. Return the rows' end."""
    end = first
    for period in range(first, len(available)):
        added = available[period] - (available[period - 1] if period else 0)
        if added or period == first:
            table[end, _SPARE], end = added, end + 1
        table[period, _ROW] = end - 1
    return end


@step
def _partition(undecided: Integers, first: int, prices: Integers, table: Integers) -> None:
    """Split the first run of periods until it has no undecided piece, and go on to the next.

    Meanwhile the price of a run's first period is one that none of the run's prices is under.
    """
    end, low, high = len(table), int64(0), len(undecided)
    prices[first, 0], prices[first, 1] = 0, 1
    while first < len(table):
        if low == high:
            for period in range(uint64(first + 1), uint64(end)):
                prices[period, 0], prices[period, 1] = prices[first, 0], prices[first, 1]
            first, row = end, min(end, len(table) - 1)
            end, low, high = table[row, _END], table[row, _LOW], table[row, _HIGH]
            continue
        pivot = _pivot(undecided, low, high)
        _measure_demand(undecided, low, high, pivot, table[first:end], first)
        split = first + _overdrawn_prefix(table[first:end])
        middle = first_piece_of(split, undecided, low, high)
        if split < end:  # these prices are at most the pivot, so the pieces that reach it are settled
            for period in range(uint64(split), uint64(end)):
                table[period, _SPARE] -= table[period, _DEMAND]
            prices[split, 0], prices[split, 1] = prices[first, 0], prices[first, 1]
            table[split, _END], table[split, _LOW] = end, middle
            table[split, _HIGH] = _keep(undecided, middle, high, int64(_UNDER))
        if first < split:
            prices[first, 0], prices[first, 1] = pivot.profit, pivot.weight
            end, high = split, _keep(undecided, low, middle, int64(TAKEN))
        else:
            high = table[split, _HIGH]


@step
def _pivot(pieces: Integers, low: int, high: int) -> Rate:
    """The median of three rates from scattered places, so that no natural order of the input is a bad one."""
    count = uint64(high - low)
    scatter = uint64(((high - low) * 2654435761 + low) & 0x7FFFFFFF)
    left = _rate_of(pieces, uint64(low) + scatter % count)
    middle = _rate_of(pieces, uint64(low) + (count >> uint64(1)))
    right = _rate_of(pieces, uint64(low) + (scatter >> uint64(5)) % count)
    if is_under(left, middle) == is_under(middle, right):
        return middle
    return left if is_under(middle, left) == is_under(left, right) else right


@step
def _rate_of(pieces: Integers, piece: int) -> Rate:
    return Rate(pieces[piece, PROFIT], pieces[piece, WEIGHT])


@step
def _measure_demand(pieces: Integers, low: int, high: int, pivot: Rate, rows: Integers, first: int) -> None:
    """Note each piece's standing, and by each period of `rows` the weight of those that reach the pivot."""
    for row in range(uint64(len(rows))):
        rows[row, _DEMAND] = 0
    # Running totals: adding into a period's own cell would make each piece wait for the one before.
    total = 0
    for piece in range(uint64(low), uint64(high)):
        period, weight = pieces[piece, PERIOD], pieces[piece, WEIGHT]
        standing = pieces[piece, _STANDING] = _standing(pieces, piece, pivot)
        total += choose(standing == _UNDER, 0, weight)
        rows[uint64(period - first), _DEMAND] = total


@step
def _overdrawn_prefix(rows: Integers) -> int:
    """How many periods have a price of at least the pivot: up to where its demand overdraws the most.

    The running totals of demand become each period's own.
    """
    count, worst, total, spare = 0, 1, 0, 0
    for row in range(len(rows)):
        demand = rows[row, _DEMAND] = max(rows[row, _DEMAND] - total, 0)
        total, spare = total + demand, spare + rows[row, _SPARE]
        count = choose(total - spare >= worst, row + 1, count)
        worst = max(worst, total - spare)
    return count


@step
def first_piece_of(period: int, pieces: Integers, low: int, high: int) -> int:
    """The first of pieces[low:high] that is of this period or a later one."""
    while low < high:
        middle = (low + high) >> 1
        is_earlier = pieces[uint64(middle), PERIOD] < period
        low, high = choose(is_earlier, middle + 1, low), choose(is_earlier, high, middle)
    return low


@step
def _keep(pieces: Integers, low: int, high: int, standing: int) -> int:
    """Pack the pieces of this standing from `low` on, and return their end."""
    end = uint64(low)
    for piece in range(uint64(low), uint64(high)):
        stays = pieces[piece, _STANDING] == standing
        _copy_piece(pieces, piece, pieces, end)
        end += uint64(stays)
    return int64(end)


@step
def _copy_piece(source: Integers, piece: int, copies: Integers, row: int) -> None:
    period, weight, profit = source[piece, PERIOD], source[piece, WEIGHT], source[piece, PROFIT]
    copies[row, PERIOD], copies[row, WEIGHT], copies[row, PROFIT] = period, weight, profit
