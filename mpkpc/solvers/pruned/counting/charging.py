"""Bounds on an instance in which each item is charged a fee: a Lagrangian relaxation of their number."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from mpkpc.model.instance import MAX_TOTAL, Integers
from mpkpc.solvers.grouping import Items, frozen_items
from mpkpc.solvers.pruned.exact import ONE, Amount
from mpkpc.solvers.pruned.subproblem import Subproblem

Refunds = Callable[[int], int]
"""For a fee, the number of times that it is paid back."""


def ranks(items: Items) -> Integers:
    """Each item's place by weight within its period, from 1."""
    firsts = np.repeat(items.starts[:-1], np.diff(items.starts))
    places = np.empty(len(firsts), np.int64)
    places[np.lexsort((items.weights, firsts))] = np.arange(len(firsts)) - firsts + 1
    return places


class Charging:
    def __init__(self, problem: Subproblem, parts: Integers | int = 1) -> None:
        """An item counts, and pays the fee, once for each of its `parts`. It has at least one."""
        self._problem, self._items, self._parts = problem, problem.items, parts
        self._is_useful, uncharged = problem.items.profits > 0, problem.relaxation
        # By fee: the linear bound and the first price.
        self._known = {0: (uncharged.base_profit * ONE + uncharged.gap, 0.0)}

    def charged(self, fee: int) -> Items:
        return self._with_profits((self._items.profits - fee * self._parts) * self._is_useful)

    def counted(self) -> Items:
        """With a profit of 1 per part."""
        return self._with_profits(self._is_useful.astype(np.int64) * self._parts)

    def bound(self, fee: int, refunds: int) -> Amount:
        """The linear bound, with refunds."""
        return self._solved(fee)[0] + fee * refunds * ONE

    def price(self, fee: int) -> float:
        return self._solved(fee)[1]

    def is_better(self, fee: int, other: int, refunds: Refunds) -> bool:
        return self.bound(fee, refunds(fee)) < self.bound(other, refunds(other))

    def best_fee(self, fees: Sequence[int], refunds: Refunds, may_go_on: Callable[[], bool]) -> int | None:
        """The one with the least bound; None if stopped. The bound is convex, so bisect on its slope."""
        low, high = 0, len(fees) - 1
        while low < high and may_go_on():
            middle = (low + high) // 2
            falls = self.is_better(fees[middle + 1], fees[middle], refunds)
            low, high = (middle + 1, high) if falls else (low, middle)
        return fees[low] if low == high else None

    @cached_property
    def best_totals(self) -> Integers:
        """The profit of the best item, of the best two, and so on."""
        return np.sort(self._items.profits[self._is_useful])[::-1].cumsum()

    @cached_property
    def fees(self) -> range:
        """Those worth trying, within which no total overflows."""
        best, total = int(self.best_totals[0]), int(self.best_totals[-1])
        count = len(self.best_totals) * int(np.max(self._parts))
        most = min(best, MAX_TOTAL // count)
        return range(-min(best, (MAX_TOTAL - total) // count), most + 1)

    @cached_property
    def intercept(self) -> int:
        """Of the least-squares line of profit on weight: c, if each part earns its weight plus c."""
        weights = (self._items.weights / self._parts)[self._is_useful]
        profits = (self._items.profits / self._parts)[self._is_useful]
        mean_weight = weights.sum() / len(weights)
        weights -= mean_weight
        slope = (weights * profits).sum() / max((weights * weights).sum(), 1)
        intercept = round(profits.sum() / len(profits) - slope * mean_weight)
        return intercept and min(max(intercept, self.fees[0]), self.fees[-1])

    def _solved(self, fee: int) -> tuple[Amount, float]:
        if fee not in self._known:
            charged = self._problem.relaxation_of(self.charged(fee))
            self._known[fee] = charged.base_profit * ONE + charged.gap, float(np.divide(*charged.prices[0]))
        return self._known[fee]

    def _with_profits(self, profits: Integers) -> Items:
        weights, _, starts, available = self._items
        return frozen_items(weights, profits, starts, available)
