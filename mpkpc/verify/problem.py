"""The question to decide, in one form for both variants."""

import time
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from mpkpc.model.instance import Instance, Integers
from mpkpc.model.names import BINARY


class Budget(NamedTuple):
    """What the proof may use. The deadline is a value of `time.perf_counter`."""

    deadline: float
    memory_bytes: float

    def check_time(self) -> None:
        if time.perf_counter() > self.deadline:
            raise TimeoutError

    def check_memory(self, needed_bytes: int) -> None:
        if needed_bytes > self.memory_bytes:
            raise MemoryError


@dataclass(frozen=True, eq=False)
class Problem:
    """Does a feasible selection earn `target`? It takes at most one item of each group.

    A group is an item in the binary variant, and a period in the other. `items` holds the instance's indices
    of the items, and `taken` those of items that are already paid for. `available` is cumulative. No sum of
    weights or profits passes 2^62, as `Instance` ensures.
    """

    items: Integers
    periods: Integers
    weights: Integers
    profits: Integers
    is_given: np.ndarray
    available: Integers
    target: int
    is_binary: bool
    budget: Budget
    taken: tuple[int, ...] = ()

    @classmethod
    def of_beating(cls, instance: Instance, variant: str, given: Integers, budget: Budget) -> Self:
        items = np.arange(len(instance.weights))
        columns = instance.periods, instance.weights, instance.profits, np.isin(items, given)
        target = int(instance.profits[given].sum()) + 1
        whole = cls(items, *columns, instance.capacities.cumsum(), target, variant == BINARY, budget)
        return whole._keeping(instance.profits > 0)

    @property
    def groups(self) -> Integers:
        return np.arange(len(self.items)) if self.is_binary else self.periods

    @property
    def group_periods(self) -> Integers:
        return self.periods if self.is_binary else np.arange(len(self.available))

    def without(self, item: int) -> Self:
        return self._keeping(np.arange(len(self.items)) != item)

    def taking(self, item: int) -> Self:
        # Earlier periods, too, must leave enough for it.
        available = np.minimum.accumulate(self.slack(np.array([item]))[::-1])[::-1]
        target, taken = self.target - int(self.profits[item]), (*self.taken, int(self.items[item]))
        rest = replace(self, available=available, target=target, taken=taken)
        return rest._keeping(self.groups != self.groups[item])

    def slack(self, chosen: Integers) -> Integers:
        """Per period, the capacity so far that these items leave unused."""
        used = np.zeros_like(self.available)
        np.add.at(used, self.periods[chosen], self.weights[chosen])
        return self.available - used.cumsum()

    def _keeping(self, is_wanted: np.ndarray) -> Self:
        """The wanted items that can fit, with weights and profits divided by their common divisors."""
        kept = np.flatnonzero(is_wanted & (self.weights <= self.available[self.periods]))
        weights, profits = self.weights[kept], self.profits[kept]
        weight_unit, profit_unit = int(np.gcd.reduce(weights)) or 1, int(np.gcd.reduce(profits)) or 1
        return replace(
            self,
            items=self.items[kept],
            periods=self.periods[kept],
            weights=weights // weight_unit,
            profits=profits // profit_unit,
            is_given=self.is_given[kept],
            available=np.minimum(self.available, weights.sum()) // weight_unit,
            target=-(-self.target // profit_unit),
        )


class Refuted(Exception):
    """Ends the search, since these items of the problem earn its target."""

    def __init__(self, problem: Problem, chosen: Integers) -> None:
        self.selected = sorted([*problem.taken, *problem.items[chosen].tolist()])
