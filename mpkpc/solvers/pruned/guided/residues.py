"""Gomory's group relaxation, for weights of which most share a divisor, such as round sums of money.

Only the other moves can change a weight's remainder. A DP over the remainders gives the least that they, and
the slack that they leave at each cut, must lose.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import kernel, uint64
from mpkpc.solvers.jit.wide import narrow, wide
from mpkpc.solvers.pruned.exact import FRACTION_BITS, ONE, Rate, amount_of, joined, surplus, worth
from mpkpc.solvers.pruned.guided.beam import search_beam, widths
from mpkpc.solvers.pruned.scan.core import FORWARD, Core, prices_of
from mpkpc.solvers.pruned.scan.states import PROFIT, WEIGHT
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.stopping import spend

# A loss may be understated, so the tables cap theirs where no sum of two can overflow.
_MOST_LOSS = 2**61
_WORK_PER_CELL = 1


def follow_residues(problem: Subproblem, length: int, meter: Integers) -> bool:
    if not problem.prepare_core(problem.lowest_target()):
        return False
    if (modulus := usual_divisor(problem.core.weights)) == 1:
        return False
    core, base = problem.core, problem.relaxation.base_profit
    cells = modulus * (np.count_nonzero(core.weights % modulus).item() + len(core.segments) + 2)
    width, has_room = widths(problem, length, problem.free_bytes - 8 * cells)
    if width < 2 or _WORK_PER_CELL * cells > length * problem.tuning.work_per_length:
        return width >= 2
    if not (losses := least_losses(core, modulus, meter)):
        return True
    problem.tighten(base + _bound(core, losses[0]))
    if not problem.is_closed():
        target = problem.lowest_target()

        def guide(position: int, states: Integers) -> Integers:
            return surpluses(core, position, states, losses[position], target - base)

        search_beam(problem, target, guide, width, meter)
    return has_room


def usual_divisor(weights: Integers) -> int:
    """The most frequent divisor above 1 of four neighbours, if it divides two thirds of all. Otherwise 1."""
    if len(weights) < 4:
        return 1
    divisors = np.gcd.reduce([weights[3:], weights[2:-1], weights[1:-2], weights[:-3]])
    divisors, counts = np.unique(divisors, return_counts=True)
    divisor = int(divisors[(counts * (divisors > 1)).argmax()])
    return divisor if 3 * np.count_nonzero(weights % divisor) <= len(weights) else 1


def least_losses(core: Core, modulus: int, meter: Integers) -> list[Integers]:
    """By position and remainder of a state's weight, the least amount still to lose. Empty if stopped."""
    prices, cuts = [Rate(*row) for row in prices_of(core).tolist()], core.segments["cut"].tolist()
    weights, profits, remainders = core.weights.tolist(), core.profits.tolist(), np.arange(modulus)
    tables, later_segment = [np.zeros(modulus, np.int64)], len(cuts) - 1
    for first, end, segment in core.stages[FORWARD, -2::-1][["first_move", "end_move", "segment"]].tolist():
        price, after = prices[segment], tables[-1]
        if segment != later_segment:
            fall = min(max(-worth(price, -1) - worth(prices[later_segment], 1), 0), _MOST_LOSS // modulus)
            after = np.minimum(after + fall * ((cuts[segment] - remainders) % modulus), _MOST_LOSS)
        before, later_segment = after, segment
        for weight, profit in zip(weights[first:end], profits[first:end], strict=True):
            if weight % modulus:
                loss = min(max(-amount_of(price, surplus(price, weight, profit)), 0), _MOST_LOSS)
                before = np.minimum(before, np.roll(after, -weight % modulus) + loss)
                if not spend(meter, _WORK_PER_CELL * modulus):
                    return []
        tables.append(before)
    return tables[::-1]


def _bound(core: Core, losses: Integers) -> int:
    price_profit, price_weight, slack, *future = core.outlooks[FORWARD, 0].tolist()
    return (worth(Rate(price_profit, price_weight), slack) + joined(*future) - int(losses[0])) // ONE


@kernel
def surpluses(core: Core, position: int, states: Integers, losses: Integers, gain: int) -> Integers:
    """The amount by which each state's bound exceeds `gain`, cut off at what an int64 holds."""
    outlook = core.outlooks[FORWARD, core.stages[FORWARD, position].segment]
    scores = np.empty(len(states), np.int64)
    price = Rate(outlook.price_profit, outlook.price_weight)
    beyond_goal = joined(outlook.future_high, outlook.future_low) - (wide(gain) << FRACTION_BITS)
    for state in range(uint64(len(states))):
        weight = states[state, WEIGHT]
        amount = amount_of(price, surplus(price, weight - outlook.slack, states[state, PROFIT]))
        amount += beyond_goal - wide(losses[weight % len(losses)])
        scores[state] = narrow(min(max(amount, wide(-1)), wide(_MOST_LOSS)))
    return scores
