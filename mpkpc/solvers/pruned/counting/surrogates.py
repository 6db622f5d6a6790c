"""Surrogates: easier instances of the same items, which admit every selection that beats the best known.

A surrogate's optimum gives a bound. Its selection is also an answer, if the true instance admits it.
"""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import MAX_TOTAL, Integers
from mpkpc.solvers.grouping import Items, frozen_items
from mpkpc.solvers.pruned.restriction import FREE, LEFT_OUT, TAKEN
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scan.scanning import COMPLETE
from mpkpc.solvers.pruned.subproblem import NOTHING, Subproblem


class Surrogate(NamedTuple):
    items: Items
    refund: int
    """Added to a selection's profit in the surrogate, it gives at least the true profit."""


def with_fixed_count(items: Items, count: int, fee: int, price: float) -> Surrogate | None:
    """One period's items with a surcharge on each weight and profit, and the refund for `count` of them.

    The surcharge makes other counts infeasible or poor. `fee` and `price` are the multipliers of the count
    and of the capacity: the new linear bound and losses include both. None if the numbers would overflow.
    """
    heavier = int(items.weights.sum())
    richer = round(price * heavier) - fee
    largest = max(heavier, richer, int(items.profits.max()), int(items.available[0]))
    if richer <= 0 or 2 * (len(items.weights) + 1) * largest > MAX_TOTAL:
        return None
    weights, profits = items.weights + heavier, (items.profits + richer) * (items.profits > 0)
    available = items.available + count * heavier
    return Surrogate(frozen_items(weights, profits, items.starts, available), -count * richer)


def decisions_by(surrogate: Surrogate, problem: Subproblem) -> np.ndarray:
    """For the binary variant. Outside the surrogate's core, a better selection agrees with its base."""
    inner = problem.derive(surrogate.items, surrogate.refund)
    decisions = np.full(len(problem.items.weights), LEFT_OUT)
    decisions[inner.relaxation.selection(NOTHING, NOTHING)] = TAKEN
    allowance = inner.allowance(problem.lower_bound + 1 - surrogate.refund)
    decisions[inner.relaxation.moves(max(allowance, 0)).labels] = FREE
    # The core leaves out what has no profit in the surrogate, although it may have a true one.
    decisions[(surrogate.items.profits <= 0) & (problem.items.profits > 0)] = FREE
    return decisions


def tighten_by(surrogate: Surrogate, problem: Subproblem, effort: Effort, meter: Integers) -> None:
    """Scan the surrogate, from high targets down, and pass on to the true `problem` what that shows."""
    inner = problem.derive(surrogate.items, surrogate.refund)
    if inner.relaxation.base_profit + surrogate.refund <= problem.upper_bound:
        for target in inner.cautious_targets():
            if not inner.prepare_core(target) or inner.scan(target, effort, meter) != COMPLETE:
                break
    problem.offer(inner.incumbent())
    problem.tighten(inner.upper_bound + surrogate.refund)
