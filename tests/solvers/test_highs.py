"""`highs` gives the optimum or a clear refusal. Most tests call it in this process, to save its start-up."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpkpc
from benchmarks.suite.highs_accuracy import MAGNITUDES, misleading
from mpkpc import InputError, Instance
from mpkpc.model.check import checked_result
from mpkpc.model.errors import UnsupportedInstanceError
from mpkpc.model.names import MODELS, VARIANTS
from mpkpc.solvers import highs
from mpkpc.solvers.contract import Limits
from mpkpc.solvers.highs.numbers import MAX_PROFIT, MAX_WEIGHT
from mpkpc.solvers.highs.options import split_options
from mpkpc.solvers.highs.runs import MipRuns
from tests.oracle import brute_force, instances


def solve_here(instance, variant="binary", seconds=math.inf, reports=None, **options):
    limits = Limits(2**32, seconds, (reports if reports is not None else []).append)
    return checked_result(instance, variant, highs.solve(instance, variant, limits, **options), 0)


@pytest.mark.slow
@settings(max_examples=150)
@given(
    instances() | instances(weight_unit=99_999, profit_unit=199_999),
    st.sampled_from(VARIANTS),
    st.sampled_from(MODELS),
)
def test_both_models_agree_with_brute_force(instance, variant, model):
    result = solve_here(instance, variant, model=model)
    assert (result.status, result.objective) == ("optimal", brute_force(instance, variant))


@pytest.mark.slow
@pytest.mark.parametrize(("top_weight", "top_profit"), MAGNITUDES)
def test_near_ties_at_the_limits_do_not_mislead_it(top_weight, top_profit):
    for seed in range(60):
        instance, variant = misleading(seed, top_weight, top_profit)
        result = solve_here(instance, variant)
        assert (result.status, result.objective) == ("optimal", brute_force(instance, variant)), seed


def test_a_wrong_proof_is_overruled(monkeypatch):
    """The first run is made to miss the best item, as a faulty presolve would."""
    real_run, runs = MipRuns._run, []

    def run(self, program, settings, scale):
        runs.append(settings.get("presolve"))
        if len(runs) == 1:
            self._take_solution([0, 1])
            self._take_bound(5000)
            return mpkpc.Status.OPTIMAL
        return real_run(self, program, settings, scale)

    monkeypatch.setattr(MipRuns, "_run", run)
    result = solve_here(Instance([0, 0], [3, 2], [5001, 5000], [4]))
    assert (result.status, result.objective, runs) == ("optimal", 5001, [None, "off", None])


@pytest.mark.slow
@pytest.mark.parametrize("weight_range", [100, 10_000])
def test_a_tolerance_ends_the_search_early(weight_range):
    instance = mpkpc.generate("weak", periods=20, items=20, weight_range=weight_range)
    result = mpkpc.solve(instance, solver="highs", tolerance=0.05)
    assert result.status == "within_tolerance"
    assert 0.95 * result.bound <= result.objective <= mpkpc.solve(instance).objective <= result.bound


@pytest.mark.usefixtures("in_this_process")
@pytest.mark.parametrize("bounds", [[5001, 5002], [5002, 5001], [4999, 5002, 5001]])
def test_a_tolerance_needs_two_unrefuted_bounds_and_claims_the_weaker(monkeypatch, bounds):
    left = list(bounds)

    def run(self, program, settings, scale):
        self._bound = left.pop(0)
        self._take_solution([0, 1] if self._bound < 5001 else [1, 0])
        return mpkpc.Status.WITHIN_TOLERANCE

    monkeypatch.setattr(highs, "prepare", lambda variant, **options: None)
    monkeypatch.setattr(MipRuns, "_run", run)
    result = mpkpc.solve(Instance([0, 0], [3, 2], [5001, 4997], [4]), solver="highs", tolerance=0.01)
    assert (result.status, result.objective, result.bound, left) == ("within_tolerance", 5001, 5002, [])


def test_an_open_gap_is_never_called_optimal(monkeypatch):
    """Even if a loosened gap slipped past the check of the options."""
    monkeypatch.setattr(highs, "split_options", lambda options: ("carry-over", {"mip_rel_gap": 0.5}))
    with pytest.raises(UnsupportedInstanceError, match="without a proof"):
        solve_here(mpkpc.generate("weak", periods=20, items=20))


@pytest.mark.parametrize(
    ("weights", "profits", "named"),
    [([MAX_WEIGHT + 1, 2], [1, 1], "a weight above"), ([1, 2], [MAX_PROFIT + 1, 1], "a profit above")],
)
@pytest.mark.usefixtures("in_this_process")
def test_numbers_just_past_the_limits_are_refused(weights, profits, named):
    with pytest.raises(UnsupportedInstanceError, match=f"{named}.*pruned"):
        mpkpc.solve(Instance([0, 0], weights, profits, [MAX_WEIGHT + 1]), solver="highs")


def test_a_total_past_the_limit_is_refused():
    count = 600_000
    profits = MAX_PROFIT - np.arange(count) % 2
    with pytest.raises(UnsupportedInstanceError, match="a total profit"):
        solve_here(Instance(np.zeros(count, int), np.ones(count, int), profits, [5]))


def test_large_numbers_that_cannot_matter_are_accepted():
    """Common factors, an item that never fits, and capacity that nothing could use."""
    unit = 10**12
    weights, profits = [3 * unit, 4 * unit, 10**18 + 1, unit], [5 * unit, 6 * unit, 7, 2 * unit]
    result = solve_here(Instance([0, 0, 0, 1], weights, profits, [7 * unit - 1, 10**18]))
    assert (result.selected, result.bound) == ([1, 3], 8 * unit)


@pytest.mark.slow
@pytest.mark.parametrize("weight_range", [100, 10_000])
def test_every_report_is_feasible_with_a_valid_bound(weight_range):
    instance, reports = mpkpc.generate("weak", periods=12, items=12, weight_range=weight_range), []
    optimum = solve_here(instance, reports=reports).objective
    results = [checked_result(instance, "binary", report, 0) for report in reports]
    assert all(result.objective <= optimum <= result.bound for result in results)
    assert len({result.objective for result in results}) > 2
    assert len({result.bound for result in results}) > 2


@pytest.mark.slow
@pytest.mark.parametrize("seconds", [0, 0.002, 0.02, 0.2])
def test_a_time_limit_leaves_a_valid_bound(seconds):
    instance = mpkpc.generate("strong", periods=50, items=100)
    result = solve_here(instance, seconds=seconds)
    assert result.objective <= mpkpc.solve(instance, solver="dp").objective <= result.bound


@pytest.mark.slow
def test_solve_keeps_the_time_limit_on_the_largest_instances():
    result = mpkpc.solve(mpkpc.generate("weak", periods=1600, items=100), solver="highs", time_limit=0.1)
    assert result.status == "time_limit"


def test_a_cumulative_model_that_cannot_fit_is_not_built():
    instance = mpkpc.generate(periods=20_000, items=20)  # four billion entries
    assert solve_here(instance, model="cumulative").status == "memory_limit"


@pytest.mark.slow
def test_the_thread_count_can_change_between_solves():
    instance = mpkpc.generate(periods=5, items=5)
    results = [mpkpc.solve(instance, solver="highs", options={"threads": count}) for count in (2, 1)]
    assert [result.objective for result in results] == [brute_force(instance, "binary")] * 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"presolv": "off"}, "no option 'presolv': did you mean 'presolve'"),
        ({"presolve": "never"}, "does not accept 'never' for the option 'presolve'"),
        ({"random_seed": [1]}, "does not accept"),
        ({"model": "dense"}, "unknown model 'dense'"),
        ({"threads": 0}, "positive integer"),
        ({"time_limit": 5}, "beside the options"),
        ({"mip_rel_gap": 1e-4}, "would no longer mean proven"),
        ({"mip_abs_gap": 2}, "would no longer mean proven"),
        ({"mip_feasibility_tolerance": 0.1}, "would no longer mean proven"),
        ({"objective_bound": 3}, "would no longer mean proven"),
        ({"mip_max_nodes": 1}, "would no longer mean proven"),
    ],
)
def test_wrong_and_unsafe_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        mpkpc.solve(Instance([], [], [], [1]), solver="highs", options=options)


def test_options_are_taken_as_yaml_gives_them():
    _, chosen = split_options({"presolve": False, "mip_rel_gap": 0})
    assert (chosen["presolve"], chosen["mip_rel_gap"], chosen["threads"]) == ("off", 0, 1)
