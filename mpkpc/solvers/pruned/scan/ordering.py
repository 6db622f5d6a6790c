"""The order of the stages inside a segment. Any order is correct, so floats and a rough sort will do."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import clear, inlined_step, int64, step, uint64

_SHORTEST_SORTED = 8
# A key's bucket is its exponent and the first two bits of its mantissa, down to 2^-32 of the largest key.
_DROPPED_BITS, _BUCKETS = 50, 128
_TIE = 2.0**-40


@inlined_step
def order_stages(reaches: np.ndarray, segments: np.ndarray, prices: Integers) -> Integers:
    order, keys = np.empty(len(reaches), np.int64), np.empty(len(reaches), np.int64)
    starts = np.empty(2 * _BUCKETS + 1, np.int64)
    for stage in range(len(order)):
        order[stage] = stage
    for segment in range(len(segments) - 1):
        first, end = segments[segment].first_stage, segments[segment + 1].first_stage
        if end - first >= _SHORTEST_SORTED:
            price = prices[segments[segment].period, 0] / prices[segments[segment].period, 1]
            all_tie = _choose_buckets(reaches[first:end], price, keys[first:end])
            _sort(keys[first:end], starts, first, order[first:end])
            if all_tie:
                _balance(reaches, order[first:end], keys[first:end])
    return order


@step
def _choose_buckets(reaches: np.ndarray, price: float, buckets: Integers) -> bool:
    """Rates nearest the price go first, so that the stages left bound ever better. Say if all rates tie.

    Then light moves go first, and the stages that mostly add weight get buckets of their own.
    """
    furthest = widest = 0.0
    for stage in range(uint64(len(reaches))):
        reach = reaches[stage]
        fill, shed = reach.fill_profit / reach.fill_weight, reach.shed_profit / reach.shed_weight
        distance = abs(min(price - fill, shed - price))
        furthest, widest = max(furthest, distance), max(widest, np.float64(reach.heaviest - reach.lightest))
        buckets[stage] = _leading_bits(distance)
    all_tie = furthest <= _TIE * price
    lowest = _leading_bits(widest if all_tie else furthest) - _BUCKETS + 1
    for stage in range(uint64(len(reaches))):
        reach = reaches[stage]
        key = _leading_bits(np.float64(reach.heaviest - reach.lightest)) if all_tie else buckets[stage]
        adds = all_tie & (reach.heaviest > -reach.lightest)
        buckets[stage] = min(max(key - lowest, 0), _BUCKETS - 1) + _BUCKETS * adds
    return all_tie


@step
def _sort(buckets: Integers, starts: Integers, first: int, order: Integers) -> None:
    """A counting sort of the stages from `first` on."""
    clear(starts)
    highest = 0
    for bucket in buckets:
        starts[uint64(bucket + 1)] += 1
        highest = max(highest, bucket)
    for bucket in range(uint64(highest)):
        starts[bucket + uint64(1)] += starts[bucket]
    # The base takes the later of equal items. Visiting both ends in turn makes taking and dropping alternate.
    for turn in range(len(order)):
        index = _from_both_ends(turn, len(order))
        bucket = uint64(buckets[uint64(index)])
        order[uint64(starts[bucket])] = first + index
        starts[bucket] += 1


@step
def _balance(reaches: np.ndarray, order: Integers, scratch: Integers) -> None:
    """If all rates tie, only an exact fill is left to find.

    That is likeliest among light moves that balance each other, so those go to both ends, where the two
    sides start. `order` has first the stages that mostly drop weight, and then those that add it.
    """
    count, first_adding = len(order), 0
    for stage in order:
        first_adding += reaches[stage].heaviest <= -reaches[stage].lightest
    dropping, adding, balance = 0, first_adding, 0
    for turn in range(count):
        adds = int64(adding < count and (balance <= 0 or dropping == first_adding))
        stage = scratch[_from_both_ends(turn, count)] = order[adding if adds else dropping]
        adding, dropping = adding + adds, dropping + 1 - adds
        balance += reaches[stage].heaviest + reaches[stage].lightest
    for index in range(count):
        order[index] = scratch[index]


@step
def _leading_bits(key: float) -> int:
    return int64(np.float64(key).view(np.int64)) >> _DROPPED_BITS


@step
def _from_both_ends(turn: int, count: int) -> int:
    """0, count - 1, 1, count - 2 and so on."""
    return count - 1 - (turn >> 1) if turn & 1 else turn >> 1
