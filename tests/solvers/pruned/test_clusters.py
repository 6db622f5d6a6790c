"""The search by clusters, against brute force and `dp`, and its bound beside a naive twin in fractions."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import mpkpc
from benchmarks.families import clustered
from mpkpc.model.names import BINARY, MULTIPLE_CHOICE
from mpkpc.solvers.pruned import clusters
from mpkpc.solvers.pruned.clusters import search_clusters
from mpkpc.solvers.pruned.clusters.pricing import Knapsack, Pricing, find_clusters
from mpkpc.solvers.pruned.tuning import TUNING
from mpkpc.solvers.stopping import new_meter
from tests.solvers.pruned.cases import feasible_selections, relaxed


def small(seed):
    """Three clusters, and a capacity inside the spread of some total, so that counts alone decide nothing."""
    random = np.random.default_rng(seed)
    unit, spread = random.choice([10**3, 10**8, 10**15]), random.choice([3, 60])
    bases = np.repeat(random.choice(9, 3, replace=False) * unit, 5)
    weights = bases + random.integers(0, spread, 15)
    profits = bases * random.choice([1, 1, 3]) + random.integers(-1, spread, 15)
    capacity = weights[random.random(15) < 0.5].sum() + random.choice([0, 1, unit // 2])
    return mpkpc.Instance([0] * 15, weights, profits, [capacity])


def searched(instance, work=10**12, memory_bytes=2**30, tolerance=0.0, **fields):
    """The profit of the selection, and the bound."""
    tuning = replace(TUNING, cluster_work_per_length=work, **fields)
    problem = relaxed(instance, BINARY, tolerance, tuning, memory_bytes)
    search_clusters(problem, 1, new_meter())
    selected = problem.incumbent()
    assert instance.weights[selected].sum() <= instance.capacities[0]
    assert instance.profits[selected].sum() == problem.lower_bound
    return problem.lower_bound, problem.upper_bound


@pytest.mark.parametrize(
    ("grain", "least_step"), [(0, Fraction(1, 2**16)), (16, Fraction(1, 2**16)), (10**30, Fraction(1, 3))]
)
@pytest.mark.usefixtures("interpreted")
def test_it_is_exact_however_paths_share_nodes_and_whatever_the_last_price(grain, least_step, monkeypatch):
    listings, listed = [], clusters.best_selection
    monkeypatch.setattr(clusters, "best_selection", lambda *given: listings.append(1) or listed(*given))
    proofs = 0
    for seed in range(120):
        instance = small(seed)
        profit, bound = searched(instance, grain_in_spreads=grain, least_price_step=least_step)
        assert profit <= feasible_selections(instance, BINARY)[0].max() <= bound, seed
        proofs += profit == bound
    assert proofs >= 80 and len(listings) >= 10


@pytest.mark.parametrize("limit", [{"work": 10**7}, {"memory_bytes": 3000}, {"tolerance": 1e-3}])
@pytest.mark.usefixtures("interpreted")
def test_stopped_early_it_keeps_the_optimum_between_its_bounds(limit):
    stopped = 0
    for seed in range(60):
        instance = small(seed)
        profit, bound = searched(instance, **limit)
        assert profit <= feasible_selections(instance, BINARY)[0].max() <= bound, seed
        stopped += profit < bound and searched(instance) != (profit, bound)
    assert stopped > 0


@pytest.mark.parametrize("price", [Fraction(0), Fraction(1, 3), Fraction(10**15 + 1, 10**15), Fraction(7, 2)])
def test_a_value_is_never_under_the_exact_one(price):
    for seed in range(20):
        instance, items = small(seed), np.arange(6)
        weights, profits, capacity = instance.weights, instance.profits, int(instance.capacities[0])
        pricing = Pricing(Knapsack(weights, profits, capacity, [items]), price)
        for count, value in enumerate(pricing.best[0]):
            exact = price * capacity + max(
                sum(int(profits[item]) - price * int(weights[item]) for item in taken)
                for taken in combinations(items, count)
            )
            assert exact // 1 <= pricing.bound(value) <= exact + count + 1
            assert pricing.needed(pricing.bound(value)) <= value < pricing.needed(pricing.bound(value) + 1)


def test_only_tight_clusters_are_found():
    items = np.arange(300)
    weights = clustered(1, 300, 10**10, 14, 0.2, 1e-4, 300).weights
    assert len(find_clusters(weights, items, TUNING)) == 14
    assert find_clusters(np.random.default_rng(1).integers(1, 10**6, 300), items, TUNING) == []


@pytest.mark.parametrize("excess", [0, 1e-4, 1e-3, 0.01])
@pytest.mark.slow
def test_larger_ones_agree_with_dp(excess):
    for seed in range(6):
        instance = clustered(seed, 200, 10**6, 7, 0.1, excess, 100)
        optimum = mpkpc.solve(instance, solver="dp").objective
        assert searched(instance) == (optimum, optimum), seed


@pytest.mark.usefixtures("compiled")
def test_a_solve_reaches_it_in_the_binary_variant_alone():
    instance = clustered(1, 600, 10**10, 14, 0.2, 1e-5, 300)
    assert mpkpc.solve(instance, time_limit=60, memory_limit_mb=200).status == "optimal"
    assert mpkpc.solve(instance, MULTIPLE_CHOICE).objective == instance.profits.max()
