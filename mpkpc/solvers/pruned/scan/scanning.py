"""One scan of the DP over the core, from both ends, for a selection that gains at least a target."""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import inlined_step, int64, kernel, record_type, step
from mpkpc.solvers.jit.wide import narrow, wide
from mpkpc.solvers.pruned.exact import FRACTION_BITS, Amount, Rate, joined
from mpkpc.solvers.pruned.scan.completion import best_pair, best_with_one_move, last_at_most
from mpkpc.solvers.pruned.scan.core import BACKWARD, FORWARD, Core, gap_rounded_down
from mpkpc.solvers.pruned.scan.dense import ROWS_PER_CELL, dense_epoch, lay_out
from mpkpc.solvers.pruned.scan.epoch import HISTORY_BITS, TURN, Effort, Epoch, schedule_turns
from mpkpc.solvers.pruned.scan.sides import (
    CHECKPOINT_BYTES_PER_STATE,
    SIDE,
    checkpoint_of,
    settle_loss,
    settled_loss,
    start_side,
    trace,
)
from mpkpc.solvers.pruned.scan.sparse import sparse_epoch
from mpkpc.solvers.pruned.scan.states import HISTORY, PROFIT, STATE_BYTES, UNLIMITED, WEIGHT, best_worth
from mpkpc.solvers.pruned.tuning import ScanTuning
from mpkpc.solvers.stopping import spend, work_spent

# How a scan ends. Only a complete one proves that nothing is left to find.
COMPLETE, NARROWED, CUT_SHORT = 0, 1, 2

_WORK_PER_EPOCH, _WORK_PER_LISTED_STATE = 400, 4

# The best selection found is a state of each side, and perhaps one more move.
_BEST = record_type("gain", "extra_move")


class Aim(NamedTuple):
    """Look for gains from `target` to `upper_bound` that beat the best, at first `known`, by over a gap."""

    known: int
    target: int
    upper_bound: int
    tolerated_gap: int


Finding = tuple[int, Integers, int, int]


@kernel
def scan(
    core: Core, aim: Aim, effort: Effort, tuning: ScanTuning, free_bytes: int, meter: Integers
) -> Finding:
    """Return the best gain, which is at least the known one; its moves, if it is greater; the bound that
    the scan proves; and its ending. CUT_SHORT means that the meter or the memory ran out.
    """
    count, sides, best = core.stages.shape[1] - 1, np.empty(2, SIDE), np.empty(1, _BEST)
    forward, backward = _start(core, sides)
    turns, shifts = np.empty(HISTORY_BITS, TURN), np.empty((2, count), np.int64)
    checkpoints, rows = [checkpoint_of(sides[FORWARD], forward, meter)], np.empty(0, np.int64)
    best[0].gain, best[0].extra_move, ending, upper_bound = aim.known, -1, COMPLETE, aim.upper_bound

    while not _have_met(core, sides) and best[0].gain + aim.tolerated_gap < upper_bound:
        side = _side_to_extend(sides, len(forward) - tuning.forward_head_start, len(backward))
        own, states, work_before = sides[side], forward if side == FORWARD else backward, work_spent(meter)
        target = max(aim.target, best[0].gain + aim.tolerated_gap + 1)
        goal, bound = _goal_and_bound(core, sides, side, states, target)
        if ending == COMPLETE:  # whatever reaches the target extends one of these states
            beyond_target = max((bound - goal) >> FRACTION_BITS, wide(-1))
            upper_bound = narrow(min(wide(target) + beyond_target, wide(upper_bound)))
        epoch = _plan_epoch(core, sides, side, goal, bound - goal, turns, shifts[side], tuning)
        spare_bytes = free_bytes - (len(forward) + len(backward)) * STATE_BYTES - 8 * len(rows)
        states, taken, lost_some, rows = _run_epoch(epoch, states, effort, rows, spare_bytes, meter)
        ending = CUT_SHORT if taken == 0 else NARROWED if lost_some else ending
        if taken == 0 or len(states) == 0:
            break

        measured_in, own.position = epoch.stages[own.position].segment, turns[taken - 1].next_stage
        loss = max(gap_rounded_down(core) - bound, wide(0))
        settle_loss(own, measured_in, loss, epoch.stages[own.position - 1].segment)
        checkpoints.append(checkpoint_of(own, states, meter))
        if not spend(meter, _WORK_PER_EPOCH + _WORK_PER_LISTED_STATE * len(states)):
            break
        own.checkpoint, own.work = len(checkpoints) - 1, own.work + work_spent(meter) - work_before
        free_bytes -= len(states) * CHECKPOINT_BYTES_PER_STATE
        forward, backward = (states, backward) if side == FORWARD else (forward, states)

        are_alike = tuning.most_unequal_pairing * len(states) >= max(len(forward), len(backward))
        if are_alike or _have_met(core, sides):
            _pair_sides(core, sides, forward, backward, best[0], meter)
        if side == FORWARD:
            _try_one_more_move(core, sides, forward, best[0])
        patience = 1 + (sides[FORWARD].position + sides[BACKWARD].position) // tuning.stages_per_patience
        if len(states) // patience > effort.longest and not _have_met(core, sides):
            ending = NARROWED
            break

    moves = np.empty(count + 1, np.int64)
    moves[0], made = best[0].extra_move, int64(best[0].extra_move >= 0)
    for side in range(2):
        made += trace(sides[side], core.stages[side], core.weights, shifts[side], checkpoints, moves[made:])
    ending = ending if spend(meter, int64(0)) else CUT_SHORT
    upper_bound = (
        min(upper_bound, max(aim.target - 1, best[0].gain + aim.tolerated_gap))
        if ending == COMPLETE
        else upper_bound
    )
    return best["gain"][0], moves[:made], upper_bound, ending  # `best[0].gain` would read a freed array


@step
def _start(core: Core, sides: np.ndarray) -> tuple[Integers, Integers]:
    """Each side's list has the state that makes no move."""
    last_segment, lists = len(core.segments) - 2, np.empty((2, 3), np.int64)
    for side in range(2):
        start_side(sides[side], side * last_segment)
        lists[side, WEIGHT] = -side * core.segments[last_segment].cut
        lists[side, PROFIT] = lists[side, HISTORY] = 0
    return lists[:1], lists[1:]


@step
def _have_met(core: Core, sides: np.ndarray) -> bool:
    return sides[FORWARD].position + sides[BACKWARD].position == core.stages.shape[1] - 1


@step
def _side_to_extend(sides: np.ndarray, forward_length: int, backward_length: int) -> int:
    """The shorter list, so that neither grows much beyond the square root of a single one."""
    is_shorter = backward_length < forward_length
    return int64(is_shorter and sides[BACKWARD].work <= sides[FORWARD].work)


@step
def _goal_and_bound(
    core: Core, sides: np.ndarray, side: int, states: Integers, target: int
) -> tuple[Amount, Amount]:
    """What the bound of a state must reach in the side's next epoch, and the best of their bounds now."""
    stage = core.stages[side, sides[side].position]
    outlook = core.outlooks[side, stage.segment]
    price = Rate(outlook.price_profit, outlook.price_weight)
    if side == BACKWARD:  # the other stages cannot use more room than this
        states[0, WEIGHT] = max(states[0, WEIGHT], stage.floor)
    goal = (wide(target) << FRACTION_BITS) + settled_loss(sides[1 - side])
    return goal, best_worth(states, price, outlook.slack) + joined(outlook.future_high, outlook.future_low)


@step
def _plan_epoch(
    core: Core,
    sides: np.ndarray,
    side: int,
    goal: Amount,
    allowance: Amount,
    turns: np.ndarray,
    shifts: Integers,
    tuning: ScanTuning,
) -> Epoch:
    stages, outlooks, position = core.stages[side], core.outlooks[side], sides[side].position
    end = len(stages) - 1 - sides[1 - side].position
    if side == BACKWARD:
        # A history cannot record that a cut has capped the weight, so this epoch stays in one segment.
        end = min(end, len(stages) - 1 - core.segments[stages[position].segment].first_stage)
    blank = Epoch(stages, outlooks, turns, core.weights, core.profits, goal, allowance, tuning)
    scheduled = turns[: schedule_turns(blank, position, end, shifts)]
    return Epoch(stages, outlooks, scheduled, core.weights, core.profits, goal, allowance, tuning)


@inlined_step
def _run_epoch(
    epoch: Epoch, states: Integers, effort: Effort, rows: Integers, spare_bytes: int, meter: Integers
) -> tuple[Integers, int, bool, Integers]:
    """As `sparse_epoch`, in whichever form suits the states. Also return the dense `rows`, for reuse."""
    layout = lay_out(epoch, states, spare_bytes + 8 * len(rows))
    if layout.turns:
        if len(rows) < 2 * layout.size:
            rows = np.empty(ROWS_PER_CELL * layout.size, np.int64)
        states, taken, lost_some = dense_epoch(epoch, states, effort, layout, rows, meter)
    else:
        states, taken, lost_some = sparse_epoch(epoch, states, effort, spare_bytes, meter)
    fits = len(states) * (STATE_BYTES + CHECKPOINT_BYTES_PER_STATE) <= spare_bytes
    return states, taken * fits, lost_some, rows


@step
def _pair_sides(
    core: Core, sides: np.ndarray, forward: Integers, backward: Integers, best: np.record, meter: Integers
) -> None:
    """The forward state must also be within the cuts between the sides. If those are many, all will do."""
    first, end = core.stages[FORWARD, sides[FORWARD].position].segment, sides[BACKWARD].segment
    cut = core.segments[first].room
    if end - first <= max(len(forward), len(backward)):
        cut = UNLIMITED
        for segment in range(first, end):
            cut = min(cut, core.segments[segment].cut)
    gain, left, right = best_pair(forward, last_at_most(forward[:, WEIGHT], cut) + 1, backward, meter)
    if gain > best.gain:
        best.gain, best.extra_move = gain, -1
        sides[FORWARD].best_checkpoint, sides[FORWARD].best_state = sides[FORWARD].checkpoint, left
        sides[BACKWARD].best_checkpoint, sides[BACKWARD].best_state = sides[BACKWARD].checkpoint, right


@step
def _try_one_more_move(core: Core, sides: np.ndarray, states: Integers, best: np.record) -> None:
    """In the last segment. It tries no more stages than there are states, so it costs about an epoch."""
    side, stages = sides[FORWARD], core.stages[FORWARD]
    if stages[side.position].segment == len(core.segments) - 2:
        later = stages[side.position : min(side.position + len(states), len(stages) - 1)]
        gain, state, move = best_with_one_move(states, later, core)
        if gain > best.gain:
            best.gain, best.extra_move, side.best_state = gain, move, state
            side.best_checkpoint, sides[BACKWARD].best_checkpoint = side.checkpoint, 0
