"""Clusters of items with nearly equal weights, and what their items earn when weight has a price."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.tuning import Tuning

LARGEST_SUM = 2**60


class TooLargeError(Exception):
    """The numbers are too large, or the work or the memory has run out."""


class Knapsack(NamedTuple):
    weights: Integers
    profits: Integers
    capacity: int
    clusters: list[Integers]
    """The items of each, heaviest cluster first."""

    def spread(self) -> int:
        return max(int(np.ptp(self.weights[cluster])) for cluster in self.clusters)


def find_clusters(weights: Integers, items: Integers, tuning: Tuning) -> list[Integers]:
    """Cut the items at the gaps in weight that stand out most. Empty unless the parts are few and tight."""
    items = items[np.argsort(-weights[items])]
    gaps = -np.diff(weights[items])
    widest = np.sort(gaps)[::-1][: min(tuning.most_clusters, len(items) // tuning.least_mean_cluster)]
    if len(widest) < 2:
        return []
    least_gap = int(widest[np.argmax(widest[:-1] / (widest[1:] + 1))])
    clusters = np.split(items, np.flatnonzero(gaps >= least_gap)[: tuning.most_clusters] + 1)
    spread = max(int(np.ptp(weights[cluster])) for cluster in clusters)
    # Where most items are in the lightest cluster, the others are a few large ones, which branching decides.
    counts_matter = 2 * len(clusters[-1]) <= len(items)
    return clusters if counts_matter and tuning.least_gap_in_spreads * spread < least_gap else []


class Pricing:
    """An item's *value* is its profit less the price of its weight, in units of 1 / `scale`, rounded up.

    A selection that fits earns at most its value plus the price of the capacity.
    """

    def __init__(self, knapsack: Knapsack, price: Fraction) -> None:
        weights, profits, capacity, clusters = knapsack
        largest = sum(np.abs(profits).tolist()) + price * (int(weights.sum()) + capacity)
        self._scale = LARGEST_SUM // (largest + 1)
        if not self._scale:
            raise TooLargeError
        self._capacity_value = -(-self._scale * price * capacity // 1)
        charges = weights.astype(object) * (self._scale * price.numerator) // price.denominator
        values = self._scale * profits - charges.astype(np.int64)
        self.ranked = [cluster[np.argsort(-values[cluster], kind="stable")] for cluster in clusters]
        """Each cluster, best value first."""
        self.best = [running_sums(values[items]) for items in self.ranked]
        """By cluster and count: the most value that so many of its items have."""

    def needed(self, target: int) -> int:
        """The least value of a selection that fits and earns `target`."""
        return target * self._scale - self._capacity_value

    def bound(self, value: int) -> int:
        return (int(value) + self._capacity_value) // self._scale


def running_sums(values: Integers) -> Integers:
    return np.append(0, values.cumsum())
