"""The bound that any prices give, and what each choice loses against it."""

from itertools import accumulate
from operator import mul

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.verify.hints import guess_prices
from mpkpc.verify.problem import Problem

NOTHING = -1


class Bound:
    """An upper bound on the profit. Prices, losses and `allowance` are integers, in units of 1 / `scale`.

    An item's surplus is its profit less its weight times its period's price. A choice loses what its surplus
    lacks of the best in its group. For every selection,

        profit <= total - the losses of its choices - the sum over periods of (fall in price) * slack.

    So one that earns the target loses at most `allowance`, counting its slack. This stays true if each item
    pays a `fee`, and the `refund` is at least what such a selection pays.
    """

    def __init__(self, problem: Problem, fee: int = 0, refund: int = 0) -> None:
        self.problem, profits = problem, problem.profits - fee
        self.scale = (int(problem.weights.sum()) + 1) << 16
        guesses = guess_prices(problem, profits, self.scale)
        # Whatever the guesses are, these prices never rise, and end with a 0 after the last period.
        self.prices = list(accumulate(reversed(guesses), max, initial=0))[::-1]
        largest = (int(abs(profits).max(initial=0)) + 1) * self.scale
        largest += (int(problem.weights.max(initial=0)) + 1) * self.prices[0]
        exact = np.int64 if largest < 2**62 else object
        costs = np.array(self.prices, exact)[problem.periods] * problem.weights.astype(exact)
        surpluses = profits.astype(exact) * self.scale - costs
        # Taking nothing from a group loses its best surplus.
        self.empty_losses = np.zeros(len(problem.group_periods), exact)
        np.maximum.at(self.empty_losses, problem.groups, surpluses)
        self.item_losses = self.empty_losses[problem.groups] - surpluses
        # Lowering a loss is safe. This one comes from rounding, and would keep a given item out of the base.
        self.item_losses[problem.is_given & (self.item_losses <= problem.weights)] = 0
        total = sum(map(mul, self.prices, np.diff(problem.available, prepend=0).tolist()))
        total += sum(self.empty_losses[self.empty_losses > 0].tolist())
        self.allowance = total + (refund - problem.target) * self.scale

    def base(self) -> Integers:
        """Per group, an item or NOTHING that loses nothing. Where several do, the given selection's."""
        groups, base = self.problem.groups, np.full(len(self.empty_losses), NOTHING)
        is_best = self.item_losses == 0
        for is_wanted in (self.empty_losses[groups] > 0, self.problem.is_given):
            items = np.flatnonzero(is_wanted & is_best)
            base[groups[items]] = items
        return base
