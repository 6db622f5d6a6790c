"""An epoch: as many stages as one word of history can record, and the tests that states face after each."""

from typing import NamedTuple

import numpy as np

from mpkpc.solvers.jit import step
from mpkpc.solvers.pruned.core import Core
from mpkpc.solvers.pruned.relaxation import loss
from mpkpc.solvers.pruned.states import Gate

HISTORY_BITS = 32

STEP = np.dtype(
    [
        ("stage", np.int64),
        ("next_stage", np.int64),  # the stages between lose more than any state can afford
        ("shift", np.int64),  # where in the history this stage's move goes
        ("limit", np.int64),  # the least of the limits up to next_stage
    ]
)


class Effort(NamedTuple):
    """How far a sweep is narrowed. One that drops a hopeful state for it proves nothing."""

    band: int
    """The furthest that a state's weight may be from the base's."""
    beam: int
    """The most states that a sparse list keeps."""


@step
def gate_after(core: Core, planned: np.void, goal: float) -> Gate:
    stage = core.stages[planned["next_stage"]]
    needed = goal - stage.future + stage.tail_loss
    return Gate(planned["limit"], stage.floor, stage.slack, stage.fill_rate, stage.shed_rate, needed)


@step
def is_affordable(stage: np.void, weight: int, profit: int, allowance: float) -> bool:
    return loss(stage["price"], weight, profit) + stage["tail_loss"] <= allowance


@step
def is_skipped(stage: np.void, allowance: float) -> bool:
    return stage["least_loss"] + stage["tail_loss"] > allowance


@step
def history_bits(stage: np.void) -> int:
    bits = 1
    while (stage["end_move"] - stage["first_move"]) >> bits:
        bits += 1
    return bits


@step
def recorded_move(stage: np.void, history: int, shift: int) -> int:
    """The move that `history` records for this stage, or -1 for the base."""
    number = history >> shift & ((1 << history_bits(stage)) - 1)
    return stage["first_move"] + number - 1 if number else -1


@step
def plan_epoch(core: Core, position: int, allowance: float, plan: np.ndarray, shifts: np.ndarray) -> int:
    """Plan the steps from stage `position` on, and return their number. A skipped stage's shift is -1."""
    end = len(core.stages) - 1
    steps = shift = 0
    while position < end:
        bits = history_bits(core.stages[position])
        if shift + bits > HISTORY_BITS:
            break
        following = position + 1
        limit = core.stages[following].limit
        while following < end and is_skipped(core.stages[following], allowance):
            shifts[following] = -1
            following += 1
            limit = min(limit, core.stages[following].limit)
        planned = plan[steps]
        planned["stage"], planned["next_stage"], planned["shift"], planned["limit"] = (
            position,
            following,
            shift,
            limit,
        )
        shifts[position] = shift
        position, shift, steps = following, shift + bits, steps + 1
    return steps
