"""A beam search over the core's stages. It is exact if its guide leaves no more states than it can keep."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import int64, kernel
from mpkpc.solvers.jit.wide import wide
from mpkpc.solvers.pruned.exact import FRACTION_BITS
from mpkpc.solvers.pruned.scan.core import BACKWARD, FORWARD, Core
from mpkpc.solvers.pruned.scan.epoch import gate_before
from mpkpc.solvers.pruned.scan.states import PROFIT, STOPPED, WEIGHT, merge
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.stopping import spend

Guide = Callable[[int, Integers], Integers]
"""For the states after so many stages, a score. It is negative only if a state cannot reach the target."""

_WORK_PER_STAGE, _WORK_PER_STATE = 8_000, 8
# Two sets of lists exist at once, and a list is longer before it is cut down.
_BYTES_PER_STATE, _SPARE_LISTS = 2 * 24, 32


def widths(problem: Subproblem, length: int, free_bytes: int) -> tuple[int, bool]:
    """The states that each stage may keep, and whether memory would allow more."""
    stages = problem.core.stages.shape[1]
    wanted = max(length * problem.tuning.guided_states_per_length // stages, 2)
    affordable = free_bytes // (_BYTES_PER_STATE * (stages + _SPARE_LISTS))
    return min(wanted, affordable), wanted < affordable


def search_beam(problem: Subproblem, target: int, guide: Guide, width: int, meter: Integers) -> None:
    """Look for a profit of `target`, for which the core is prepared and the guide is made."""
    core, is_exact, gain = problem.core, True, target - problem.relaxation.base_profit
    lists = [first_states(core, FORWARD)]
    for position in range(core.stages.shape[1] - 1):
        if (states := extended(core, FORWARD, position, lists[-1], gain, meter)) is None:
            return
        scores = guide(position + 1, states)
        kept = np.flatnonzero(scores >= 0)
        if len(kept) > width:
            kept, is_exact = kept[_best(scores[kept], states[kept, WEIGHT], width)], False
        lists.append(states.take(kept, axis=0))
        if not len(kept):
            break
    else:
        problem.offer_moves(_moves_to_best(core, lists))
    if is_exact:
        problem.tighten(target - 1)


def first_states(core: Core, side: int) -> Integers:
    return np.array([[-side * core.segments["cut"][-2], 0, 0]])


def extended(
    core: Core, side: int, position: int, states: Integers, gain: int, meter: Integers
) -> Integers | None:
    """The states after one more stage that may reach `gain`, by the linear bound. None if stopped."""
    states = _extend(core, side, position, states, gain, meter)
    return states if spend(meter, _WORK_PER_STAGE + _WORK_PER_STATE * len(states)) else None


@kernel
def _extend(core: Core, side: int, position: int, states: Integers, gain: int, meter: Integers) -> Integers:
    stage, following, kept = core.stages[side, position], core.stages[side, position + 1], states
    gate = gate_before(following, core.outlooks[side], following.limit, wide(gain) << FRACTION_BITS)
    for move in range(stage.first_move, stage.end_move):
        out = np.empty((len(kept) + len(states), 3), np.int64)
        merged = merge(kept, states, core.weights[move], core.profits[move], int64(0), gate, out, meter)
        kept = out[: 0 if merged == STOPPED else merged]
    if side == BACKWARD and len(kept):  # the other stages cannot use more room than this
        kept[0, WEIGHT] = max(kept[0, WEIGHT], following.floor)
    return kept


def _best(scores: Integers, weights: Integers, count: int) -> Integers:
    """Which have the `count` highest scores. Among equal ones, those nearest the base have most ways on."""
    least = np.partition(scores, -count)[-count]
    is_kept, tied = scores > least, np.flatnonzero(scores == least)
    lacking = count - np.count_nonzero(is_kept)
    is_kept[tied[np.abs(weights[tied]).argpartition(lacking - 1)[:lacking]]] = True
    return is_kept


def _moves_to_best(core: Core, lists: list[Integers]) -> Integers:
    """Every state is one of the list before, with or without a move."""
    weight, profit = lists[-1][-1, [WEIGHT, PROFIT]].tolist()
    moves, rows = [], core.stages[FORWARD, :-1][["first_move", "end_move"]].tolist()
    for (first, end), states in zip(reversed(rows), reversed(lists[:-1]), strict=True):
        if not _has_state(states, weight, profit):
            own = zip(range(first, end), core.weights[first:end], core.profits[first:end], strict=True)
            move = next(move for move, w, p in own if _has_state(states, weight - w, profit - p))
            weight, profit = weight - core.weights[move], profit - core.profits[move]
            moves.append(move)
    return np.array(moves, np.int64)


def _has_state(states: Integers, weight: int, profit: int) -> bool:
    at = bisect_left(states[:, WEIGHT], weight)
    return at < len(states) and states[at, WEIGHT] == weight and states[at, PROFIT] == profit
