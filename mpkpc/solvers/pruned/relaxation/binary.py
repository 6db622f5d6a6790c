"""The binary variant's relaxation. A piece is an item, and a move, or *flip*, takes or drops one.

Both are labelled with the item.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.jit import choose, clear, int64, kernel, step, uint64
from mpkpc.solvers.jit.wide import wide
from mpkpc.solvers.pruned.exact import Amount, Halves, Rate, halves, is_under, joined, worth
from mpkpc.solvers.pruned.relaxation import Relaxation, Relaxed
from mpkpc.solvers.pruned.relaxation.moves import EVERY_LOSS, Candidates, Moves
from mpkpc.solvers.pruned.relaxation.prices import (
    LABEL,
    PERIOD,
    PROFIT,
    TAKEN,
    WEIGHT,
    find_prices,
    first_piece_of,
    linear_gap,
    price_of,
    take_base,
)
from mpkpc.solvers.pruned.relaxation.shortlist import guess_cutoff, list_items


class BinaryRelaxation(Relaxation):
    def __init__(self, items: Items) -> None:
        super().__init__(items, relax_binary(items))

    def moves(self, allowance: Amount) -> Moves:
        if allowance > joined(*self.candidates.listed_loss):
            self.candidates = list_flips(self.items, self.prices, self._base, halves(allowance))
        return super().moves(allowance)

    def selection(self, labels: Integers, made: Integers) -> Integers:
        return toggle(self._base, labels, made)


@kernel
def relax_binary(items: Items) -> Relaxed:
    """Only the items near or above a guessed cutoff are listed, in the periods whose prices reach it."""
    period_count, nothing = len(items.available), int64(0)
    cutoff, margin = guess_cutoff(items)
    pieces, prices = np.empty((len(items.weights), 4), np.int64), np.empty((period_count, 2), np.int64)
    shortlisted = kept = nothing
    if cutoff.profit:
        count = list_items(items, nothing, period_count, cutoff, worth(cutoff, margin), pieces, nothing)
        find_prices(pieces[:count], items.available, nothing, prices)
        while shortlisted < period_count and not is_under(price_of(prices, shortlisted), cutoff):
            shortlisted += 1
        kept = first_piece_of(shortlisted, pieces, nothing, count)
    # For the later periods the guess was too high. Their other items cannot raise their prices to it.
    count = list_items(items, shortlisted, period_count, Rate(nothing, nothing + 1), wide(0), pieces, kept)
    if shortlisted < period_count:
        find_prices(pieces[kept:count], items.available, shortlisted, prices)
    pieces, base = pieces[:count], np.empty(count, np.int64)
    standings, slack = take_base(pieces, prices, items.available)
    base_size, base_profit = _list_base(pieces, standings, base)

    listed_loss = EVERY_LOSS
    if shortlisted:  # an unlisted item misses the cutoff by over `margin`, so it weighs margin + 1 or more
        lowest_price = price_of(prices, shortlisted - 1)
        listed_loss = halves(wide(0) - worth(lowest_price, -1 - margin) - worth(cutoff, int64(1)))
    flips = _as_flips(pieces, standings, period_count, listed_loss)
    return Relaxed(prices, slack, base_profit, halves(linear_gap(prices, slack)), base[:base_size], flips)


@step
def _list_base(pieces: Integers, standings: Integers, base: Integers) -> tuple[int, int]:
    """Write the base's items to `base`, and return their number and profit."""
    count, profit = uint64(0), 0
    for piece in range(uint64(len(pieces))):
        is_taken = standings[piece] == TAKEN
        base[count], count = pieces[piece, LABEL], count + uint64(is_taken)
        profit += choose(is_taken, pieces[piece, PROFIT], 0)
    return int64(count), profit


@step
def _as_flips(pieces: Integers, standings: Integers, period_count: int, listed_loss: Halves) -> Candidates:
    """A flip drops its item if that is TAKEN, and takes it otherwise."""
    starts, columns = np.empty(period_count + 1, np.int64), np.empty((3, len(pieces)), np.int64)
    clear(starts)
    for piece in range(uint64(len(pieces))):
        sign = choose(standings[piece] == TAKEN, -1, 1)
        columns[0, piece], columns[1, piece] = sign * pieces[piece, WEIGHT], sign * pieces[piece, PROFIT]
        columns[2, piece] = pieces[piece, LABEL]
        starts[uint64(pieces[piece, PERIOD] + 1)] = int64(piece) + 1
    for period in range(period_count):
        starts[period + 1] = max(starts[period + 1], starts[period])
    return Candidates(starts, columns[0], columns[1], columns[2], True, listed_loss)


@kernel
def list_flips(items: Items, prices: Integers, base: Integers, allowance: Halves) -> Candidates:
    """A longer shortlist."""
    pieces = np.empty((len(items.weights), 4), np.int64)
    first = count = passed = int64(0)
    for end in range(1, len(prices) + 1):
        price = price_of(prices, first)
        if end == len(prices) or is_under(price_of(prices, end), price):
            count, first = list_items(items, first, end, price, joined(*allowance), pieces, count), end
    standings = np.empty(count, np.int64)
    for piece in range(count):
        is_taken = int64(passed < len(base) and base[passed] == pieces[piece, LABEL])
        standings[piece], passed = TAKEN * is_taken, passed + is_taken
    return _as_flips(pieces[:count], standings, len(prices), allowance)


@kernel
def toggle(base: Integers, labels: Integers, made: Integers) -> Integers:
    """The items that are in the base or in labels[made], but not in both. The base and the labels ascend."""
    is_made, toggled = np.empty(len(labels), np.int64), np.empty(len(base) + len(made), np.int64)
    clear(is_made)
    for move in made:
        is_made[move] = 1
    count = passed = 0
    for move in range(len(labels) + 1):
        if move < len(labels) and not is_made[move]:
            continue
        while passed < len(base) and (move == len(labels) or base[passed] < labels[move]):
            toggled[count], count, passed = base[passed], count + 1, passed + 1
        if passed < len(base) and base[passed] == labels[move]:
            passed += 1
        elif move < len(labels):
            toggled[count], count = labels[move], count + 1
    return toggled[:count]
