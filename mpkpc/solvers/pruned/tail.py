"""What the last segments must lose whatever comes before them, found by a short DP from the end.

Without it, a sweep would carry that much allowance through the whole horizon, only to fail at the very end.
"""

import numpy as np

from mpkpc.solvers.jit import kernel
from mpkpc.solvers.pruned.core import Core
from mpkpc.solvers.pruned.states import (
    MOST_MOVES_TO_EXTEND,
    WEIGHT,
    WORK_PER_MERGED_STATE,
    Gate,
    best_worth,
    extend,
)

_WORK_PER_MOVE = 50


@kernel
def raise_tail_losses(core: Core, most: float, work: int) -> None:
    """Raise each stage's `tail_loss`, up to `most`, as far as about `work` can prove.

    A state here is a choice for all later stages: its gain, and the most that the earlier ones may weigh,
    negated so that lighter is better.
    """
    stages = core.stages
    states = np.zeros((1, 3), np.int64)
    states[0, WEIGHT] = -stages[-1].limit
    proven = 0.0
    for position in range(len(stages) - 2, -1, -1):
        stage = stages[position]
        stage.tail_loss = proven = max(stage.tail_loss, proven)
        if work <= 0 or proven >= most:
            continue
        first = stage.first_move
        end = stage.end_move if stage.least_loss <= most else first
        work -= (_WORK_PER_MOVE + 2 * WORK_PER_MERGED_STATE * len(states)) * (end - first)
        if work <= 0 or end - first > MOST_MOVES_TO_EXTEND:
            work = 0
            continue
        bound = stage.future + stage.price * stage.slack
        # The gate's limit never binds; its floor merges the states that the stage's limit makes alike.
        gate = Gate(2**62, -stage.limit, 0, stage.price, stage.price, bound - most)
        states = extend(states, core.weights[first:end], core.profits[first:end], np.int64(0), gate)
        while len(states) > 1 and states[1, WEIGHT] <= gate.floor:
            states = states[1:]
        if len(states):
            states[0, WEIGHT] = max(states[0, WEIGHT], gate.floor)
        if stage.opens_segment:
            proven = max(proven, min(bound - best_worth(states, stage.price, np.int64(0)), most))
            work -= len(states)
