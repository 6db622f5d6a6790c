"""Solvers are compared on the instances they share, and unsolved runs never flatter them."""

import pytest

from mpkpc.experiment.report.comparison import on_common_instances, performance_ratios
from mpkpc.experiment.report.tables import build_tables
from tests.experiment.report.made_up import make_results, solved, stopped

RUNS = {
    "highs": [solved(50, 0.0099, peak_memory_mb=300), stopped(40, 80), stopped(status="memory_limit")],
    "pruned": [solved(50, 0.0009), solved(50, 0.0009), solved(50, 0.0009), solved(50, 7)],
}


@pytest.fixture
def results(tmp_path):
    config = {
        "sweeps": [{"name": "row", "over": "items", "values": [3], "correlations": ["weak"]}],
        "solvers": [{"name": name, "seeds": len(runs), "time_limit": 9.9999} for name, runs in RUNS.items()],
    }
    return make_results(tmp_path, config, lambda cell, seed, solver: RUNS[solver.name][seed - 1])


def columns(results, name):
    return {column.key: list(column.values) for column in build_tables(results)[name].columns}


def test_shifted_geometric_means_use_common_instances_only(results):
    table = columns(results, "solvers")
    assert table["shifted_geomean_seconds"] == [None, pytest.approx(0.0009)]
    assert table["shifted_geomean_seconds_at_least"] == [pytest.approx(0.9999), None]
    assert (table["attempted"], table["common_instances"]) == ([3, 4], [3, 3])
    assert (table["timed_out"], table["out_of_memory"]) == ([1, 0], [1, 0])
    assert (table["median_peak_memory_mb"], table["max_peak_memory_mb"]) == ([100, 100], [300, 100])


def test_a_speedup_names_the_faster_first_and_keeps_time_outs_apart(results):
    table = columns(results, "speedups")
    assert (table["solver"], table["both_solved"], table["only_solver_solved"]) == (["pruned"], [1], [2])
    assert table["speedup"] == [pytest.approx(11)]
    assert table["speedup_at_least"] == [pytest.approx((11 * 11111) ** 0.5)]


def test_gaps_are_to_the_runs_own_bound_and_to_the_optimum(results):
    table = columns(results, "gaps")
    assert table["status"] == ["time_limit", "memory_limit"]
    assert (table["max_gap"], table["max_shortfall"]) == ([0.5, None], [0.2, 1])


def test_the_profile_leaves_out_unsolved_runs(results):
    ratios = performance_ratios(on_common_instances(results, results.runs))
    assert ratios == {"highs": [pytest.approx(11)], "pruned": [1, 1, 1]}
