"""A subproblem in which some items are already decided."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import frozen_items
from mpkpc.solvers.pruned.subproblem import Subproblem

# In the multiple-choice variant, a free item may still replace its period's taken one. None may be lighter.
LEFT_OUT, FREE, TAKEN = 0, 1, 2


class Restriction:
    """The selections of `parent` that agree with `decisions`, which has an entry for each item."""

    def __init__(self, parent: Subproblem, decisions: np.ndarray) -> None:
        weights, profits, starts, available = parent.items
        self._parent, self.decisions = parent, decisions
        self.free, self._taken = np.flatnonzero(decisions == FREE), np.flatnonzero(decisions == TAKEN)
        self.offset = int(profits[self._taken].sum())
        """The profit of the taken items."""
        used = np.append(0, weights[self._taken].cumsum())[self._taken.searchsorted(starts[1:])]
        room = np.minimum.accumulate((available - used)[::-1])[::-1].copy()
        self.is_feasible = bool(room[0] >= 0)

        own_weights, own_profits = weights[self.free], profits[self.free]
        if not parent.is_binary:
            by_period = np.zeros((2, len(available)), np.int64)
            by_period[:, self._periods(self._taken)] = weights[self._taken], profits[self._taken]
            own_weights -= by_period[0, self._periods(self.free)]
            own_profits -= by_period[1, self._periods(self.free)]
        room -= room % max(np.gcd.reduce(own_weights), 1)  # no selection can use the remainder
        self._items = frozen_items(own_weights, own_profits, self.free.searchsorted(starts), room)

    def subproblem(self) -> Subproblem:
        return self._parent.derive(self._items, self.offset)

    def pass_on(self, solved: Subproblem) -> None:
        """Give the parent the subproblem's incumbent, if it is better."""
        if solved.lower_bound + self.offset > self._parent.lower_bound:
            chosen, taken = self.free[solved.incumbent()], self._taken
            if not self._parent.is_binary:
                taken = taken[~np.isin(self._periods(taken), self._periods(chosen))]
            self._parent.offer(np.union1d(taken, chosen))

    def _periods(self, items: Integers) -> Integers:
        return self._parent.items.starts.searchsorted(items, "right") - 1
