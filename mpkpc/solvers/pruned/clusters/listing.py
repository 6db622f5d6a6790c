"""The exact search along a diagram's paths: a list of undominated states, item by item."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.clusters.diagram import Charge, Diagram
from mpkpc.solvers.pruned.clusters.pricing import Knapsack, Pricing

# The rows of the states. LEFT is how many more items to take from this cluster, and LINK is in the trail.
_NODE, _LEFT, _WEIGHT, _PROFIT, _VALUE, _LINK = range(6)
_STATE_BYTES = 400


class _Trail:
    """Which items the states have taken. A link stands for an item and the link before it, and 0 for none."""

    def __init__(self) -> None:
        self._steps: list[tuple[int, int, Integers]] = []
        self.links = 1

    def extend(self, item: int, earlier: Integers) -> Integers:
        self._steps.append((self.links, item, earlier.copy()))
        self.links += len(earlier)
        return np.arange(self.links - len(earlier), self.links)

    def items(self, link: int) -> Integers:
        found = []
        for first_link, item, earlier in reversed(self._steps):
            if link >= first_link:
                found.append(item)
                link = earlier[link - first_link]
        return np.array(sorted(found), np.int64)


def best_selection(
    knapsack: Knapsack, diagram: Diagram, pricing: Pricing, after: list[Integers], target: int, charge: Charge
) -> Integers:
    """A selection that fits. It is the best along the diagram's paths if any of those earns `target`."""
    weights, profits, capacity, _ = knapsack
    states, trail, needed = np.zeros((6, 1), np.int64), _Trail(), pricing.needed(target)
    for layer, items, best, rest in zip(diagram, pricing.ranked, pricing.best, after, strict=True):
        charge(pairs := states.shape[1] * len(layer.tails), pairs)
        parents, edges = np.nonzero(states[_NODE, :, None] == layer.tails)
        charge(0, _STATE_BYTES * len(parents))
        states = states.take(parents, axis=1)
        states[_NODE], states[_LEFT] = layer.heads[edges], layer.counts[edges]
        for rank, item in enumerate(items.tolist()):
            if not (left := states[_LEFT]).any():
                break
            charge(50_000 + 100 * len(left), 2 * _STATE_BYTES * len(left) + 8 * trail.links)
            lacking = needed - rest[states[_NODE]] - states[_VALUE]
            can_take = (left > 0) & (best[rank + left] - best[rank] >= lacking)
            can_take &= states[_WEIGHT] <= capacity - weights[item]
            can_skip = rank + left < len(items)
            can_skip &= best.take(rank + 1 + left, mode="clip") - best[rank + 1] >= lacking
            skipping, taking = states.compress(can_skip, axis=1), states.compress(can_take, axis=1)
            taking[_LEFT:_LINK] += [[-1], [weights[item]], [profits[item]], [best[rank + 1] - best[rank]]]
            taking[_LINK] = trail.extend(item, taking[_LINK])
            states = np.concatenate([skipping, taking], axis=1)
            if skipping.size and taking.size:
                states = states.take(_undominated(states), axis=1)
    return trail.items(states[_LINK, states[_PROFIT].argmax()] if states.size else 0)


def _undominated(states: Integers) -> Integers:
    """The states that earn more than every lighter one with the same node and count left."""
    groups = states[_NODE] * (states[_LEFT].max() + 1) + states[_LEFT]
    by_weight = np.lexsort((-states[_PROFIT], states[_WEIGHT], groups))
    ranks = np.lexsort((-np.arange(len(groups)), states[_PROFIT, by_weight], groups[by_weight])).argsort()
    return by_weight[ranks == np.maximum.accumulate(ranks)]
