"""Beam search, a heuristic that has an answer early and improves it. seasons.yaml runs it."""

import heapq
import time
from itertools import accumulate


def solve(task):
    """Search again and again with a beam twice as wide, up to the option `width`."""
    deadline = time.monotonic() + task.time_limit
    widest = task.options["width"]
    best_profit, best_items = 0, []
    for width in [min(2**power, widest) for power in range((widest - 1).bit_length() + 1)]:
        found = search(task.instance, task.variant, width, deadline)
        if found is None:
            return {"status": "time_limit", "selected": best_items}
        if found[0] > best_profit:
            best_profit, best_items = found
            task.report(best_items)
    return {"status": "feasible", "selected": best_items}


def search(instance, variant, width, deadline):
    """Decide on one item after another, and keep only the `width` most promising selections."""
    weights, profits = instance.weights.tolist(), instance.profits.tolist()
    price = price_of_capacity(weights, profits, instance.capacities.sum())
    beam = [(0, 0, ())]  # each selection's profit, weight and items
    for period, available in enumerate(accumulate(instance.capacities.tolist())):
        if time.monotonic() > deadline:
            return None
        at_start = beam
        for item in (instance.periods == period).nonzero()[0].tolist():
            longer = [
                (profit + profits[item], weight + weights[item], (*items, item))
                for profit, weight, items in (beam if variant == "binary" else at_start)
                if weight + weights[item] <= available
            ]
            beam = heapq.nlargest(width, beam + longer, key=lambda state: state[0] - price * state[1])
    profit, _, items = max(beam)
    return profit, list(items)


def price_of_capacity(weights, profits, capacity):
    """The profit per weight of the first item that does not fit, if the best are taken first."""
    ratios = [profit / max(weight, 1) for weight, profit in zip(weights, profits, strict=True)]
    for ratio, weight in sorted(zip(ratios, weights, strict=True), reverse=True):
        capacity -= weight
        if capacity < 0:
            return ratio
    return 0
