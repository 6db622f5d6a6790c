"""Completing a selection greedily, so that a solve which is stopped still has a good answer.

Floating-point rates only decide the order. Whether an item fits, and whether it earns more, is exact.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.jit import kernel, step

_NOTHING = -1
_NEGLIGIBLE_SHARE = 0.001
_MANY_ITEMS, _FIRST_SHARE, _SAMPLE_SIZE = 10_000, 1 / 8, 1000


def greedy_selection(items: Items, is_binary: bool) -> Integers:
    """The better of two completions: of nothing, and of the most profitable item that the first leaves out.

    By rate alone, small items can crowd out one that is worth more than all of them.
    """
    weights, profits, starts, available = items
    by_rate = complete(items, is_binary, np.empty(0, np.int64))
    left_out = np.where(weights <= np.repeat(available, np.diff(starts)), profits, 0)
    left_out[by_rate] = 0
    if left_out.max(initial=0) <= _NEGLIGIBLE_SHARE * profits[by_rate].sum():
        return by_rate
    around_largest = complete(items, is_binary, np.array([left_out.argmax()]))
    return max(by_rate, around_largest, key=lambda selected: profits[selected].sum())


def complete(items: Items, is_binary: bool, selected: Integers) -> Integers:
    """Improve a feasible selection until no single change does, by falling rate of profit to weight.

    A change adds an item, or in the multiple-choice variant puts it in the place of its period's choice.
    The result is in ascending order.
    """
    weights, profits, starts, _ = items
    selected = selected[profits[selected] > 0]
    if not is_binary:
        return _complete_choices(items, selected)
    # Sorting takes most of the time, so the best rates go first. After them, few items still fit.
    for share in (_FIRST_SHARE, 1) if len(weights) > _MANY_ITEMS else (1,):
        room = np.minimum.accumulate(_slack(items, selected)[::-1])[::-1]
        fits = (weights <= np.repeat(room, np.diff(starts))) & (profits > 0)
        fits[selected] = False
        candidates = np.flatnonzero(fits)
        with np.errstate(divide="ignore"):
            rates = profits[candidates] / weights[candidates]
        is_best = rates >= _quantile(rates, 1 - share)
        selected = _take_by_rate(items, True, selected, candidates[is_best], rates[is_best])
    return selected


def _quantile(values: np.ndarray, share: float) -> float:
    """Roughly, from a sample. NumPy's own fails on infinite values."""
    sample = np.sort(values[:: len(values) // _SAMPLE_SIZE + 1])
    return sample[int(share * len(sample))] if share and len(sample) else 0


def _complete_choices(items: Items, selected: Integers) -> Integers:
    weights, profits, starts, available = items
    held, held_profits = np.full(len(available), _NOTHING), np.ones(len(available), np.int64)
    periods = _periods_of(items, selected)
    held[periods], held_profits[periods] = selected, profits[selected]
    rivals = np.flatnonzero(profits >= np.repeat(held_profits, np.diff(starts)))
    by_weight = rivals[np.lexsort((weights[rivals], _periods_of(items, rivals)))]
    rates = np.zeros(len(weights))
    _rate_upgrades(items, by_weight, rivals.searchsorted(starts), held, rates)
    candidates = rivals[rates[rivals] > 0]
    return _take_by_rate(items, False, held[held != _NOTHING], candidates, rates[candidates])


def _take_by_rate(
    items: Items, is_binary: bool, selected: Integers, candidates: Integers, rates: np.ndarray
) -> Integers:
    # Among equal rates the heaviest goes first, which leaves the light ones to fill the last gaps.
    order = candidates[np.lexsort((-items.weights[candidates], -rates))]
    periods = _periods_of(items, order)
    # A group holds at most one item. So each candidate is its own group in the binary variant.
    groups = np.arange(len(order)) if is_binary else periods
    held = np.full(len(order) if is_binary else len(items.available), _NOTHING)
    if not is_binary:
        held[_periods_of(items, selected)] = selected
    _take_what_fits(items, order, periods, groups, held, _slack_tree(_slack(items, selected)))
    held = held[held != _NOTHING]
    return np.sort(np.append(selected, held)) if is_binary else held


def _periods_of(items: Items, listed: Integers) -> Integers:
    return items.starts.searchsorted(listed, "right") - 1


def _slack(items: Items, selected: Integers) -> Integers:
    used = np.zeros(len(items.available), np.int64)
    np.add.at(used, _periods_of(items, selected), items.weights[selected])
    return items.available - used.cumsum()


@kernel
def _rate_upgrades(
    items: Items, by_weight: Integers, starts: Integers, held: Integers, rates: np.ndarray
) -> None:
    """Give each period the best item that is no heavier than its choice, and a rate to each better one.

    Period t's items are by_weight[starts[t]:starts[t + 1]]. An item's rate is the slope by which it is
    reached on the upper convex hull of itself and the lighter ones. Items that a lighter one dominates get
    none. So no later change frees capacity, and an item that does not fit at its turn never will.
    """
    weights, profits = items.weights, items.profits
    hull = np.empty(len(by_weight), np.int64)
    for period in range(len(held)):
        paid_for = 0 if held[period] == _NOTHING else weights[held[period]]
        held_weight = held_profit = best_profit = corners = 0
        for place in range(starts[period], starts[period + 1]):
            item = by_weight[place]
            if profits[item] <= best_profit:
                continue
            best_profit = profits[item]
            if weights[item] <= paid_for:
                held[period], held_weight, held_profit = item, weights[item], profits[item]
                continue
            while corners > 0:
                corner = hull[corners - 1]
                rates[item] = (profits[item] - profits[corner]) / (weights[item] - weights[corner])
                if rates[item] < rates[corner]:
                    break
                corners -= 1
            if corners == 0:
                rates[item] = (profits[item] - held_profit) / (weights[item] - held_weight)
            hull[corners] = item
            corners += 1


@kernel
def _take_what_fits(
    items: Items, order: Integers, periods: Integers, groups: Integers, held: Integers, tree: Integers
) -> None:
    weights, profits, _, available = items
    last_seen = available.copy()  # Room only shrinks, so this turns most items away without the tree.
    for place, item in enumerate(order):
        rival, extra = held[groups[place]], weights[item]
        if rival != _NOTHING:
            if profits[rival] >= profits[item]:
                continue
            extra -= weights[rival]
        period = periods[place]
        if extra <= last_seen[period]:
            last_seen[period] = _room(tree, period)
        if extra <= last_seen[period]:
            _use(tree, period, extra)
            held[groups[place]] = item


def _slack_tree(slacks: Integers) -> Integers:
    """A segment tree over each period's unused cumulative capacity.

    Node k has the children 2k and 2k + 1. It holds the least slack under it, less the least under its parent.
    """
    leaves = 1 << max(len(slacks) - 1, 0).bit_length()
    tree = np.empty(2 * leaves, np.int64)
    tree[leaves:] = slacks[-1] if len(slacks) else 0
    tree[leaves : leaves + len(slacks)] = slacks
    while leaves > 1:
        children = tree[leaves : 2 * leaves].reshape(-1, 2)
        least = np.minimum(children[:, 0], children[:, 1])
        children -= least[:, None]
        tree[leaves // 2 : leaves] = least
        leaves //= 2
    return tree


@step
def _room(tree: Integers, period: int) -> int:
    """The least slack of this period and all later ones."""
    node = len(tree) // 2 + period
    room = tree[node]
    while node > 1:
        if node % 2 == 0:
            room = min(room, tree[node + 1])
        node //= 2
        room += tree[node]
    return room


@step
def _use(tree: Integers, period: int, weight: int) -> None:
    """Lower the slack of this period and all later ones."""
    node = len(tree) // 2 + period
    tree[node] -= weight
    while node > 1:
        if node % 2 == 0:
            tree[node + 1] -= weight
        least = min(tree[node], tree[node ^ 1])
        tree[node] -= least
        tree[node ^ 1] -= least
        node //= 2
        tree[node] += least
