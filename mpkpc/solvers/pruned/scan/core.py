"""The core: the moves still in question, in the order of their stages, with what bounds a state at each.

A state's weight and profit are differences from the base. A cut is a capacity constraint that can bind, and a
segment is the run of stages between two cuts. Stages are decided from both ends:

- A FORWARD state has decided the first stages. Its weight is what their moves add.
- A BACKWARD state has decided the last stages. Its weight is minus the most that the other stages may add.

So lighter is better on both sides, and two states fit together if their weights add up to at most 0.
"""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import choose, int64, kernel, record_type, step, uint64
from mpkpc.solvers.jit.wide import wide
from mpkpc.solvers.pruned.exact import Amount, Rate, halves, is_under, joined, surplus, worth
from mpkpc.solvers.pruned.relaxation import Moves
from mpkpc.solvers.pruned.relaxation.prices import price_of
from mpkpc.solvers.pruned.scan.ordering import order_stages
from mpkpc.solvers.pruned.scan.states import UNLIMITED
from mpkpc.solvers.pruned.units import common_factor

FORWARD, BACKWARD = 0, 1

# Row k of a side describes the point just before its k-th stage is decided. A last row describes the end.
STAGE = record_type(
    "first_move",
    "end_move",
    "cheapest_move",  # it has the least loss
    "segment",
    "limit",  # no heavier state can be completed
    "floor",  # a state this light can be completed in every way
    "fill_profit",  # this rate is the most that a unit of weight under the slack can still earn
    "fill_weight",
    "shed_profit",  # this rate is the least that a unit over the slack must still cost
    "shed_weight",
)
SEGMENT = record_type(
    "first_stage",
    "period",  # of its first stage
    "cut",  # the most that all moves up to its end may add
    "room",  # the least of its own and the later cuts
)
# What lies ahead of one side in one segment.
OUTLOOK = record_type(
    "price_profit",
    "price_weight",
    "slack",  # the weight of a state that exactly meets the cut ahead of it
    "future_high",  # the amount that the segments beyond that cut can gain if it is met exactly
    "future_low",
)
# The extremes over one stage's moves: of their weights, and of the rates at which they add and drop weight.
_REACH = record_type(
    "cheapest_move", "lightest", "heaviest", "fill_profit", "fill_weight", "shed_profit", "shed_weight"
)
_BYTES_PER_MOVE = 72
_BYTES_PER_STAGE = 2 * (STAGE.itemsize + OUTLOOK.itemsize) + SEGMENT.itemsize + _REACH.itemsize + 40


class Core(NamedTuple):
    stages: np.ndarray
    outlooks: np.ndarray
    """Both have a row for each side."""
    segments: np.ndarray
    """The last one stands for the end, and has no stages."""
    weights: Integers
    profits: Integers
    mean_move: float
    """The mean magnitude of a move's weight."""


def prices_of(core: Core) -> Integers:
    """A row per segment, and a last one of 0."""
    outlooks = core.outlooks[FORWARD]
    return np.column_stack([outlooks["price_profit"], outlooks["price_weight"]])


@step
def core_bytes(moves: Moves) -> int:
    return len(moves.labels) * _BYTES_PER_MOVE + len(moves.stage_periods) * _BYTES_PER_STAGE


@step
def gap_rounded_down(core: Core) -> Amount:
    """The future is a sum of at most one term per segment, each rounded up by less than a unit."""
    first = core.outlooks[FORWARD, 0]
    gap = worth(Rate(first.price_profit, first.price_weight), first.slack)
    return gap + joined(first.future_high, first.future_low) - wide(len(core.segments))


@kernel
def build_core(moves: Moves, prices: Integers, slack: Integers) -> Core:
    """No move may have a negative loss at these prices."""
    count = len(moves.stage_periods)
    reaches, segments = np.empty(count, _REACH), np.empty(count + 1, SEGMENT)
    mean_move = _measure_reaches(moves, prices, reaches) / max(len(moves.weights), 1)
    segments = segments[_cut_into_segments(moves, reaches, prices, slack, segments) :]
    order = order_stages(reaches, segments, prices)

    stages, outlooks = np.empty((2, count + 1), STAGE), np.empty((2, len(segments)), OUTLOOK)
    for side in range(2):
        _look_ahead(segments, prices, side, outlooks[side])
        _describe_stages(moves.starts, reaches, order, segments, outlooks[side], side, stages[side])
    return Core(stages, outlooks, segments, moves.weights, moves.profits, mean_move)


@step
def _measure_reaches(moves: Moves, prices: Integers, reaches: np.ndarray) -> float:
    """Fill in `reaches`, and return the total magnitude of the moves' weights."""
    total = 0.0
    for stage in range(uint64(len(reaches))):
        reach, price = reaches[stage], price_of(prices, moves.stage_periods[stage])
        cheapest, lightest, heaviest = uint64(moves.starts[stage]), 0, 0
        fill, shed = Rate(int64(0), int64(1)), Rate(int64(1), int64(0))
        for move in range(cheapest, uint64(moves.starts[stage + uint64(1)])):
            weight, profit = moves.weights[move], moves.profits[move]
            is_cheaper = (
                surplus(price, weight - moves.weights[cheapest], profit - moves.profits[cheapest]) > 0
            )
            cheapest = uint64(choose(is_cheaper, move, cheapest))
            lightest, heaviest, total = min(lightest, weight), max(heaviest, weight), total + abs(weight)
            fill = _either((weight > 0) & (surplus(fill, weight, profit) > 0), Rate(profit, weight), fill)
            shed = _either((weight < 0) & (surplus(shed, weight, profit) > 0), Rate(-profit, -weight), shed)
        reach.cheapest_move, reach.lightest, reach.heaviest = cheapest, lightest, heaviest
        reach.fill_profit, reach.fill_weight = fill
        reach.shed_profit, reach.shed_weight = shed
    return total


@step
def _either(condition: bool, rate: Rate, other: Rate) -> Rate:
    return Rate(choose(condition, rate.profit, other.profit), choose(condition, rate.weight, other.weight))


@step
def _cut_into_segments(
    moves: Moves, reaches: np.ndarray, prices: Integers, slack: Integers, segments: np.ndarray
) -> int:
    """Keep a constraint where the price falls, or if moves can break it and no later one implies it.

    Fill `segments` from its end, and return the first row used.
    """
    first = count = len(reaches)
    unit, heaviest = common_factor(moves.weights), 0
    for stage in range(count):
        heaviest += reaches[stage].heaviest
    latest = segments[count]
    latest.first_stage, latest.period = count, len(slack)
    latest.cut = latest.room = limit = UNLIMITED
    for stage in range(count - 1, -1, -1):
        period, cut = moves.stage_periods[stage], UNLIMITED
        for between in range(uint64(period), uint64(latest.period)):
            cut = min(cut, slack[between])
        if (
            first == count
            or cut < min(heaviest, limit)
            or is_under(price_of(prices, latest.period), price_of(prices, period))
        ):
            cut -= cut % unit if unit > 1 else 0  # no sum of moves can use the remainder
            first, room, limit = first - 1, min(latest.room, cut), min(limit, cut)
            latest = segments[first]
            latest.cut, latest.room = cut, room
        latest.first_stage, latest.period = stage, period
        heaviest, limit = heaviest - reaches[stage].heaviest, limit - reaches[stage].lightest
    return first


@step
def _look_ahead(segments: np.ndarray, prices: Integers, side: int, outlooks: np.ndarray) -> None:
    """Fill one side's outlooks from its far end. The last one is that of a side that has no stage left."""
    count, end = len(segments) - 1, outlooks[-1]
    end.price_profit, end.price_weight, end.slack, end.future_high, end.future_low = 0, 1, 0, 0, 0
    future, slack, price = wide(0), 0, Rate(int64(0), int64(1))
    for turn in range(count):
        number = count - 1 - turn if side == FORWARD else turn
        outlook = outlooks[number]
        outlook.slack = segments[number].cut if side == FORWARD else -segments[number - 1].cut * (number > 0)
        # The future moves from the last cut to this one at the price of the segment between them.
        future, slack = future + worth(price, slack - outlook.slack), outlook.slack
        outlook.future_high, outlook.future_low = halves(future)
        price = price_of(prices, segments[number].period)
        outlook.price_profit, outlook.price_weight = price


@step
def _describe_stages(
    starts: Integers,
    reaches: np.ndarray,
    order: Integers,
    segments: np.ndarray,
    outlooks: np.ndarray,
    side: int,
    rows: np.ndarray,
) -> None:
    """Fill one side's rows from its far end, since each row sums up the stages that come after it."""
    position, count, row = len(order), len(segments) - 1, rows[-1]
    row.first_move = row.end_move = row.cheapest_move = row.fill_profit = row.shed_profit = 0
    row.segment, row.fill_weight, row.shed_weight = count, 1, 1
    row.limit = row.floor = UNLIMITED if side == FORWARD else 0
    for turn in range(count):
        number = count - 1 - turn if side == FORWARD else turn
        cut, first, end = segments[number].cut, segments[number].first_stage, segments[number + 1].first_stage
        beyond = outlooks[row.segment]
        fill, shed = Rate(int64(0), int64(1)), Rate(int64(1), int64(0))
        if side == FORWARD:  # a spare unit can go on to the next segment
            fill = Rate(beyond.price_profit, beyond.price_weight)
            row.limit, row.floor = min(row.limit, cut), min(row.floor, cut)
        elif number:  # the segment before can give up a unit
            shed = Rate(beyond.price_profit, beyond.price_weight)

        limit, floor = row.limit, row.floor
        for index in range(end - first):
            stage = uint64(order[end - 1 - index if side == FORWARD else first + index])
            position -= 1
            reach, row = reaches[stage], rows[uint64(position)]
            own_fill = Rate(reach.fill_profit, reach.fill_weight)
            own_shed = Rate(reach.shed_profit, reach.shed_weight)
            fill = _either(is_under(fill, own_fill), own_fill, fill)
            shed = _either(is_under(own_shed, shed), own_shed, shed)
            limit, floor = limit - reach.lightest, floor - reach.heaviest
            row.first_move, row.end_move = starts[stage], starts[stage + uint64(1)]
            row.cheapest_move, row.segment, row.limit, row.floor = reach.cheapest_move, number, limit, floor
            row.fill_profit, row.fill_weight = fill
            row.shed_profit, row.shed_weight = shed
        if side == BACKWARD:
            row.floor = max(row.floor, -cut)
