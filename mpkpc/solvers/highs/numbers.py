"""Which numbers HiGHS, working in doubles with tolerances, can be trusted with.

The limits come from benchmarks/suite/highs_accuracy.py, which counts its wrong answers.
"""

from dataclasses import dataclass

import numpy as np

from mpkpc.model.errors import UnsupportedInstanceError
from mpkpc.model.instance import Instance, Integers
from mpkpc.model.names import MULTIPLE_CHOICE

MAX_SMALL_NUMBER = 200
MAX_WEIGHT = 1_000_000
MAX_PROFIT = 2_000_000
MAX_TOTAL = 10**12  # where doubles are still 1e-4 apart, far inside the margin of a quarter of a unit


@dataclass(frozen=True)
class ReducedInstance:
    """An instance with the same optimal selections as the caller's, and numbers no larger."""

    instance: Instance
    items: Integers
    """Each item's index in the caller's instance."""
    profit_unit: int
    total_profit: int
    """Of the best selection if capacity were free: a first bound."""


def reduce_exactly(instance: Instance, variant: str) -> ReducedInstance:
    """Drop items without profit or too heavy to fit, capacity that nothing could use, and common factors."""
    available = np.cumsum(instance.capacities)
    items = np.flatnonzero((instance.profits > 0) & (instance.weights <= available[instance.periods]))
    periods, weights, profits = instance.periods[items], instance.weights[items], instance.profits[items]
    weight_unit, profit_unit = (int(np.gcd.reduce(column)) or 1 for column in (weights, profits))
    weights, profits = weights // weight_unit, profits // profit_unit

    def most_by_period(values: Integers) -> Integers:
        most = np.zeros_like(available)
        (np.maximum if variant == MULTIPLE_CHOICE else np.add).at(most, periods, values)
        return most

    usable = np.minimum(available // weight_unit, np.cumsum(most_by_period(weights)))
    reduced = Instance(periods, weights, profits, np.diff(usable, prepend=0))
    return ReducedInstance(reduced, items, profit_unit, int(most_by_period(profits).sum()))


def has_large_numbers(instance: Instance) -> bool:
    return max(instance.weights.max(), instance.profits.max()) > MAX_SMALL_NUMBER


def refuse_unsafe_numbers(instance: Instance) -> None:
    for what, value, limit in (
        ("a weight", instance.weights.max(), MAX_WEIGHT),
        ("a profit", instance.profits.max(), MAX_PROFIT),
        ("a total profit", instance.profits.sum(), MAX_TOTAL),
        ("a total capacity", instance.capacities.sum(), MAX_TOTAL),
    ):
        if value > limit:
            raise UnsupportedInstanceError(
                f"highs works in floating point and is not exact with {what} above {limit:,}; this instance "
                f"has {int(value):,} after dividing by any common factor. Use the solver pruned."
            )
