"""`pruned` is exact for any size of number, along every path, and honest when stopped."""

import gc
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

import mpkpc
from benchmarks import families
from mpkpc.model.instance import MAX_TOTAL
from mpkpc.model.names import BINARY, CORRELATIONS, VARIANTS
from mpkpc.runner.solving import solve_with_reports
from mpkpc.solvers import pruned
from mpkpc.solvers.pruned.counting.cardinality import Cardinality
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.pruned.tuning import TUNING, Opening
from mpkpc.solvers.stopping import new_meter
from tests.oracle import brute_force, instances
from tests.solvers.pruned.cases import relaxed

pytestmark = pytest.mark.usefixtures("compiled")

# Subset sum with 15-digit weights: no exact method ends on it.
HOPELESS = {
    "correlation": "subset-sum",
    "periods": 1,
    "items": 90,
    "weight_range": 10**15,
    "capacity": 2 * 10**16,
}


def optimum(instance, variant=BINARY, solver="pruned"):
    result = mpkpc.solve(instance, variant, solver, time_limit=60)
    assert result.status == "optimal"
    return result.objective


def mixed_instance(seed, most_items=500):
    """A random size, correlation, tightness and share of periods that add nothing."""
    random = np.random.default_rng(seed)
    draw, pick = random.integers, random.choice
    periods, count, top = pick([1, 3, 10, 40]), draw(0, most_items), pick([5, 30, 100, 1000])
    weights = draw(0, top, count)
    profits = draw(-3, pick([1, 5, top]), count) + pick([0, 1, 2, 2**33]) * weights + pick([0, top // 10])
    capacities = draw(0, pick([1, 4, 20]) * top, periods) * (random.random(periods) < 0.7)
    return mpkpc.Instance(draw(0, periods, count), weights, profits, capacities)


TINY_EFFORTS = replace(
    TUNING,
    opening=Opening(length=1, band_in_moves=0.0, least_band=2.0),
    first_length=2,
    length_growth=2,
    costly_delay=0,
    costly_delay_per_item=0,
    least_beam=2,
    large_move=2,
    fewest_block_stages=2,
    widest_window_in_moves=100,
    steep_fall=5,
    table_length_share=32,
)


@pytest.fixture(params=[TUNING, TINY_EFFORTS], ids=["as shipped", "tiny efforts"])
def any_effort(request, monkeypatch):
    """With tiny first efforts, small instances take the paths that otherwise only hard ones reach."""
    monkeypatch.setattr(pruned.solve, "__defaults__", (request.param,))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(
    ("weight_unit", "profit_unit"),
    [(1, 10**15), (10**14, 1), (10**14, 10**14), (MAX_TOTAL // 111, MAX_TOTAL // 111)],
)
@pytest.mark.slow
def test_near_ties_among_huge_numbers_agree_with_brute_force(weight_unit, profit_unit, variant):
    @settings(max_examples=150)
    @given(instances(weight_unit, profit_unit))
    def check(instance):
        assert optimum(instance, variant) == brute_force(instance, variant)

    check()


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.usefixtures("any_effort")
@pytest.mark.slow
def test_short_sparse_lists_agree_with_brute_force(variant):
    """Thousands, because a list seldom pauses just where one segment meets the next."""
    draw = np.random.default_rng(0).integers
    for number in range(4000):
        count, periods = draw(4, 11), draw(2, 4)
        weights = draw(1000, 30_000, count)
        profits = weights // 1000 + draw(0, 3, count)
        instance = mpkpc.Instance(draw(0, periods, count), weights, profits, draw(0, 60_000, periods))
        assert optimum(instance, variant) == brute_force(instance, variant), number


def test_a_list_that_enters_the_last_segment_may_use_all_its_slack():
    weights, profits = [6001, 6000, 24001, 23000, 1001, 29000], [8, 7, 26, 24, 3, 30]
    assert optimum(mpkpc.Instance([0, 0, 1, 1, 1, 2], weights, profits, [28010, 22010, 2010])) == 54


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.usefixtures("any_effort")
def test_mixed_instances_agree_with_dp(variant):
    for seed in range(150):
        instance = mixed_instance(seed)
        assert optimum(instance, variant) == optimum(instance, variant, "dp"), seed


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.usefixtures("any_effort")
@pytest.mark.slow
def test_sparse_lists_agree_with_dp(variant):
    """Scaling up and adding a little to weights, and room for it to capacities, changes no optimum."""
    for seed in range(100):
        small = mixed_instance(seed, most_items=200)  # near-multiples are a hard kind
        nudges = np.random.default_rng(seed).integers(0, 3, len(small.weights))
        capacities = small.capacities * 10**9 + 1000
        large = mpkpc.Instance(small.periods, small.weights * 10**9 + nudges, small.profits, capacities)
        assert optimum(large, variant) == optimum(small, variant, "dp"), seed


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("correlation", CORRELATIONS)
@pytest.mark.parametrize(("periods", "items"), [(400, 50), (30, 800)])
@pytest.mark.slow
def test_generated_instances_agree_with_dp(periods, items, correlation, variant):
    for seed in range(5):
        instance = mpkpc.generate(correlation, periods, items, seed)
        assert optimum(instance, variant) == optimum(instance, variant, "dp"), seed


def test_late_periods_priced_under_the_sampled_cut():
    rich = mpkpc.generate("uncorrelated", 100, 100, seed=1)
    instance = mpkpc.Instance(
        rich.periods, rich.weights, rich.profits // (1 + rich.periods // 10), rich.capacities
    )
    assert optimum(instance) == optimum(instance, solver="dp")


def test_common_factors_change_only_the_units():
    small = mpkpc.generate("weak", 200, 50, seed=2)
    large = mpkpc.Instance(
        small.periods, small.weights * 10**9, small.profits * 10**6, small.capacities * 10**9
    )
    assert optimum(large) == optimum(small) * 10**6


def test_two_lists_meet_in_the_middle():
    """A single list would need billions of states to find the planted subset."""
    weights = np.random.default_rng(3).integers(10**14, 10**15, 36)
    planted = int(weights[::2].sum())
    instance = mpkpc.Instance([0] * 36, weights, weights, [planted])
    assert mpkpc.solve(instance, memory_limit_mb=500).objective == planted


@pytest.mark.parametrize("variant", VARIANTS)
def test_count_bound_is_never_under_the_optimum(variant):
    @settings(max_examples=40)
    @given(instances().filter(lambda instance: (instance.profits > 0).any()))
    def check(instance):
        best = brute_force(instance, variant)
        for known in (0, max(best - 1, 0), best):
            assert count_bound(instance, variant, known) >= best

    check()


def count_bound(instance, variant, known):
    problem = relaxed(instance, variant)
    problem.lower_bound = max(known, problem.lower_bound)
    cardinality = Cardinality(problem)
    cardinality.find_best_fee(new_meter())
    cardinality.apply_fee()
    return problem.upper_bound


def test_count_bound_is_tight_for_strong_correlation():
    instance = mpkpc.generate("strong", 1, 300, seed=1, weight_range=1000, capacity=50_000)
    best = optimum(instance, solver="dp")
    assert count_bound(instance, BINARY, best) == best


@pytest.mark.parametrize("kind", [*families.BUDGETS, *families.CLASSICS])
@pytest.mark.parametrize(("periods", "items"), [(1, 150), (4, 40)])
@pytest.mark.usefixtures("any_effort")
@pytest.mark.slow
def test_the_hard_kinds_agree_with_dp_at_a_scale_that_it_can_take(kind, periods, items):
    if kind in families.BUDGETS:
        instance = families.budget(kind, periods, items, seed=7, typical_cost=2000)
    else:
        instance = families.classic(kind, periods, items, 5000, seed=7)
    assert optimum(instance) == optimum(instance, solver="dp")


@pytest.mark.parametrize(
    ("kind", "seed"), [("inverse", 3), ("inverse", 20), ("inverse", 109), ("strong", 37), ("strong", 40)]
)
@pytest.mark.slow
def test_counts_that_only_fractions_of_items_reach_are_ruled_out(kind, seed):
    """A plain scan of these needs gigabytes."""
    result = mpkpc.solve(families.classic(kind, 10, 20, 10**7, seed), time_limit=60, memory_limit_mb=200)
    assert result.status == "optimal"


@pytest.mark.parametrize("top", [2**27, 2**29, 2**31])
@pytest.mark.slow
def test_the_way_back_crosses_the_weights_that_checkpoints_can_pack(top):
    for seed in range(20):
        instance = families.classic("almost", 3, 12, top, seed)
        result = mpkpc.solve(instance)
        assert result.status == mpkpc.verify(instance, result.selected).verdict == "optimal", seed


@pytest.mark.slow
def test_wide_windows_agree_with_dp():
    for seed in range(3):
        instance = families.classic("circle", 5, 100, 50_000, seed)
        assert optimum(instance) == optimum(instance, solver="dp"), seed


def test_a_budget_in_cents_is_spent_to_the_cent():
    plan = mpkpc.read_plan(Path(__file__).with_name("spend-the-budget.csv"))
    result = plan.solve(time_limit=60, memory_limit_mb=100)
    assert (result.status, result.objective) == ("optimal", Decimal("6330000.00"))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("tolerance", [1e-4, 0.02])
@pytest.mark.usefixtures("any_effort")
@pytest.mark.slow
def test_a_tolerance_keeps_the_optimum(variant, tolerance):
    for seed in range(60):
        instance = mixed_instance(seed)
        result = mpkpc.solve(instance, variant, tolerance=tolerance)
        assert result.status in ("optimal", "within_tolerance"), seed
        assert result.objective <= optimum(instance, variant) <= result.bound, seed


def test_a_tolerance_ends_a_hopeless_search():
    result = mpkpc.solve(mpkpc.generate(**HOPELESS), tolerance=1e-9, time_limit=60)
    assert result.status == "within_tolerance"
    assert 0 < result.bound - result.objective <= result.bound / 10**9


@pytest.mark.parametrize("megabytes", [0, 0.002, 0.02])
def test_short_of_memory_it_still_bounds_the_optimum(megabytes):
    statuses = set()
    for seed in range(40):
        instance = mixed_instance(seed)
        result = mpkpc.solve(instance, memory_limit_mb=megabytes)
        assert result.objective <= optimum(instance, solver="dp") <= result.bound, seed
        statuses.add(result.status)
    assert statuses == {"optimal", "memory_limit"}


def test_at_the_time_limit_it_has_reported_and_returns_its_best():
    instance, reports = mpkpc.generate(**HOPELESS), []
    result = solve_with_reports(instance, BINARY, "pruned", 0.3, None, {}, reports.append)
    assert result.status == "time_limit"
    assert 0.999999 * HOPELESS["capacity"] < result.objective < HOPELESS["capacity"] <= result.bound
    assert reports and all(report.status == "time_limit" for report in reports)


@pytest.mark.slow
@pytest.mark.parametrize(
    "instance",
    [
        mpkpc.generate("uncorrelated", periods=400),
        families.classic("strong", 10, 20, 10**7, 1),
        families.budget("discounted", 5, 40, 1),
        mpkpc.generate(**HOPELESS),
    ],
    ids=["a second scan", "counting", "tabulation", "stopped"],
)
def test_a_solve_leaves_no_arrays_to_the_garbage_collector(instance):
    def subproblems_alive():
        return sum(isinstance(thing, Subproblem) for thing in gc.get_objects())

    gc.disable()
    try:
        before = subproblems_alive()
        mpkpc.solve(instance, time_limit=0.3)
        assert subproblems_alive() == before
    finally:
        gc.enable()


@pytest.mark.slow
def test_other_threads_run_during_a_solve():
    mpkpc.solve(mpkpc.generate(periods=1))
    solving = threading.Thread(target=mpkpc.solve, args=(mpkpc.generate(**HOPELESS), BINARY, "pruned", 0.5))
    solving.start()
    turns = 0
    while solving.is_alive():
        solving.join(0.001)
        turns += 1
    assert turns > 30


@pytest.mark.slow
def test_ctrl_c_interrupts_and_stops_the_worker():
    script = f"""
import threading, mpkpc
from mpkpc.runner.solving import solve_with_reports
from mpkpc.solvers import pruned
pruned.prepare("binary")
try:
    report = lambda _: print("searching", flush=True)
    solve_with_reports(mpkpc.generate(**{HOPELESS}), "binary", "pruned", None, None, {{}}, report)
except KeyboardInterrupt:
    for thread in set(threading.enumerate()) - {{threading.current_thread()}}:
        thread.join()
    print("interrupted")
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as process:
        try:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0].endswith("interrupted\n")
        finally:
            process.kill()
