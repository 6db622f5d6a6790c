"""A wide dense window, cut into strips. A move is made only from the strips that can afford its loss."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import clear, int64, step, uint64
from mpkpc.solvers.jit.wide import Wide, narrow, wide
from mpkpc.solvers.pruned.exact import FRACTION_BITS, amount_of, joined, surplus
from mpkpc.solvers.pruned.scan.epoch import Epoch, price_at
from mpkpc.solvers.pruned.scan.states import UNLIMITED, WEIGHT, best_worth


@step
def strip_allowances(epoch: Epoch, states: Integers, origin: int, cells: int) -> Integers:
    """For each strip, a whole number above what any of its states can afford to lose; 0 if it has none."""
    strip_bits = epoch.tuning.strip_bits
    stage, allowances = epoch.stages[epoch.turns[0].stage], np.empty((cells >> strip_bits) + 2, np.int64)
    outlook, first = epoch.outlooks[stage.segment], 0
    beyond_goal = joined(outlook.future_high, outlook.future_low) - epoch.goal
    clear(allowances)
    for end in range(1, len(states) + 1):
        strip = (states[first, WEIGHT] - origin) >> strip_bits
        if end == len(states) or (states[end, WEIGHT] - origin) >> strip_bits != strip:
            allowance = best_worth(states[first:end], price_at(epoch, stage), outlook.slack) + beyond_goal
            allowances[strip], first = _clamped((allowance >> FRACTION_BITS) + 1), end
    return allowances


@step
def move_in_place(
    epoch: Epoch,
    turn: np.record,
    bits: int,
    row: Integers,
    low: int,
    end: int,
    allowances: Integers,
    spare: Integers,
) -> int:
    """Offer the stage's one move from the cells low:end, and return how many made it.

    The strips go against the move's direction, so that none is read after the move has written to it.
    """
    stage, strip_bits = epoch.stages[turn.stage], epoch.tuning.strip_bits
    weight, profit = epoch.weights[stage.first_move], epoch.profits[stage.first_move]
    price, change, moved = price_at(epoch, stage), (profit << bits) + (1 << turn.shift), int64(0)
    loss = _clamped((wide(0) - amount_of(price, surplus(price, weight, profit))) >> FRACTION_BITS)
    lowest, highest = low >> strip_bits, (end - 1) >> strip_bits
    for index in range(highest + 1 - lowest):
        strip = highest - index if weight > 0 else lowest + index
        left = allowances[strip] - loss
        if left > 0:
            start = max(strip << strip_bits, low)
            count = min((strip + 1) << strip_bits, end) - start
            for cell in range(uint64(count)):
                spare[cell] = row[uint64(start) + cell] + change
            for cell in range(uint64(count)):
                row[uint64(start + weight) + cell] = max(row[uint64(start + weight) + cell], spare[cell])
            for reached in ((start + weight) >> strip_bits, (start + weight + count - 1) >> strip_bits):
                allowances[reached] = max(allowances[reached], left)
            moved += count
    return moved


@step
def _clamped(whole: Wide) -> int:
    return narrow(min(max(whole, wide(0)), wide(UNLIMITED)))
