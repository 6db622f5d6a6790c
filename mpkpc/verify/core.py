"""The choices that a better selection could make, as moves away from a base."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import MAX_TOTAL, Integers
from mpkpc.verify.bound import NOTHING, Bound

_BYTES_PER_MOVE = 1800


class Move(NamedTuple):
    """Taking `item` in place of the base's choice: what that adds, and what it loses."""

    item: int
    weight: int
    profit: int
    loss: int


@dataclass(slots=True)
class Stage:
    """A group that has a choice left. The last stage of a period also has a room and a fall."""

    group: int
    period: int
    moves: list[Move]  # The first keeps the base's choice.
    room: int | None = None  # The most weight that the moves up to here may add.
    fall: int = 0  # What each unused unit of that room loses.


class Core:
    """The base, and a stage for each group that has a move within the allowance.

    `self.allowance` is what remains for the moves and the rooms. It is negative if no moves will do. Arrays
    hold losses shifted right by `shift` bits, so that their sums fit. `too_much` is the least such loss that
    passes the allowance.
    """

    def __init__(self, bound: Bound, allowance: int) -> None:
        self.problem, self.prices, self.base = bound.problem, bound.prices, bound.base()
        chosen = self.base[self.base != NOTHING]
        self.needed_profit = self.problem.target - int(self.problem.profits[chosen].sum())
        self.stages = _open_stages(bound, self.base, allowance)
        self.bytes = _BYTES_PER_MOVE * sum(len(stage.moves) - 1 for stage in self.stages)
        slack, end = self.problem.slack(chosen).tolist(), len(self.problem.available)
        for stage in reversed(self.stages):
            if stage.period < end:
                # The periods from this stage's up to the next stage's all see the same moves.
                span, end = slice(stage.period, end), stage.period
                stage.room = room = min(slack[span])
                stage.fall = self.prices[span.start] - self.prices[span.stop]
                slack[span] = [unused - room for unused in slack[span]]
        # The slack that remains is beyond the reach of any move.
        allowance -= sum((self.prices[t] - self.prices[t + 1]) * unused for t, unused in enumerate(slack))
        self.allowance = allowance if min(slack, default=0) >= 0 else -1
        self.shift = max(0, self.allowance.bit_length() - 59)
        self.too_much = (self.allowance >> self.shift) + 1

    def columns(self, stage: Stage) -> Integers:
        """A column for each move: its weight, profit and shifted loss."""
        rows = [(w, p, min(loss >> self.shift, self.too_much)) for _, w, p, loss in stage.moves]
        return np.array(rows).T

    def cost(self, rate: int, amounts: Integers) -> Integers:
        """`rate * max(amounts, 0) >> shift` or less. Capping both factors keeps it under 2^61."""
        rate = min(rate, self.allowance + 1)
        enough = min(self.allowance // max(rate, 1) + 1, MAX_TOTAL)
        coarse = max(0, enough.bit_length() - 30)
        return (np.minimum(np.maximum(amounts, 0), enough) >> coarse) * (rate << coarse >> self.shift)

    def selection(self, changes: dict[int, int]) -> Integers:
        """The items of the base, after these groups have changed their choice."""
        choices = self.base.copy()
        choices[list(changes)] = list(changes.values())
        return choices[choices != NOTHING]


def _open_stages(bound: Bound, base: Integers, allowance: int) -> list[Stage]:
    """The groups that have a move within the allowance: by period, then by their least loss per weight."""
    problem, periods = bound.problem, bound.problem.group_periods
    items = np.flatnonzero(bound.item_losses <= allowance)
    items = items[base[problem.groups[items]] != items]
    emptied = np.flatnonzero((base != NOTHING) & (bound.empty_losses <= allowance))
    groups = np.append(problem.groups[items], emptied)
    problem.budget.check_memory(_BYTES_PER_MOVE * len(groups))
    losses = np.append(bound.item_losses[items], bound.empty_losses[emptied])
    items = np.append(items, np.full(len(emptied), NOTHING))
    weights, profits = np.append(problem.weights, 0), np.append(problem.profits, 0)  # NOTHING indexes the 0.
    columns = (
        groups,
        items,
        weights[items] - weights[base[groups]],
        profits[items] - profits[base[groups]],
        losses,
    )
    stages: dict[int, Stage] = {}
    for group, *move in zip(*(column.tolist() for column in columns), strict=True):
        problem.budget.check_time()
        if group not in stages:
            stages[group] = Stage(group, int(periods[group]), [Move(int(base[group]), 0, 0, 0)])
        stages[group].moves.append(Move(*move))

    def place(stage: Stage) -> tuple[int, int, int]:
        problem.budget.check_time()
        rate = min(move.loss // (abs(move.weight) + 1) for move in stage.moves[1:])
        return stage.period, rate, -abs(stage.moves[1].weight)

    return sorted(stages.values(), key=place)
