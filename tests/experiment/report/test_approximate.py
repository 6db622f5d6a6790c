"""A heuristic's answer, or one within a tolerance, is neither a proof nor a time-out."""

import csv

import pytest

from mpkpc.experiment.report.comparison import on_common_instances, performance_ratios
from mpkpc.experiment.report.findings import Verdict, judge_findings
from mpkpc.experiment.report.reading import read_results
from mpkpc.experiment.report.summary import own_results
from mpkpc.experiment.report.tables import build_tables
from mpkpc.experiment.report.tables.plain import as_csv, as_markdown
from tests.experiment.report.made_up import (
    PAPER,
    like_the_paper,
    make_results,
    missing,
    one_row,
    rows,
    solved,
    stopped,
    values,
)

ROW = {"sweeps": [{"name": "row", "over": "periods", "values": [7], "correlations": ["strong"]}], "seeds": 1}


def tables(tmp_path, **runs):
    config = ROW | {"solvers": [{"name": name, "solver": "a.py:f"} for name in runs]}
    return build_tables(make_results(tmp_path, config, lambda cell, seed, solver: runs[solver.name]))


def first_row(table):
    return next(csv.DictReader(as_csv(table).splitlines()))


@pytest.mark.parametrize("status", ["feasible", "within_tolerance"])
def test_it_keeps_its_own_time_and_proves_nothing(tmp_path, status):
    built = tables(tmp_path, quick=stopped(99, 100, status, seconds=2))
    row, overall = first_row(built["row"]), first_row(built["solvers"])
    assert (row["mean_optimum"], row["quick_solved"], row["quick_gap"]) == ("", "0", "0.01")
    assert [row[f"quick_seconds{kind}"] for kind in ("", "_at_least", "_unproven")] == ["", "", "2.0"]
    assert (overall["solved"], overall["timed_out"], overall[status]) == ("0", "0", "1")
    assert (overall["shifted_geomean_seconds"], overall["shifted_geomean_seconds_unproven"]) == ("", "2.0")
    text = as_markdown(built["row"])
    assert "| 2.00† |" in text
    assert "reached a limit" not in text


@pytest.mark.parametrize(
    ("rival", "gap", "optima"),
    [
        (solved(100), "0.2", "1"),
        (stopped(160), "0.5", "0"),
        (stopped(10), "0.0", "0"),
        (stopped(status="memory_limit"), "", "0"),  # nothing to compare with is not a gap of 0
    ],
)
def test_a_heuristic_without_a_bound_is_measured_against_the_best_known(tmp_path, rival, gap, optima):
    built = tables(tmp_path, greedy=stopped(80, status="feasible"), rival=rival)
    gaps = first_row(built["gaps"])
    assert first_row(built["row"])["greedy_gap_to_best"] == gaps["max_gap_to_best"] == gap
    assert (gaps["status"], gaps["max_gap"], gaps["runs_with_optimum"]) == ("feasible", "", optima)


def test_the_two_gaps_share_no_column(tmp_path):
    """Both solvers have the same profit, and only one of them a bound."""
    runs = {"bounded": stopped(80, 160, "feasible"), "plain": stopped(80, status="feasible")}
    table = tables(tmp_path, **runs, exact=solved(100))["row"]
    keys = "bounded_gap bounded_gap_to_best plain_gap plain_gap_to_best"
    assert values(first_row(table), keys) == ["0.5", "0.2", "", "0.2"]
    shown = {(column.group, column.heading): table.texts(column) for column in table.shown}
    assert shown["bounded", "gap to best"] == shown["plain", "gap to best"] == ["20%"]
    assert shown["bounded", "gap to bound"] == ["50%"]
    assert ("plain", "gap to bound") not in shown


def test_reaching_the_tolerance_is_a_success_of_its_own(tmp_path):
    loose = [stopped(99, 100, "within_tolerance", tolerance=0.01), solved(99, tolerance=0.01)]
    results = one_row(tmp_path, loose=loose)
    assert values(rows(results, "row")[0], "loose_solved loose_within_tolerance") == ["1", "1"]
    assert own_results(results)[0].startswith("loose: 2 of 2 within 1%, ")
    assert "loose: within 1%" in as_markdown(build_tables(results)["row"])
    assert len(performance_ratios(on_common_instances(results, results.runs))["loose"]) == 2


def test_a_solver_that_proved_nothing_gets_its_quality_and_no_speedup_in_the_summary(tmp_path):
    results = one_row(tmp_path, exact=[solved(100)], anytime=[stopped(95)], slow=[solved(100, 3)])
    _, anytime, _, *speedups, method = own_results(results)
    assert anytime == "anytime: 0 of 1 proven, mean time ≥ 10 s, mean gap to the best known profit 5.0%."
    assert speedups == ["exact proves optima 3.0 times as fast as slow, as a geometric mean over 1 instance."]
    assert "Timing rule: first solve. A first solve is" in method


def test_the_summary_names_the_solvers_that_failed(tmp_path):
    failed = missing("failed")
    results = one_row(tmp_path, exact=[solved(9)] * 2, flaky=[solved(9), failed], broken=[failed] * 2)
    assert own_results(results)[1:3] == [
        "flaky: 1 of 1 proven, 1 failed, mean time 1 s.",
        "broken: no result, 2 failed.",
    ]


def test_a_mean_gap_includes_the_instances_on_which_the_rival_found_nothing(tmp_path):
    results = one_row(tmp_path, greedy=[stopped(80, status="feasible")] * 3, mip=[stopped(100), stopped()])
    keys = "common_instances reached_best mean_gap_to_best"
    assert [values(row, keys) for row in rows(results, "quality")] == [["2", "1", "0.1"], ["2", "1", "0.5"]]
    assert rows(results, "row")[0]["greedy_gap_to_best"] == "0.1"  # its third seed has no rival


def test_it_enters_no_speedup(tmp_path):
    row = first_row(tables(tmp_path, quick=stopped(9, 9, "within_tolerance"), exact=solved(9))["speedups"])
    assert (row["solver"], row["both_solved"], row["speedup"], row["speedup_at_least"]) == (
        "exact",
        "0",
        "",
        "",
    )


def test_it_is_no_failure_of_the_mip_solver(tmp_path):
    def outcome(cell, seed, solver):
        return stopped(1, 2, "feasible") if solver.name == "highs" else like_the_paper(cell, seed, solver)

    claim = judge_findings(make_results(tmp_path, PAPER, outcome))[1]
    assert (claim.number, claim.verdict) == ("1b", Verdict.INCONCLUSIVE)
    assert claim.evidence.startswith(
        "highs left 0 of 40 instances unsolved in 1800 s, and answered 40 without"
    )


def test_a_preset_with_a_tolerance_does_not_stand_for_the_papers_method(tmp_path):
    config = ROW | {"solvers": [{"name": name, "solver": "highs"} for name in ("loose", "exact")]}
    results = make_results(
        tmp_path, config, lambda cell, seed, solver: solved(1, tolerance=0.01 * (solver.name == "loose"))
    )
    assert (results.preset_for("MIP"), results.preset_for("DP")) == ("exact", None)


def test_results_written_before_there_were_tolerances_are_read(request):
    results = read_results(request.path.with_name("frozen"))
    row = first_row(build_tables(results)["table1"])
    assert (row["mean_optimum"], row["pruned_solved"], row["highs_solved"]) == ("39491.0", "1", "1")
