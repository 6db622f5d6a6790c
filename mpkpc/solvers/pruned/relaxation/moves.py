"""The moves away from the base: those that might matter, and those of them that an allowance can afford."""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import int64, kernel, uint64
from mpkpc.solvers.jit.wide import wide
from mpkpc.solvers.pruned.exact import Halves, Rate, joined, least_surplus, surplus
from mpkpc.solvers.pruned.relaxation.prices import price_of

EVERY_LOSS: Halves = (2**40, 0)
"""An amount that no allowance reaches."""


class Candidates(NamedTuple):
    """Changes to the base. Period t has starts[t]:starts[t + 1].

    `weights` and `profits` are differences from the base. A label tells the variant which move this is.
    """

    starts: Integers
    weights: Integers
    profits: Integers
    labels: Integers
    is_binary: bool
    """If not, a period makes at most one."""
    listed_loss: Halves
    """Every move that loses at most this amount is among them."""


class Moves(NamedTuple):
    """Some of the candidates, in order of period. Stage s makes at most one of starts[s]:starts[s + 1]."""

    starts: Integers
    stage_periods: Integers
    weights: Integers
    profits: Integers
    labels: Integers


@kernel
def affordable_moves(candidates: Candidates, prices: Integers, allowance: Halves) -> Moves:
    """The candidates that change the weight and lose at most `allowance`."""
    starts, weights, profits, labels, is_binary, _ = candidates
    cheap, count = np.empty((len(weights), 2), np.int64), uint64(0)
    price, least = Rate(int64(-1), int64(-1)), wide(0)
    for period in range(len(prices)):
        own = price_of(prices, period)
        if own.profit != price.profit or own.weight != price.weight:
            price, least = own, least_surplus(own, wide(0) - joined(*allowance))
        for index in range(uint64(starts[period]), uint64(starts[period + 1])):
            cheap[count, 0], cheap[count, 1] = index, period
            count += uint64((weights[index] != 0) & (surplus(price, weights[index], profits[index]) >= least))

    end, stages, last_period = int64(count), 0, -1
    fields = np.empty((5, end + 1), np.int64)  # a row for each field of Moves
    for move in range(count):
        index, period = uint64(cheap[move, 0]), cheap[move, 1]
        fields[0, uint64(stages)], fields[1, uint64(stages)] = move, period
        fields[2, move], fields[3, move], fields[4, move] = weights[index], profits[index], labels[index]
        stages, last_period = stages + int64(is_binary | (period != last_period)), period
    fields[0, stages] = end
    return Moves(
        fields[0, : stages + 1], fields[1, :stages], fields[2, :end], fields[3, :end], fields[4, :end]
    )
