"""Branch and bound on the few items that are far larger than the rest.

The relaxation takes a fraction of such an item, so its bound is loose and its base leaves a large hole. Once
they are decided, the other steps do as well on each branch as on any instance.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.greedy import complete
from mpkpc.solvers.pruned.restriction import FREE, LEFT_OUT, TAKEN, Restriction
from mpkpc.solvers.pruned.scans import scan_briefly
from mpkpc.solvers.pruned.schedule import Schedule, Step
from mpkpc.solvers.pruned.subproblem import NOTHING, Subproblem
from mpkpc.solvers.stopping import has_run_out, spend, work_spent

_WORK_PER_NODE, _WORK_PER_ITEM = 100_000, 50
_LEAF_BYTES_PER_ITEM, _BYTES_PER_NODE = 600, 400


@dataclass
class _Leaf:
    restriction: Restriction
    problem: Subproblem
    schedule: Schedule
    work: int = 0


@dataclass(order=True)
class _Node:
    """The highest bound goes first, then the leaf that has had least work, then the newest node."""

    negative_bound: int
    work: int
    age: int
    content: np.ndarray | _Leaf = field(compare=False)
    """Its decisions, until it is opened."""


class Tree:
    def __init__(self, root: Subproblem, steps: Sequence[Step]) -> None:
        self._root, self._steps, self._ages = root, steps, count(0, -1)
        self._open: list[_Node] = []
        self._settled_bound = 0
        """The highest bound of a branch that is closed, or can get no further."""
        self._is_started, self._bytes = False, 0

    def explore(self, length: int, meter: Integers) -> bool:
        root, last_work = self._root, work_spent(meter) + length * self._root.tuning.work_per_length
        if not self._is_started:
            if not len(changed := _items_of_large_move(root)):
                return False
            self._split(_undecided(root), changed, root.upper_bound)
            self._is_started = True
        while self._open and not (root.is_closed() or has_run_out(meter)) and work_spent(meter) < last_work:
            if self._bytes > root.memory_bytes // 4:
                return False
            node = heapq.heappop(self._open)
            if isinstance(node.content, _Leaf):
                self._work_on(node.content, meter)
            else:
                self._visit(node.content, -node.negative_bound, meter)
            root.tighten(max(self._settled_bound, -self._open[0].negative_bound if self._open else 0))
        return bool(self._open)

    def _visit(self, decisions: np.ndarray, bound: int, meter: Integers) -> None:
        self._bytes -= _BYTES_PER_NODE + len(decisions)
        spend(meter, _WORK_PER_NODE + _WORK_PER_ITEM * len(decisions))
        if not (restriction := Restriction(self._root, decisions)).is_feasible:
            return
        problem = restriction.subproblem()
        problem.tighten(bound - restriction.offset)
        if not problem.is_closed():
            base = problem.relaxation.selection(NOTHING, NOTHING)
            problem.offer(complete(problem.items, problem.is_binary, base))
        restriction.pass_on(problem)
        if problem.is_closed():
            self._settle(problem.upper_bound + restriction.offset)
        elif len(changed := _items_of_large_move(problem)):
            self._split(decisions, restriction.free[changed], problem.upper_bound + restriction.offset)
        else:
            problem.memory_bytes -= problem.memory_bytes // 4
            self._bytes += _LEAF_BYTES_PER_ITEM * len(decisions)
            scan_briefly(problem, meter)
            self._requeue(_Leaf(restriction, problem, Schedule(problem, self._steps)), can_go_on=True)

    def _work_on(self, leaf: _Leaf, meter: Integers) -> None:
        work_before = work_spent(meter)
        leaf.problem.follow(self._root, leaf.restriction.offset)
        can_go_on = not leaf.problem.is_closed() and leaf.schedule.take_turn(meter)
        spend(meter, _WORK_PER_NODE)
        leaf.work += work_spent(meter) - work_before
        self._requeue(leaf, can_go_on)

    def _requeue(self, leaf: _Leaf, can_go_on: bool) -> None:
        leaf.restriction.pass_on(leaf.problem)
        bound = leaf.problem.upper_bound + leaf.restriction.offset
        if can_go_on and not leaf.problem.is_closed():
            heapq.heappush(self._open, _Node(-bound, leaf.work, next(self._ages), leaf))
        else:
            self._bytes -= _LEAF_BYTES_PER_ITEM * len(leaf.restriction.decisions)
            self._settle(bound)

    def _settle(self, bound: int) -> None:
        self._settled_bound = max(self._settled_bound, bound)

    def _split(self, decisions: np.ndarray, changed: Integers, bound: int) -> None:
        for branch in _branches(self._root, decisions, changed):
            self._bytes += _BYTES_PER_NODE + len(branch)
            heapq.heappush(self._open, _Node(-bound, 0, next(self._ages), branch))


def _undecided(problem: Subproblem) -> np.ndarray:
    return np.where(problem.items.profits > 0, FREE, LEFT_OUT).astype(np.int8)


def _items_of_large_move(problem: Subproblem) -> Integers:
    """The one or two items that change with a large cheap move, or none if there is no such move.

    It is the move that the other cheap ones at its price can least make up for.
    """
    relaxation, allowance = problem.relaxation, problem.allowance(problem.lowest_target())
    in_core, cheap = relaxation.moves(allowance), relaxation.moves(allowance // 8)
    sizes = np.abs(cheap.weights)
    if not len(sizes):
        return NOTHING
    is_large = sizes >= problem.tuning.large_move * np.median(np.abs(in_core.weights))
    if not is_large.any():
        return NOTHING
    prices = np.divide(*relaxation.prices.T)[np.repeat(cheap.stage_periods, np.diff(cheap.starts))]
    blocks = np.unique(prices, return_inverse=True)[1]
    shares = is_large * sizes / np.bincount(blocks, sizes)[blocks]
    base = relaxation.selection(NOTHING, NOTHING)
    return np.setxor1d(base, relaxation.selection(cheap.labels, (shares * sizes).argmax(keepdims=True)))


def _branches(root: Subproblem, decisions: np.ndarray, changed: Integers) -> tuple[np.ndarray, np.ndarray]:
    """Without and with the heavier item or, among a period's choices, the lighter and the heavier ones."""
    weights, _, starts, _ = root.items
    light, heavy, item = decisions.copy(), decisions.copy(), changed[weights[changed].argmax()]
    if root.is_binary:
        light[item], heavy[item] = LEFT_OUT, TAKEN
        return light, heavy
    period = starts.searchsorted(item, "right") - 1
    choices = starts[period] + np.flatnonzero(decisions[starts[period] : starts[period + 1]] != LEFT_OUT)
    taken = choices[decisions[choices] == TAKEN]
    lighter_weight = int(weights[np.setdiff1d([*changed, *taken], item)].max(initial=0))
    is_heavy = weights[choices] > (lighter_weight + int(weights[item])) // 2
    light[choices[is_heavy]] = heavy[choices[~is_heavy]] = LEFT_OUT
    heavy[choices[is_heavy][weights[choices[is_heavy]].argmin()]] = TAKEN
    return light, heavy
