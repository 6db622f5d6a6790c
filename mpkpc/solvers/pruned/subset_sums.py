"""If no move loses anything, only the weight matters, and a bit can stand for each state.

Python's integers serve as the bitsets: one shift and one `or` make a move from every state at once.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.scan.core import FORWARD, Core
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.stopping import spend

_BITS_PER_WORK, _BITS_PER_BYTE = 40, 7
# One shift cannot be stopped, so it must be short beside any time limit.
_MOST_BITS = 2**30
_NO_MOVE = -1


class _Stage(NamedTuple):
    shifts: dict[int, int]
    """By move, how much more it weighs than the stage's lightest choice."""
    width: int
    """The bits that the cuts leave after it."""


def list_subset_sums(problem: Subproblem, length: int, meter: Integers) -> bool:
    if not problem.prepare_core(problem.lowest_target()) or not _is_subset_sum(problem.core):
        return False
    stages = _stages(problem.core)
    widest, stride = max(stage.width for stage in stages), math.isqrt(len(stages))
    if widest > min(_MOST_BITS, problem.free_bytes * _BITS_PER_BYTE // (2 * stride + 6)):
        return False
    work = sum(stage.width * len(stage.shifts) for stage in stages) // _BITS_PER_WORK
    if work > length * problem.tuning.work_per_length:
        return True
    if (moves := _heaviest_moves(stages, stride, meter)) is not None:
        problem.offer_moves(moves)
        problem.tighten(problem.lowest_target() - 1)
    return False


def _is_subset_sum(core: Core) -> bool:
    """Whether there are moves, and they all have the same positive rate."""
    weights, profits = core.weights.tolist(), core.profits.tolist()
    pairs = zip(weights, profits, strict=True)
    return bool(weights) and all(p * weights[0] == w * profits[0] and p * w > 0 for w, p in pairs)


def _stages(core: Core) -> list[_Stage]:
    """Within a segment the light ones go first, which keeps the bitsets short for longest."""
    unit, stages, lightest_total, width = int(np.gcd.reduce(core.weights)), [], 0, 1
    weights, rows = (core.weights // unit).tolist(), core.stages[FORWARD, :-1]
    for segment, cut in enumerate(core.segments["cut"][:-1].tolist()):
        own = rows[core.segments["first_stage"][segment] : core.segments["first_stage"][segment + 1]]
        choices = [
            {_NO_MOVE: 0} | {move: weights[move] for move in range(first, end)}
            for first, end in own[["first_move", "end_move"]].tolist()
        ]
        lightest_total += sum(min(choice.values()) for choice in choices)
        for choice in sorted(choices, key=lambda choice: max(map(abs, choice.values()))):
            lightest = min(choice.values())
            shifts = {move: weight - lightest for move, weight in choice.items()}
            width = min(width + max(shifts.values()), cut // unit - lightest_total + 1)
            stages.append(_Stage(shifts, width))
    return stages


def _heaviest_moves(stages: list[_Stage], stride: int, meter: Integers) -> Integers | None:
    """None if stopped. Only every `stride`-th bitset is kept, and the way back makes the others again."""
    blocks, kept = [stages[first : first + stride] for first in range(0, len(stages), stride)], [1]
    for block in blocks:
        if not (bitsets := _bitsets(kept[-1], block, meter)):
            return None
        kept.append(bitsets[-1])
    total, moves = kept.pop().bit_length() - 1, []
    for block in reversed(blocks):
        if not (bitsets := _bitsets(kept.pop(), block, meter)):
            return None
        for stage, before in zip(reversed(block), reversed(bitsets[:-1]), strict=True):
            move = next(move for move, by in stage.shifts.items() if by <= total and before >> total - by & 1)
            total -= stage.shifts[move]
            moves.append(move)
    return np.array([move for move in moves if move != _NO_MOVE], np.int64)


def _bitsets(start: int, stages: Sequence[_Stage], meter: Integers) -> list[int]:
    """`start`, and the sums that exist after each stage. Empty if stopped."""
    bitsets = [start]
    for shifts, width in stages:
        reached = 0
        for shift in shifts.values():
            reached |= bitsets[-1] << shift if shift < width else 0
            if not spend(meter, width // _BITS_PER_WORK):
                return []
        bitsets.append(reached & (1 << width) - 1 if reached.bit_length() > width else reached)
    return bitsets
