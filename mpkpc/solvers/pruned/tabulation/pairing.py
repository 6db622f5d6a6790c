"""The kernels that find a block's best profit for each net weight, from the pairs of states of two lists."""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import int64, kernel, step, uint64
from mpkpc.solvers.jit.wide import narrow, wide
from mpkpc.solvers.pruned.exact import (
    FRACTION_BITS,
    Amount,
    Halves,
    Rate,
    joined,
    least_surplus,
    surplus,
    worth,
)
from mpkpc.solvers.pruned.scan.core import BACKWARD, Core, gap_rounded_down
from mpkpc.solvers.pruned.scan.states import PROFIT, STOPPED, UNLIMITED, WEIGHT, Gate, merge
from mpkpc.solvers.stopping import spend

# The columns of a window's cells: the best profit, and the forward list's share of the weight and the profit.
TOTAL_PROFIT, FORWARD_WEIGHT, FORWARD_PROFIT = 0, 1, 2
EMPTY = -UNLIMITED
_MOST_OVERSHOOT = 4


class Lists(NamedTuple):
    forward: Integers
    backward: Integers
    forward_end: int
    backward_start: int
    """They have decided the stages before the one and from the other on."""


@kernel
def list_states(core: Core, depth: Halves, width: int, longest: int, meter: Integers) -> Lists:
    """From both ends, the states that lose at most `depth`. The lists meet unless they pass `longest`.

    Of the states that must end `width` or more under the last cut, only the best is kept.
    """
    start, count = np.empty((2, 3), np.int64), core.stages.shape[1] - 1
    for side in range(2):
        start[side, WEIGHT], start[side, PROFIT], start[side, 2] = -side * core.segments[-2].cut, 0, 0
    forward, backward, forward_end, backward_start = start[:1], start[1:], 0, count
    while forward_end < backward_start and 0 < min(len(forward), len(backward)) <= longest:
        side = int64(len(backward) < len(forward))
        states, position = (backward, count - backward_start) if side else (forward, forward_end)
        segment = core.stages[side, position].segment
        if side and position and segment != core.stages[side, position - 1].segment:
            states = states[_cap(states, -core.segments[segment].cut) :]
        states = _extend(core, side, position, states, joined(*depth), width, meter)
        if len(states) > _MOST_OVERSHOOT * longest or not spend(meter, int64(0)):
            break
        forward, backward = (forward, states) if side else (states, backward)
        forward_end, backward_start = forward_end + 1 - side, backward_start - side
    return Lists(forward, backward, forward_end, backward_start)


@step
def _cap(states: Integers, lightest: int) -> int:
    """Make the best state up to `lightest` weigh that, and return its position."""
    first = 0
    while first + 1 < len(states) and states[first + 1, WEIGHT] <= lightest:
        first += 1
    states[first, WEIGHT] = max(states[first, WEIGHT], lightest)
    return first


@step
def _extend(
    core: Core, side: int, position: int, states: Integers, depth: Amount, width: int, meter: Integers
) -> Integers:
    """Unlike in a scan, spare weight keeps its price, because the next block can use it."""
    stage, limit = core.stages[side, position], core.stages[side, position + 1].limit
    outlook = core.outlooks[side, stage.segment]
    price = Rate(outlook.price_profit, outlook.price_weight)
    future = joined(outlook.future_high, outlook.future_low)
    least = least_surplus(price, gap_rounded_down(core) - depth - future)
    cheap = least_surplus(price, wide(0) - depth)
    heaviest = UNLIMITED if side == BACKWARD else limit
    floor = max(core.stages[side, position + 1].floor, -UNLIMITED) - width
    gate = Gate(heaviest, floor, outlook.slack, price, price, least, least)
    kept = states
    for move in range(stage.first_move, stage.end_move):
        if surplus(price, core.weights[move], core.profits[move]) >= cheap:
            out = np.empty((len(kept) + len(states), 3), np.int64)
            merged = merge(kept, states, core.weights[move], core.profits[move], int64(0), gate, out, meter)
            kept = out[: 0 if merged == STOPPED else merged]
    end = len(kept)
    while end and kept[end - 1, WEIGHT] > limit:
        end -= 1
    return kept[:end]


@kernel
def pair_into_cells(forward: Integers, backward: Integers, cells: Integers, meter: Integers) -> None:
    """The last cell is for the pairs whose weights add up to 0. The first also takes any too light."""
    first = len(forward)
    for other in range(len(backward)):
        least = 1 - len(cells) - backward[other, WEIGHT]
        while first > 0 and forward[uint64(first - 1), WEIGHT] > least:
            first -= 1
        state = max(first - 1, 0)
        while state < len(forward) and forward[uint64(state), WEIGHT] <= -backward[other, WEIGHT]:
            weight, profit = forward[uint64(state), WEIGHT], forward[uint64(state), PROFIT]
            cell = uint64(max(weight, least) - least)
            if profit + backward[other, PROFIT] > cells[cell, TOTAL_PROFIT]:
                cells[cell, TOTAL_PROFIT] = profit + backward[other, PROFIT]
                cells[cell, FORWARD_WEIGHT], cells[cell, FORWARD_PROFIT] = weight, profit
            state += 1
        if not spend(meter, 7 + 2 * (state - first)):
            return


@kernel
def raise_to_line(profits: Integers, price: Rate, last: Halves) -> None:
    """Raise each to the whole part of a line of slope `price`, which is the amount `last` at the last."""
    for cell in range(len(profits)):
        line = joined(*last) + worth(price, cell + 1 - len(profits))
        profits[cell] = narrow(max(wide(profits[cell]), min(line >> FRACTION_BITS, wide(UNLIMITED))))


@kernel
def cheapest_of(weights: Integers, profits: Integers, price: Rate) -> int:
    best = 0
    for move in range(len(weights)):
        if surplus(price, weights[move] - weights[best], profits[move] - profits[best]) > 0:
            best = move
    return best
