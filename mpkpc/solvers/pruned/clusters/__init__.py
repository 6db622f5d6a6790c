"""One binary period whose weights lie in a few tight clusters: first how many of each, then which."""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from mpkpc.model.instance import MAX_TOTAL, Integers
from mpkpc.solvers.pruned.clusters.diagram import Diagram, best_counts, build, narrowed, size, values_before
from mpkpc.solvers.pruned.clusters.listing import best_selection
from mpkpc.solvers.pruned.clusters.pricing import (
    Knapsack,
    Pricing,
    TooLargeError,
    find_clusters,
    running_sums,
)
from mpkpc.solvers.pruned.subproblem import Subproblem, falling_targets
from mpkpc.solvers.stopping import spend, work_spent

_WORK_PER_PRICE = 2_000_000
# NumPy cannot be stopped, so this is how late a time limit can be.
_MOST_WORK_AT_ONCE = 5 * 10**8


def search_clusters(problem: Subproblem, length: int, meter: Integers) -> bool:
    """Close the gap, if the method applies and the work is enough. False if it does not apply."""
    (weights, profits, _, available), tuning = problem.items, problem.tuning
    if not problem.is_binary or len(available) > 1 or len(weights) > tuning.most_clustered_items:
        return False
    capacity = int(available[0])
    clusters = find_clusters(weights, np.flatnonzero((weights <= capacity) & (profits > 0)), tuning)
    if clusters:
        knapsack = Knapsack(weights, profits, capacity, clusters)
        with suppress(TooLargeError):
            _ClusterSearch(knapsack, problem, length * tuning.cluster_work_per_length, meter).run()
    return bool(clusters)


class _ClusterSearch:
    def __init__(self, knapsack: Knapsack, problem: Subproblem, work: int, meter: Integers) -> None:
        self._knapsack, self._problem, self._meter = knapsack, problem, meter
        self._last_work, self._free_bytes = work_spent(meter) + work, problem.memory_bytes
        self._price = Fraction(*problem.relaxation.prices[0].tolist())

    def run(self) -> None:
        """From a target near the upper bound, whose diagram is small, down to the lowest."""
        problem, knapsack, tuning = self._problem, self._knapsack, self._problem.tuning
        pricings = [Pricing(knapsack, self._price * share) for share in tuning.price_shares]
        grain = min(tuning.grain_in_spreads * knapsack.spread() + 1, MAX_TOTAL)
        first_drop = int(self._price * knapsack.spread()) + 1
        for target in problem.targets(first_drop, tuning.cluster_target_growth):
            self._least_target = target
            diagram = build(knapsack, pricings, self._target(), grain, self._charge)
            self._bisect(diagram, Fraction(0), Fraction(1, 2))
            problem.tighten(self._target() - 1)

    def _bisect(self, diagram: Diagram, position: Fraction, step: Fraction) -> None:
        """Settle every path. Ends whose best path is too heavy go on at a higher price, the rest at a lower.

        The positions from 0 to 1 stand for all prices, and a half for that of the linear relaxation.
        """
        if not len(ends := np.unique(diagram[-1].heads)):
            return
        held = 2 * size(diagram)
        self._charge(_WORK_PER_PRICE + held, 2 * held)
        self._free_bytes -= held
        weights, profits, capacity, _ = self._knapsack
        pricing = Pricing(self._knapsack, self._price * position / (1 - position))
        before = values_before(diagram, pricing)
        paths = list(zip(pricing.ranked, best_counts(diagram, pricing, before, ends), strict=True))
        fits = np.sum([running_sums(weights[items])[counts] for items, counts in paths], 0) <= capacity
        best = np.argmax(fits * sum(running_sums(profits[items])[counts] for items, counts in paths))
        self._problem.offer(np.sort(np.concatenate([items[: counts[best]] for items, counts in paths])))
        if step < self._problem.tuning.least_price_step:
            self._list(diagram, pricing, before, ends)
        else:
            sides = [(ends[fits], position - step), (ends[~fits], position + step)]
            for side, onward in sorted(sides, key=lambda side: -before[-1][side[0]].max(initial=-(2**62))):
                self._bisect(narrowed(diagram, pricing, before, side, self._target())[0], onward, step / 2)
        self._free_bytes += held

    def _list(self, diagram: Diagram, pricing: Pricing, before: list[Integers], ends: Integers) -> None:
        """Search exactly, from high targets, which leave few states, to the lowest."""
        bound = pricing.bound(before[-1].max())
        for target in falling_targets(bound, self._target, 0, self._problem.tuning.allowance_growth):
            if bound < self._target():
                return
            hopeful, after = narrowed(diagram, pricing, before, ends, target)
            self._problem.offer(best_selection(self._knapsack, hopeful, pricing, after, target, self._charge))
            bound = target - 1

    def _target(self) -> int:
        """It rises with each better selection."""
        return max(self._least_target, self._problem.lowest_target())

    def _charge(self, work: int, needed_bytes: int) -> None:
        most_work = min(self._last_work - work_spent(self._meter), _MOST_WORK_AT_ONCE)
        if needed_bytes > self._free_bytes or work > most_work or not spend(self._meter, work):
            raise TooLargeError
