"""Large neighbourhood search: free a few dozen items of the incumbent, and choose among them exactly.

Where many rates tie, the bound is usually reached, but only by filling each capacity to the unit. A few dozen
cheap moves have billions of combinations, which a scan pairs in milliseconds. This step finds selections and
proves nothing, so it can choose by floats and at random.
"""

from itertools import pairwise

import numpy as np

from mpkpc.model.instance import MAX_TOTAL, Integers
from mpkpc.solvers.grouping import frozen_items
from mpkpc.solvers.pruned.restriction import FREE, LEFT_OUT, TAKEN, Restriction
from mpkpc.solvers.pruned.scans import scan_fully
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.stopping import spend, work_spent

_WORK_PER_NEIGHBOURHOOD, _WORK_PER_ITEM = 100_000, 20
# Charged profits are in these fractions of a unit, since a charge is seldom whole.
_PROFIT_SCALE = 256
_ROUNDING = 1e-3


class Neighbourhoods:
    def __init__(self, problem: Subproblem) -> None:
        self._problem, self._random = problem, np.random.default_rng(0)
        weights, profits, starts, _ = problem.items
        self._prices = np.append(np.divide(*problem.relaxation.prices.T), 0)
        self._periods = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        self._values = profits - self._prices[self._periods] * weights
        is_steep = -np.diff(self._prices) * np.median(weights) >= problem.tuning.steep_fall
        self._blocks = list(pairwise([0, *(np.flatnonzero(is_steep[:-1]) + 1).tolist(), len(starts) - 1]))

    def search(self, length: int, meter: Integers) -> bool:
        problem = self._problem
        last_work = work_spent(meter) + length * problem.tuning.work_per_length
        work = _WORK_PER_NEIGHBOURHOOD + _WORK_PER_ITEM * len(self._values)
        while not problem.is_closed() and work_spent(meter) < last_work:
            taken = np.zeros(len(self._values), bool)
            taken[problem.incumbent()] = True
            slack = self._slack(taken)
            # A block that changes what it hands on leaves the next one too full, or not full enough.
            for first, end in self._blocks[self._wasteful_block(taken, slack) :]:
                if not spend(meter, work):
                    return True
                self._choose_again(taken, first, end, length, meter)
                if self._slack(taken)[end - 1] == slack[end - 1]:
                    break
            problem.offer(np.flatnonzero(taken))
        return True

    def _slack(self, taken: np.ndarray) -> Integers:
        weights, _, starts, available = self._problem.items
        return available - np.append(0, (weights * taken).cumsum())[starts[1:]]

    def _moves(self, taken: np.ndarray) -> tuple[np.ndarray, Integers]:
        """For each item, the loss and the size of the move that takes or drops it."""
        weights, replaced = self._problem.items.weights, np.zeros((2, len(self._prices)))
        if not self._problem.is_binary:
            replaced[:, self._periods[taken]] = self._values[taken], weights[taken]
        losses = np.where(taken, self._values, replaced[0, self._periods] - self._values)
        return losses, np.where(taken, weights, np.abs(weights - replaced[1, self._periods]))

    def _wasteful_block(self, taken: np.ndarray, slack: Integers) -> int:
        """A random one, by what its moves and its slack lose against the linear bound."""
        waste = -np.diff(self._prices) * slack
        add = np.add if self._problem.is_binary else np.maximum
        regrets = np.zeros(len(slack))
        add.at(regrets, self._periods, (-self._moves(taken)[0]).clip(0))
        by_block = np.add.reduceat((waste + regrets).clip(1e-9), [first for first, _ in self._blocks])
        return int(self._random.choice(len(by_block), p=by_block / by_block.sum()))

    def _choose_again(self, taken: np.ndarray, first: int, end: int, length: int, meter: Integers) -> None:
        """Change `taken` in the periods first:end. What they leave unused is worth the next price."""
        problem, (weights, profits, starts, available) = self._problem, self._problem.items
        free = self._free_items(taken, starts[first], starts[end], length)
        decisions = np.where(taken, TAKEN, LEFT_OUT)
        decisions[free] = FREE
        scale = min(_PROFIT_SCALE, MAX_TOTAL // (2 * problem.upper_bound + 1) + 1) if self._prices[end] else 1
        charges = (scale * self._prices[end] * weights).clip(0, MAX_TOTAL // 2).round().astype(np.int64)
        charged = (scale * profits.clip(0) - charges).clip(0)
        own = slice(starts[end])
        items = frozen_items(weights[own], charged[own], starts[: end + 1], available[:end])
        block = Subproblem(items, problem.is_binary, problem.memory_bytes, tuning=problem.tuning)
        block.offer(np.flatnonzero(taken[own]))
        if (restriction := Restriction(block, decisions[own])).is_feasible:
            if not (neighbourhood := restriction.subproblem()).is_closed():
                scan_fully(neighbourhood, length, meter)
            restriction.pass_on(neighbourhood)
            taken[own] = False
            taken[block.incumbent()] = True

    def _free_items(self, taken: np.ndarray, low: int, high: int, length: int) -> Integers:
        """Among the cheapest moves: light ones to fill the last units, others to reach further."""
        random, tuning = self._random, self._problem.tuning
        losses, sizes = self._moves(taken)
        useful = low + random.permutation(np.flatnonzero(self._problem.items.profits[low:high] > 0))
        # Two lists of `length` states hold every combination of twice its bits.
        most = max(2 * length.bit_length(), tuning.least_neighbourhood)
        count = random.integers(tuning.least_neighbourhood, most, endpoint=True)
        # The pool to draw from is usually little larger than that, and now and then holds every move.
        pool = int(count * max(len(useful) / count, 1) ** (random.random() ** 2))
        is_gain = losses < -_ROUNDING
        cheap = useful[losses[useful].argsort(kind="stable")][: pool + np.count_nonzero(is_gain[useful])]
        keys = sizes[cheap] * random.lognormal(0, 0.3, len(cheap))
        light = cheap[keys.argsort()][: int(count * random.uniform(0.3, 0.9))]
        gaining = random.permutation(cheap[is_gain[cheap]])[: random.integers(1, 7)]
        others = random.permutation(np.setdiff1d(cheap, light))
        free = np.concatenate([gaining, light, others])[:count]
        if not self._problem.is_binary:
            free = np.append(free, np.flatnonzero(taken & np.isin(self._periods, self._periods[free])))
        return free
