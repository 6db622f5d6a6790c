"""Coarse lists: states of nearly equal profit merge into one, with the least weight and the most profit.

The merged state dominates those that it replaces, so the lists give bounds. Unlike the linear bound, these
know which weights cannot be reached. The lists from one end prune those from the other, which can then be
finer, until no merging may be needed.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import kernel, uint64
from mpkpc.solvers.pruned.guided.beam import Guide, extended, first_states, search_beam, widths
from mpkpc.solvers.pruned.scan.core import BACKWARD, FORWARD, Core
from mpkpc.solvers.pruned.scan.states import PROFIT, WEIGHT
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.stopping import has_run_out


def refine_coarse_lists(problem: Subproblem, length: int, meter: Integers) -> bool:
    if not problem.prepare_core(problem.lowest_target()) or not len(problem.labels):
        return False
    width, has_room = widths(problem, length, problem.free_bytes)
    base = problem.relaxation.base_profit
    lists: list[Integers] = []
    while width >= 2 and not problem.is_closed():
        gap, target = problem.gap(), problem.lowest_target()
        for side in (FORWARD, BACKWARD) if lists else (BACKWARD,):
            lists = coarse_lists(problem.core, side, target - base, lists, width, meter)
            if has_run_out(meter):
                return True
            if not lists:
                problem.tighten(target - 1)
                return False
            problem.tighten(max(base + _best_gain(problem.core, side, lists), target - 1))
        search_beam(problem, target, _guide(lists, target - base), width, meter)
        if problem.gap() > gap * (1 - problem.tuning.least_refinement):
            break
    return has_room


def coarse_lists(
    core: Core, side: int, gain: int, opposite: list[Integers], width: int, meter: Integers
) -> list[Integers]:
    """A list for each position of one side. Empty if nothing can reach `gain`, or if stopped.

    Every part of a selection that reaches `gain` is dominated by a state of its list.
    """
    lists, grain = [first_states(core, side)], 1
    for position in range(core.stages.shape[1] - 1):
        states = extended(core, side, position, lists[-1], gain, meter)
        if states is not None and opposite:
            states = states.compress(_guide(opposite, gain)(position + 1, states) >= 0, axis=0)
        if states is None or not len(states):
            return []
        states, grain = _merge_neighbours(states, width, max(grain * 3 // 4, 1))
        lists.append(states)
    return lists


def _best_gain(core: Core, side: int, lists: list[Integers]) -> int:
    return int(surpluses(lists[-1], first_states(core, 1 - side), 0).max())


def _guide(opposite: list[Integers], gain: int) -> Guide:
    return lambda position, states: surpluses(states, opposite[-1 - position], gain)


@kernel
def surpluses(states: Integers, opposite: Integers, gain: int) -> Integers:
    """By how much each state, with the best opposite one that fits it, exceeds `gain`; -1 if none fits."""
    scores, fitting = np.empty(len(states), np.int64), len(opposite)
    for state in range(uint64(len(states))):
        while fitting and opposite[uint64(fitting - 1), WEIGHT] > -states[state, WEIGHT]:
            fitting -= 1
        scores[state] = states[state, PROFIT] + opposite[fitting - 1, PROFIT] - gain if fitting else -1
    return scores


@kernel
def _merge_neighbours(states: Integers, width: int, grain: int) -> tuple[Integers, int]:
    """At most `width` states, and the grain that it took: the most profit that merging adds to a state."""
    merged = np.empty((min(len(states), width), 3), np.int64)
    while True:
        count, least_profit = uint64(0), states[0, PROFIT]
        merged[0, WEIGHT], merged[0, 2] = states[0, WEIGHT], 0
        for state in range(uint64(len(states))):
            if states[state, PROFIT] - least_profit >= (grain if len(states) > width else 1):
                count, least_profit = count + uint64(1), states[state, PROFIT]
                if count == uint64(width):
                    break
                merged[count, WEIGHT], merged[count, 2] = states[state, WEIGHT], 0
            merged[count, PROFIT] = states[state, PROFIT]
        if count < uint64(width):
            return merged[: count + uint64(1)], grain
        grain += grain // 3 + 1
