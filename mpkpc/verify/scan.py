"""The scan: two lists of undominated states, which grow from both ends of the core until they meet.

A state is a column: the weight and the profit that its moves add, and no more than they lose. A backward
state's weight is minus the room that it leaves for the earlier stages, so on both sides lighter is better.
If any moves will do, then some start with a forward state and end with a backward one.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from mpkpc.model.instance import MAX_TOTAL, Integers
from mpkpc.verify.core import Core, Stage
from mpkpc.verify.problem import Refuted

SHORT_LIST = 2000  # The forward side goes alone until its list is this long.
BLOCK = 2**15  # States that are made at a time, so as to stay in the processor's cache.
_WORK_PER_STAGE = 1000  # In states.
_BYTES_PER_STATE, _BYTES_PER_NEW_STATE = 32, 100


class Toll(NamedTuple):
    """A state loses `under` for each unit that its weight is under `cut`, and `over` for each one over."""

    cut: int
    under: int
    over: int


class Outlook(NamedTuple):
    """A state whose weight is not from `least` to `most` has no future. Any other still has `toll` to pay."""

    least: int
    most: int
    toll: Toll


def scan(core: Core) -> Iterator[int]:
    """Raise Refuted if some moves are feasible and add the needed profit. Yield the work of each stage."""
    if core.allowance < 0 or not core.stages:
        return
    forward, backward = _Side.both(core)
    # Up to this weight, a forward state is feasible with no further move.
    safe = np.minimum.accumulate([MAX_TOTAL if s.room is None else s.room for s in core.stages[::-1]])[::-1]
    for _ in core.stages:
        is_forward = len(forward) <= max(len(backward), SHORT_LIST)
        side, other = (forward, backward) if is_forward else (backward, forward)
        yield side.extend(other)
        if not len(side):
            return
        if is_forward:
            state = int(forward.states[0].searchsorted(safe[len(forward.trail) - 1], "right")) - 1
            if state >= 0 and forward.states[1, state] >= core.needed_profit:
                raise Refuted(core.problem, core.selection(forward.choices(state)))
    partners = forward.states[0].searchsorted(-backward.states[0], "right") - 1
    is_better = (partners >= 0) & (forward.states[1, partners] + backward.states[1] >= core.needed_profit)
    if is_better[state := int(is_better.argmax())]:
        changes = forward.choices(int(partners[state])) | backward.choices(state)
        raise Refuted(core.problem, core.selection(changes))


class _Side:
    """One list, by rising weight and profit. tolls[k] is due before stage k, if a period ends there."""

    def __init__(self, core: Core, stages: list[Stage], tolls: list[Toll | None], is_backward: bool) -> None:
        self.core, self.stages, self.tolls, self.is_backward = core, stages, tolls, is_backward
        self.states = np.array([[tolls[0].cut if tolls[0] else 0], [0], [0]])
        self.least_loss = 0
        self.outlooks: list[Outlook] = []
        # Per stage, the old list's length, and each new state's index among the pairs (move, old state).
        self.trail: list[tuple[int, np.ndarray]] = []
        self.trail_bytes = 0

    @classmethod
    def both(cls, core: Core) -> tuple[Self, Self]:
        """Going back, room that an earlier period cannot give is wasted at the later price."""
        stages, prices, forbidden = core.stages, core.prices, core.allowance + 1
        ahead = [None if s.room is None else Toll(s.room, s.fall, forbidden) for s in stages]
        back = [None if s.room is None else Toll(-s.room, prices[s.period] - s.fall, s.fall) for s in stages]
        at_start = Toll(0, prices[stages[0].period], forbidden)
        forward = cls(core, stages, [None, *ahead], is_backward=False)
        return forward, cls(core, stages[::-1], [*back[::-1], at_start], is_backward=True)

    def __len__(self) -> int:
        return self.states.shape[1]

    def extend(self, other: Self) -> int:
        """Take the list through its next stage, and return the work."""
        done, count = len(self.trail), len(self)
        self.outlooks = self.outlooks or self._look_ahead()
        if toll := self.tolls[done]:
            self.states[2] += self._due(toll, self.states[0])
            if self.is_backward:
                np.maximum(self.states[0], toll.cut, out=self.states[0])
        moves = self.core.columns(self.stages[done])
        states, origins = self._survivors(moves, self.outlooks[done], other)
        best = _undominated(states[0], states[1])
        self.states = states.take(best, axis=1)
        self.least_loss = int(self.states[2].min(initial=self.core.too_much))
        self.trail.append((count, origins[best].astype(np.min_scalar_type(count * moves.shape[1]))))
        self.trail_bytes += self.trail[-1][1].nbytes
        return count * moves.shape[1] + _WORK_PER_STAGE

    def choices(self, state: int) -> dict[int, int]:
        """The item that this state takes in each group so far."""
        changes = {}
        for stage, (count, origins) in reversed(list(zip(self.stages, self.trail, strict=False))):
            move, state = divmod(int(origins[state]), count)
            changes[stage.group] = stage.moves[move].item
        return changes

    def _survivors(self, moves: Integers, outlook: Outlook, other: Self) -> tuple[Integers, Integers]:
        """The pairs of a move and a state that have a future, and their origins for the trail."""
        budget, count = self.core.problem.budget, len(self)
        held = self.core.bytes + sum(
            _BYTES_PER_STATE * len(side) + side.trail_bytes for side in (self, other)
        )
        states, origins, moves_per_block = [], [], max(1, BLOCK // count)
        for move in range(0, moves.shape[1], moves_per_block):
            for first in range(0, count, BLOCK):
                budget.check_time()
                pairs = (
                    moves[:, move : move + moves_per_block, None]
                    + self.states[:, None, first : first + BLOCK]
                )
                weights, _, losses = pairs = pairs.reshape(3, -1)
                # The larger and not the sum, since the toll ahead may stand for the other side's moves.
                to_come = np.maximum(self._due(outlook.toll, weights), other.least_loss)
                is_within = (outlook.least <= weights) & (weights <= outlook.most)
                alive = (is_within & (losses + to_come < self.core.too_much)).nonzero()[0]
                states.append(pairs.take(alive, axis=1))
                origins.append(alive + (move * count + first))
                held += _BYTES_PER_NEW_STATE * len(alive)
                budget.check_memory(held)
        return np.concatenate(states, axis=1), np.concatenate(origins)

    def _due(self, toll: Toll, weights: Integers) -> Integers:
        return self.core.cost(toll.under, toll.cut - weights) + self.core.cost(toll.over, weights - toll.cut)

    def _look_ahead(self) -> list[Outlook]:
        """Each stage's view of the stages and tolls after it, worked out from the last to the first."""
        allowance, outlooks = self.core.allowance, []
        least, most, ahead = -MAX_TOTAL, MAX_TOTAL, Toll(0, 0, 0)
        for stage, toll in zip(self.stages[::-1], self.tolls[:0:-1], strict=True):
            self.core.problem.budget.check_time()
            if toll:
                if self.is_backward and toll.cut >= least:
                    least = -MAX_TOTAL  # This cut lifts every state high enough.
                least = max(least, toll.cut - allowance // toll.under) if toll.under else least
                most = min(most, toll.cut + allowance // toll.over) if toll.over else most
                fall = toll.over if self.is_backward else toll.under
                ahead = toll if fall else ahead
            outlooks.append(Outlook(max(least, -MAX_TOTAL), min(most, MAX_TOTAL), ahead))
            least -= max(move.weight for move in stage.moves)
            most -= min(move.weight for move in stage.moves)
            # A move may close the distance to the cut more cheaply than the toll does.
            under = min([ahead.under, *(move.loss // move.weight for move in stage.moves if move.weight > 0)])
            over = min([ahead.over, *(move.loss // -move.weight for move in stage.moves if move.weight < 0)])
            ahead = Toll(ahead.cut, under, over)
        return outlooks[::-1]


def _undominated(weights: Integers, profits: Integers) -> Integers:
    """By rising weight, the states that earn more than every lighter one, and the most of their weight."""
    order = weights.argsort(kind="stable")
    best = np.maximum.accumulate(profits[order])
    order = np.concatenate((order[:1], order[1:][best[1:] > best[:-1]]))
    rising = weights[order]
    return np.concatenate((order[:-1][rising[:-1] < rising[1:]], order[-1:]))
