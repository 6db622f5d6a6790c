"""An epoch on lists of undominated states. Its cost does not depend on how large the weights are."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import step
from mpkpc.solvers.pruned.exact import Rate, surplus
from mpkpc.solvers.pruned.scan.epoch import Effort, Epoch, gate_after, is_affordable, price_at
from mpkpc.solvers.pruned.scan.states import HISTORY, PROFIT, STATE_BYTES, STOPPED, WEIGHT, merge, must_stop


@step
def sparse_epoch(
    epoch: Epoch, states: Integers, effort: Effort, free_bytes: int, meter: Integers
) -> tuple[Integers, int, bool]:
    """Return the states after the epoch, the turns taken (0 if stopped), and whether `effort` narrowed them.

    The epoch ends early once the list has grown much: the other side or a dense window may then do better.
    """
    enough = epoch.tuning.growth_per_epoch * len(states) + epoch.tuning.free_growth
    # Three buffers take turns as the stage's input, the merge so far, and the merge being written.
    source_buffer = kept_buffer = out_buffer = states[:0]
    narrowed, taken = False, 0
    while taken < len(epoch.turns) and 0 < len(states) <= enough:
        turn = epoch.turns[taken]
        stage, gate = epoch.stages[turn.stage], gate_after(epoch, turn)
        kept, merges = states, 0
        for move in range(stage.first_move, stage.end_move):
            weight, profit = epoch.weights[move], epoch.profits[move]
            # One merge always runs, because it also applies the gate.
            is_last_chance = merges == 0 and move + 1 == stage.end_move
            if not (is_last_chance or is_affordable(epoch, stage, move)):
                continue
            size = len(kept) + len(states)
            if size > len(out_buffer):
                size += size // 4 + 2 * epoch.tuning.free_growth
                if (size + len(source_buffer) + len(kept_buffer)) * STATE_BYTES > free_bytes:
                    return states, 0, narrowed
                out_buffer = states[:0]  # free the old buffer first
                out_buffer = np.empty((size, 3), np.int64)
            mark = (move - stage.first_move + 1) << turn.shift
            merged = merge(kept, states, weight, profit, mark, gate, out_buffer, meter)
            if merged == STOPPED:
                return states, 0, narrowed
            kept = out_buffer[: _narrow(out_buffer, merged, effort, price_at(epoch, stage), meter)]
            narrowed |= len(kept) < merged
            kept_buffer, out_buffer, merges = out_buffer, kept_buffer, merges + 1
        states, source_buffer, kept_buffer, taken = kept, kept_buffer, source_buffer, taken + 1
        if len(out_buffer) < len(kept_buffer):  # stages of one move need only two of the buffers
            out_buffer, kept_buffer = kept_buffer, out_buffer
    return states, taken, narrowed


@step
def _narrow(states: Integers, end: int, effort: Effort, price: Rate, meter: Integers) -> int:
    """Of states[:end], keep those in the band and, if they overfill the beam, the better of every two."""
    first = 0
    while first < end and states[first, WEIGHT] < -effort.band:
        first += 1
    while first < end and states[end - 1, WEIGHT] > effort.band:
        end -= 1
    if first == 0 and end <= effort.beam:
        return end
    count = 0
    # Neighbours pair off. Ties go left and right in turn, or the list would creep to one side.
    group = 2 if end - first > effort.beam else 1
    for left in range(first, end, group):
        right = min(left + group, end) - 1
        advantage = surplus(
            price, states[right, WEIGHT] - states[left, WEIGHT], states[right, PROFIT] - states[left, PROFIT]
        )
        best = left + (right - left) * ((advantage > 0) | ((advantage == 0) & (count & 1)))
        states[count, WEIGHT], states[count, PROFIT] = states[best, WEIGHT], states[best, PROFIT]
        states[count, HISTORY] = states[best, HISTORY]
        count += 1
        if must_stop(count, meter):
            break
    return count
