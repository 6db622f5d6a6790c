"""An epoch: as many stages as one word of history can record, and the gate that states face after each."""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import record_type, step, uint64
from mpkpc.solvers.jit.wide import wide
from mpkpc.solvers.pruned.exact import Amount, Rate, joined, least_surplus, surplus
from mpkpc.solvers.pruned.scan.states import UNLIMITED, Gate
from mpkpc.solvers.pruned.tuning import ScanTuning

HISTORY_BITS = 32

# One stage that an epoch decides.
TURN = record_type(
    "stage",
    "next_stage",  # the stages between lose more than any state can afford
    "shift",  # where in the history this stage's move goes
    "limit",  # the least of the limits up to next_stage
)


class Effort(NamedTuple):
    """How a scan is narrowed. One that drops a hopeful state for it proves nothing."""

    band: int = UNLIMITED
    """The furthest that a state's weight may be from the base's."""
    beam: int = UNLIMITED
    """The most states that a sparse list keeps."""
    longest: int = UNLIMITED
    """The scan gives up when a list is longer."""


class Epoch(NamedTuple):
    stages: np.ndarray
    outlooks: np.ndarray
    """One side's rows of the core's."""
    turns: np.ndarray
    weights: Integers
    profits: Integers
    goal: Amount
    """The gain that a state's bound must reach."""
    allowance: Amount
    """The most that the best state can still afford to lose."""
    tuning: ScanTuning


@step
def price_at(epoch: Epoch, stage: np.record) -> Rate:
    outlook = epoch.outlooks[stage.segment]
    return Rate(outlook.price_profit, outlook.price_weight)


@step
def gate_after(epoch: Epoch, turn: np.record) -> Gate:
    return gate_before(epoch.stages[turn.next_stage], epoch.outlooks, turn.limit, epoch.goal)


@step
def gate_before(stage: np.record, outlooks: np.ndarray, limit: int, goal: Amount) -> Gate:
    outlook = outlooks[stage.segment]
    needed = goal - joined(outlook.future_high, outlook.future_low)
    fill, shed = Rate(stage.fill_profit, stage.fill_weight), Rate(stage.shed_profit, stage.shed_weight)
    least_filling, least_shedding = least_surplus(fill, needed), least_surplus(shed, needed)
    return Gate(limit, stage.floor, outlook.slack, fill, shed, least_filling, least_shedding)


@step
def is_affordable(epoch: Epoch, stage: np.record, move: int) -> bool:
    price, weight, profit = price_at(epoch, stage), epoch.weights[uint64(move)], epoch.profits[uint64(move)]
    return surplus(price, weight, profit) >= least_surplus(price, wide(0) - epoch.allowance)


@step
def history_bits(stage: np.record) -> int:
    bits = 1
    while (stage.end_move - stage.first_move) >> bits:
        bits += 1
    return bits


@step
def schedule_turns(epoch: Epoch, position: int, end: int, shifts: Integers) -> int:
    """Fill the turns from the stages position:end, and return their number. A skipped stage's shift is -1."""
    stages, count, shift = epoch.stages, 0, 0
    while position < end:
        bits = history_bits(stages[position])
        if count and shift + bits > epoch.tuning.epoch_bits:
            break
        following = position + 1
        limit = stages[following].limit
        while following < end and not is_affordable(
            epoch, stages[following], stages[following].cheapest_move
        ):
            shifts[following] = -1
            following += 1
            limit = min(limit, stages[following].limit)
        turn = epoch.turns[count]
        turn.stage, turn.next_stage, turn.shift, turn.limit = position, following, shift, limit
        shifts[position] = shift
        position, shift, count = following, shift + bits, count + 1
    return count
