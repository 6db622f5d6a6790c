"""A layered graph with a layer per cluster. A path through it says how many items to take from each.

Paths of nearly equal weight share a node. Which paths do so affects only how tight the bounds are.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.clusters.pricing import LARGEST_SUM, Knapsack, Pricing, running_sums

_NO_PATH = -4 * LARGEST_SUM
_CELLS_PER_KEY = 4

Charge = Callable[[int, int], None]
"""Takes the work and the bytes of the next step, and raises TooLargeError if they are too much."""


class Layer(NamedTuple):
    """Edge e takes counts[e] items, from node tails[e] to node heads[e] of the `width` next ones."""

    tails: Integers
    heads: Integers
    counts: Integers
    width: int


Diagram = list[Layer]


def build(knapsack: Knapsack, pricings: list[Pricing], target: int, grain: int, charge: Charge) -> Diagram:
    """A diagram with the counts of every selection that fits and earns `target`.

    Paths whose weights differ by less than `grain` may share a node.
    """
    weights, _, capacity, clusters = knapsack
    diagram: Diagram = []
    # By node: the least and a typical weight of the paths to it, and their most value at each pricing.
    lightest, typical, *values = np.zeros((2 + len(pricings), 1), np.int64)
    for depth, cluster in enumerate(clusters):
        least = running_sums(np.sort(weights[cluster]))
        cells = len(lightest) * len(least)
        charge(3 * cells, 2 * cells + size(diagram))
        is_open = least <= capacity - lightest[:, None]
        for pricing, value in zip(pricings, values, strict=True):
            rest = sum(best.max() for best in pricing.best[depth + 1 :])
            is_open &= pricing.best[depth] >= pricing.needed(target) - rest - value[:, None]
        edges = int(np.count_nonzero(is_open))
        charge(100 * edges, cells + 100 * edges + size(diagram))
        tails, counts = is_open.nonzero()
        reached = typical[tails] + counts * (least[-1] // len(cluster))
        heads = _ranks(reached // grain)
        layer = Layer(tails, heads, counts, int(heads.max(initial=-1)) + 1)
        diagram.append(Layer._make([*np.array(layer[:3], np.int32), layer.width]))
        lightest, typical = -_step(layer, -lightest, -least), _most(heads, reached, layer.width)
        values = [_step(layer, value, p.best[depth]) for p, value in zip(pricings, values, strict=True)]
    return diagram


def _ranks(keys: Integers) -> Integers:
    """Each key's place among the distinct ones. If they lie close, a table is quicker than sorting."""
    if not len(keys) or keys.max() > _CELLS_PER_KEY * len(keys):
        return np.unique(keys, return_inverse=True)[1]
    return (np.bincount(keys) > 0).cumsum()[keys] - 1


def size(diagram: Diagram) -> int:
    return sum(12 * len(layer.tails) + 8 * layer.width for layer in diagram)


def values_before(diagram: Diagram, pricing: Pricing) -> list[Integers]:
    """By depth and node: the most value of a path to it."""
    values = [np.zeros(1, np.int64)]
    for layer, best in zip(diagram, pricing.best, strict=True):
        values.append(_step(layer, values[-1], best))
    return values


def best_counts(diagram: Diagram, pricing: Pricing, before: list[Integers], ends: Integers) -> list[Integers]:
    """By cluster and end: the count on a path of most value to that end."""
    counts, nodes = [], ends
    for depth, layer in reversed(list(enumerate(diagram))):
        reached = before[depth][layer.tails] + pricing.best[depth][layer.counts]
        best = np.flatnonzero(reached == before[depth + 1][layer.heads])
        edges = _most(layer.heads[best], best, layer.width)[nodes]
        counts.append(layer.counts[edges])
        nodes = layer.tails[edges]
    return counts[::-1]


def narrowed(
    diagram: Diagram, pricing: Pricing, before: list[Integers], ends: Integers, target: int
) -> tuple[Diagram, list[Integers]]:
    """The edges on paths to `ends` that may earn `target`, and by layer and head the most value after it."""
    layers, after = [], [_most(ends, np.zeros_like(ends), diagram[-1].width)]
    for depth, (tails, heads, counts, width) in reversed(list(enumerate(diagram))):
        onward = pricing.best[depth][counts] + after[-1][heads]
        kept = np.flatnonzero(before[depth][tails] + onward >= pricing.needed(target))
        layers.append(Layer(tails[kept], heads[kept], counts[kept], width))
        after.append(_most(tails[kept], onward[kept], len(before[depth])))
    return layers[::-1], after[-2::-1]


def _step(layer: Layer, before: Integers, best: Integers) -> Integers:
    return _most(layer.heads, before[layer.tails] + best[layer.counts], layer.width)


def _most(nodes: Integers, values: Integers, width: int) -> Integers:
    most = np.full(width, _NO_PATH)
    np.maximum.at(most, nodes, values)
    return most
