"""Answers that owe nothing to the solvers, and instances to ask about."""

from hypothesis import strategies as st

from mpkpc import Instance


def brute_force(instance, variant):
    """The optimum, by listing every feasible selection in Python's unbounded integers."""
    items = list(
        zip(instance.periods.tolist(), instance.weights.tolist(), instance.profits.tolist(), strict=True)
    )
    totals, available = {(0, 0)}, 0
    for period, capacity in enumerate(instance.capacities.tolist()):
        available += capacity
        at_start = set(totals)
        for weight, profit in [item[1:] for item in items if item[0] == period]:
            extendable = totals if variant == "binary" else at_start
            totals |= {
                (used + weight, won + profit) for used, won in extendable if used + weight <= available
            }
    return max(won for _, won in totals)


@st.composite
def instances(draw, weight_unit=1, profit_unit=1, most_items=11):
    """Small instances rich in ties, zeros, negative profits, empty periods and uneven capacities.

    Numbers are small multiples of a unit, give or take a little, so large units make near-ties.
    """

    def near_multiples(unit, least, most):
        nudges = st.integers(0, 2) if unit > 1 else st.just(0)
        return st.builds(lambda multiple, nudge: multiple * unit + nudge, st.integers(least, most), nudges)

    capacities = draw(st.lists(near_multiples(weight_unit, 0, 15), min_size=1, max_size=5))
    item = st.tuples(
        st.integers(0, len(capacities) - 1),
        near_multiples(weight_unit, 0, 10),
        near_multiples(profit_unit, -2, 10),
    )
    count = draw(st.integers(0, most_items))
    items = draw(st.lists(item, min_size=count, max_size=count))
    return Instance(*([entry[field] for entry in items] for field in range(3)), capacities)
