"""A solver of your own, for an experiment's config: `solver: examples/own_solver.py:solve`."""

from itertools import accumulate


def solve(task):
    """Keep, for each total weight, the most profitable selection."""
    instance = task.instance
    best = {0: (0, [])}  # weight: (profit, items)
    for period, available in enumerate(accumulate(instance.capacities.tolist())):
        at_start = dict(best)
        for item in (instance.periods == period).nonzero()[0].tolist():
            extendable = dict(best) if task.variant == "binary" else at_start
            for used, (won, items) in extendable.items():
                weight, profit = used + int(instance.weights[item]), won + int(instance.profits[item])
                if weight <= available and (weight not in best or profit > best[weight][0]):
                    best[weight] = (profit, [*items, item])
        task.report(max(best.values())[1])  # the result, should time run out
    return {"status": "optimal", "selected": max(best.values())[1]}
