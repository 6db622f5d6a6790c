"""Nemhauser and Ullmann's lists of undominated states, and the merge that extends one by a move."""

from typing import NamedTuple

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import choose, int64, step, uint64
from mpkpc.solvers.jit.wide import Wide
from mpkpc.solvers.pruned.exact import Amount, Rate, amount_of, surplus
from mpkpc.solvers.stopping import spend

# A list has these columns, and rises strictly in the first two. The history holds, for each stage of the
# current epoch, 0 for the base or the number of the move made.
WEIGHT, PROFIT, HISTORY = 0, 1, 2
STATE_BYTES = 24
UNLIMITED = 2**62
STOPPED = -1
_BEYOND = 2**63 - 1
_WORK_PER_MERGED_STATE = 3
_STATES_BETWEEN_LOOKS = 2**16


class Gate(NamedTuple):
    """A hopeful state passes if it weighs at most `limit`. Of those up to `floor`, only the best does."""

    limit: int
    floor: int
    slack: int
    fill_rate: Rate
    shed_rate: Rate
    least_filling: Wide
    least_shedding: Wide
    """The surplus that a state needs at each rate."""


@step
def is_hopeful(gate: Gate, weight: int, profit: int) -> bool:
    """Whether the state's bound reaches what is needed."""
    if weight <= gate.slack:
        return surplus(gate.fill_rate, weight - gate.slack, profit) >= gate.least_filling
    return surplus(gate.shed_rate, weight - gate.slack, profit) >= gate.least_shedding


@step
def must_stop(index: int, meter: Integers) -> bool:
    """For loops over a list, which may be so long that one pass would overrun the time limit."""
    return (index + 1) & (_STATES_BETWEEN_LOOKS - 1) == 0 and not spend(meter, int64(0))


@step
def best_worth(states: Integers, price: Rate, slack: int) -> Amount:
    """The most that a state is worth when what it leaves of `slack` counts at `price`."""
    best = surplus(price, states[0, WEIGHT] - slack, states[0, PROFIT])
    for state in range(uint64(len(states))):
        best = max(best, surplus(price, states[state, WEIGHT] - slack, states[state, PROFIT]))
    return amount_of(price, best)


@step
def merge(
    kept: Integers,
    source: Integers,
    weight: int,
    profit: int,
    mark: int,
    gate: Gate,
    out: Integers,
    meter: Integers,
) -> int:
    """Write the undominated states of `kept` and the moved `source` that pass the gate.

    Return their number, or STOPPED. `mark` is added to the history of the moved states.
    """
    left = right = count = uint64(0)
    left_end, right_end = uint64(len(kept)), uint64(len(source))
    best = int64(-_BEYOND)
    while spend(meter, _WORK_PER_MERGED_STATE * min(len(kept) + len(source), _STATES_BETWEEN_LOOKS)):
        for _ in range(_STATES_BETWEEN_LOOKS):
            left_weight, left_profit, left_history = _BEYOND, 0, 0
            if left < left_end:
                left_weight, left_profit = kept[left, WEIGHT], kept[left, PROFIT]
                left_history = kept[left, HISTORY]
            right_weight, right_profit, right_history = _BEYOND, 0, 0
            if right < right_end:
                right_weight, right_profit = source[right, WEIGHT] + weight, source[right, PROFIT] + profit
                right_history = source[right, HISTORY] + mark
            new_weight = min(left_weight, right_weight)
            if new_weight > gate.limit:
                return int64(count)
            from_left, from_right = left_weight <= right_weight, right_weight <= left_weight
            is_moved = (not from_left) | (from_right & (right_profit > left_profit))
            new_profit = choose(is_moved, right_profit, left_profit)
            left, right = left + uint64(from_left), right + uint64(from_right)
            stays = (new_profit > best) & is_hopeful(gate, new_weight, new_profit)
            if new_weight <= gate.floor and stays:
                count = uint64(0)
            out[count, WEIGHT], out[count, PROFIT] = new_weight, new_profit
            out[count, HISTORY] = choose(is_moved, right_history, left_history)
            count += uint64(stays)
            best = max(best, new_profit)
    return STOPPED
