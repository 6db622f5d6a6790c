"""Sorting one period's items by weight. Most periods are short, and NumPy's sort is slow to compile."""

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import step, uint64

# Ranking compares every pair, but in vectors and with no branch to mispredict.
_MOST_RANKED = 400


@step
def sort_by_weight(listed: Integers, weights: Integers, scratch: Integers) -> None:
    """Sort the listed items in place. `scratch` is at least three times as long as the list."""
    count = len(listed)
    keys = scratch[:count]
    for index in range(uint64(count)):
        keys[index] = weights[uint64(listed[index])]
    if count <= _MOST_RANKED:
        _sort_by_rank(listed, keys, scratch[count : 2 * count], scratch[2 * count : 3 * count])
    else:
        _shell_sort(listed, keys)


@step
def _sort_by_rank(listed: Integers, keys: Integers, unsorted: Integers, places: Integers) -> None:
    """An item's rank is the number of smaller keys. `places` has the next free place for each rank."""
    for index in range(uint64(len(keys))):
        unsorted[index], places[index] = listed[index], index
    for index in range(uint64(len(keys))):
        rank, key = uint64(0), keys[index]
        for other in range(uint64(len(keys))):
            rank += uint64(keys[other] < key)
        listed[uint64(places[rank])] = unsorted[index]
        places[rank] += 1


@step
def _shell_sort(listed: Integers, keys: Integers) -> None:
    stride = len(keys)
    while stride > 1:
        stride = stride * 4 // 9 | 1
        for unsorted in range(stride, len(keys)):
            key, item, place = keys[unsorted], listed[unsorted], unsorted
            while place >= stride and keys[uint64(place - stride)] > key:
                keys[place], listed[place] = keys[uint64(place - stride)], listed[uint64(place - stride)]
                place -= stride
            keys[place], listed[place] = key, item
