"""Two lower bounds on what the moves must lose, for cores that have too many states to list.

Both ask how closely the moves can fill the rooms. They ignore profits, so they never find a selection.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.verify.core import Core, Stage
from mpkpc.verify.hints import guess_modulus

WIDEST_WINDOW = 2**12  # A fall is steep if the allowance pays for less slack than this.
_BYTES_PER_REMAINDER, _BYTES_PER_COMBINATION = 48, 200
_WORK_PER_COMBINATION, _REMAINDERS_PER_WORK, _PAIRS_PER_COMBINATION = 8, 30, 20


def remainders_rule_out(core: Core, effort: int, memory_bytes: float) -> bool:
    """Keep the least loss for each remainder of the added weight, which forces a least slack in each room."""
    weights = np.array([move.weight for stage in core.stages for move in stage.moves[1:]])
    modulus = guess_modulus(weights)
    passes = np.count_nonzero(weights % modulus) + sum(4 for stage in core.stages if stage.fall)
    if (
        not 1
        < modulus
        <= min(_REMAINDERS_PER_WORK * effort / (passes + 1), memory_bytes / _BYTES_PER_REMAINDER)
    ):
        return False
    least = np.full(modulus, core.too_much)
    least[0] = 0
    for stage in core.stages:
        before = least
        for weight, _, loss in core.columns(stage).T.tolist():
            core.problem.budget.check_time()
            if weight % modulus:
                least = np.minimum(least, np.roll(before, weight % modulus) + loss)
        if stage.room is not None and stage.fall:
            slack = (stage.room - np.arange(modulus)) % modulus
            least = np.minimum(least + core.cost(stage.fall, slack), core.too_much)
    return bool(least.min() >= core.too_much)


def segments_rule_out(core: Core, effort: int, memory_bytes: float) -> bool:
    """Keep the least loss for each slack at a steep fall. The stages up to the next are a segment."""
    steep = [
        (place + 1, stage.room, stage.fall)
        for place, stage in enumerate(core.stages)
        if stage.room is not None and core.allowance < stage.fall * WIDEST_WINDOW
    ]
    longest = int(
        min(effort / _WORK_PER_COMBINATION / max(len(steep), 1), memory_bytes / _BYTES_PER_COMBINATION)
    )
    least, first, room_before = np.zeros(1, np.int64), 0, 0
    for end, room, fall in steep:
        spare = core.too_much - int(least.min())
        width = (spare << core.shift) // fall + 1
        # To turn a slack of x into one of y, the segment adds the weight room - room_before + x - y.
        weights = range(room - room_before - width + 1, room - room_before + len(least))
        table = _tabulate(core, core.stages[first:end], weights, spare, longest)
        after = np.full(width, core.too_much)
        for slack in np.flatnonzero(least < core.too_much).tolist():
            np.minimum(after, least[slack] + table[slack : slack + width], out=after)
        least = np.minimum(after[::-1] + core.cost(fall, np.arange(width)), core.too_much)
        if least.min() == core.too_much:
            return True
        first, room_before = end, room
    return False


def _tabulate(core: Core, stages: list[Stage], weights: range, depth: int, longest: int) -> Integers:
    """For each of these weights, no more than the least loss with which the stages can add it."""
    left, right, depth = _two_lists(core, stages, depth, longest)
    table, pairs = np.full(len(weights), depth), 0
    partners, ends = (left[0].searchsorted(edge - right[0]) for edge in (weights.start, weights.stop))
    while (is_open := partners < ends).any():
        core.problem.budget.check_time()
        partners, ends, right = partners[is_open], ends[is_open], right.compress(is_open, axis=1)
        if (pairs := pairs + len(partners)) > _PAIRS_PER_COMBINATION * longest:
            return np.zeros_like(table)
        np.minimum.at(table, left[0, partners] + right[0] - weights.start, left[1, partners] + right[1])
        partners += 1
    return table


def _two_lists(core: Core, stages: list[Stage], depth: int, longest: int) -> tuple[Integers, Integers, int]:
    """Lists of columns (weight, loss), for the cheapest stages and for the rest, and a depth that they reach.

    Each combination of moves that loses less than the depth has a pair of its weight that loses no more.
    """
    left = right = np.zeros((2, 1), np.int64)
    for moves in sorted((core.columns(stage)[::2, 1:] for stage in stages), key=lambda moves: moves[1].min()):
        if moves[1].min() >= depth:
            break
        is_left = left.shape[1] * (moves.shape[1] + 1) <= longest
        before = after = left if is_left else right
        for move in moves.T:
            core.problem.budget.check_time()
            after = np.hstack([after, before.compress(before[1] < depth - move[1], axis=1) + move[:, None]])
            if after.shape[1] > longest:
                depth = min(depth, int(np.partition(after[1], longest * 2 // 3)[longest * 2 // 3]))
                after = after.compress(after[1] < depth, axis=1)
        left, right = (_distinct(after), right) if is_left else (left, after)
    return left, _distinct(right), depth


def _distinct(columns: Integers) -> Integers:
    """By rising weight, the least loss of each."""
    weights, losses = columns.take(columns[0].argsort(kind="stable"), axis=1)
    starts = np.flatnonzero(np.diff(weights, prepend=weights[:1] - 1))
    return np.array([weights[starts], np.minimum.reduceat(losses, starts)])
