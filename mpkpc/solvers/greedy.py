"""Completing a selection greedily, so that a solve which is stopped still has a good answer.

Floating-point rates only decide the order. Whether an item fits, and whether it earns more, is exact.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.jit import kernel, step

_NOTHING = -1
_NEGLIGIBLE_SHARE = 0.001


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
    weights, profits, starts, available = items
    periods = np.repeat(np.arange(len(available)), np.diff(starts))
    # A group holds at most one item. So each item is its own group in the binary variant.
    groups = np.arange(len(weights)) if is_binary else periods
    held = np.full(len(weights) if is_binary else len(available), _NOTHING)
    selected = selected[profits[selected] > 0]
    held[groups[selected]] = selected

    if is_binary:
        candidates = np.flatnonzero((held == _NOTHING) & (profits > 0))
        with np.errstate(divide="ignore"):
            rates = profits[candidates] / weights[candidates]
    else:
        by_weight, all_rates = np.lexsort((weights, periods)), np.zeros(len(weights))
        _rate_upgrades(items, by_weight, held, all_rates)
        candidates = np.flatnonzero(all_rates)
        rates = all_rates[candidates]

    selected = held[held != _NOTHING]
    used = np.zeros(len(available), np.int64)
    np.add.at(used, periods[selected], weights[selected])
    # Among equal rates the heaviest goes first, which leaves the light ones to fill the last gaps.
    order = candidates[np.lexsort((-weights[candidates], -rates))]
    _take_what_fits(items, order, periods, groups, held, _slack_tree(available - used.cumsum()))
    return held[held != _NOTHING]


@kernel
def _rate_upgrades(items: Items, by_weight: Integers, held: Integers, rates: np.ndarray) -> None:
    """Give each period the best item that is no heavier than its choice, and a rate to each better one.

    That rate is the slope by which the item is reached on the upper convex hull of itself and the lighter
    ones. Items that a lighter one dominates get none. So no later change frees capacity, and an item that
    does not fit at its turn never will.
    """
    weights, profits, starts, _ = items
    hull = np.empty(len(weights), np.int64)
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
    for item in order:
        rival, extra = held[groups[item]], weights[item]
        if rival != _NOTHING:
            if profits[rival] >= profits[item]:
                continue
            extra -= weights[rival]
        period = periods[item]
        if extra <= last_seen[period]:
            last_seen[period] = _room(tree, period)
        if extra <= last_seen[period]:
            _use(tree, period, extra)
            held[groups[item]] = item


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
