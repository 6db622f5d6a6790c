"""What the search needs from either variant: prices, a base selection, and the moves away from it."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.pruned.exact import Amount, Halves, halves, joined
from mpkpc.solvers.pruned.relaxation.moves import Candidates, Moves, affordable_moves

__all__ = ["Moves", "Relaxation", "Relaxed"]


class Relaxed(NamedTuple):
    """What a variant's kernel returns. `Relaxation` describes the fields."""

    prices: Integers
    slack: Integers
    base_profit: int
    gap: Halves
    base: Integers
    candidates: Candidates


class Relaxation(ABC):
    """The solved linear relaxation. The base is its solution without the fractions: the break solution."""

    items: Items
    prices: Integers
    """A row per period, with the two parts of a Rate."""
    slack: Integers
    """The capacity that the base leaves by each period; never negative."""
    base_profit: int
    gap: Amount
    """No selection gains more over the base."""
    candidates: Candidates
    """The moves listed so far."""
    _base: Integers
    """The labels of what the base takes."""

    def __init__(self, items: Items, relaxed: Relaxed) -> None:
        self.items, self.prices, self.slack = items, relaxed.prices, relaxed.slack
        self.base_profit, self.gap = relaxed.base_profit, joined(*relaxed.gap)
        self._base, self.candidates = relaxed.base, relaxed.candidates

    def moves(self, allowance: Amount) -> Moves:
        """Every move that changes the weight and loses at most `allowance`."""
        return affordable_moves(self.candidates, self.prices, halves(allowance))

    @abstractmethod
    def selection(self, labels: Integers, made: Integers) -> Integers:
        """The items of the base after the moves `made`, which are positions in the `labels` of some Moves."""
