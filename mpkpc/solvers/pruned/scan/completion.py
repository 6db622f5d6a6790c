"""Turning states into whole selections long before the last stage. Undecided stages stay at the base."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import choose, int64, step, uint64
from mpkpc.solvers.pruned.scan.core import Core
from mpkpc.solvers.pruned.scan.states import PROFIT, UNLIMITED, WEIGHT, must_stop


@step
def last_at_most(weights: Integers, most: int) -> int:
    """The position of the last of these rising weights that is at most `most`, or -1."""
    found, count = -1, len(weights)
    while count > 0:
        half = (count + 1) >> 1
        found += choose(weights[uint64(found + half)] <= most, half, 0)
        count -= half
    return found


@step
def best_pair(forward: Integers, end: int, backward: Integers, meter: Integers) -> tuple[int, int, int]:
    """Horowitz and Sahni's pairing: the best gain of one of forward[:end] with a backward state, and both.

    It tries the product of the lists' lengths in the time of their sum.
    """
    gain, best_left, best_right = -UNLIMITED, 0, 0
    left, right = end - 1, 0
    while left >= 0 and right < len(backward):
        fits = int64(forward[uint64(left), WEIGHT] <= -backward[uint64(right), WEIGHT])
        profit = forward[uint64(left), PROFIT] + backward[uint64(right), PROFIT]
        if choose(fits, profit, gain) > gain:
            gain, best_left, best_right = profit, left, right
        left, right = left - 1 + fits, right + fits
        if must_stop(right - left, meter):
            break
    return gain, best_left, best_right


@step
def best_with_one_move(states: Integers, stages: np.ndarray, core: Core) -> tuple[int, int, int]:
    """The best gain of a forward state with one move of `stages`, which lie in the last segment, and both."""
    gain, best_state, best_move, cut = -UNLIMITED, 0, -1, core.segments[-2].cut
    for stage in stages:
        for move in range(stage.first_move, stage.end_move):
            state = last_at_most(states[:, WEIGHT], cut - core.weights[move])
            if state >= 0 and states[state, PROFIT] + core.profits[move] > gain:
                gain, best_state, best_move = states[state, PROFIT] + core.profits[move], state, move
    return gain, best_state, best_move
