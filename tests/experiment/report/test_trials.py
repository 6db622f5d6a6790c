"""Trials give a mean and a spread, and never count as instances. Verdicts and statistics are shown."""

import pytest

from mpkpc.experiment.report import verification
from mpkpc.experiment.report.comparison import on_common_instances, performance_ratios
from mpkpc.experiment.report.plots import make_figure
from mpkpc.experiment.report.tables import build_tables
from mpkpc.experiment.report.tables.plain import as_markdown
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


def test_equal_trials_change_no_figure(tmp_path):
    """Were they counted as instances, every count would triple and every interval would narrow."""
    config = PAPER | {"seeds": 3}
    once = make_results(tmp_path / "once", config, like_the_paper)
    thrice = make_results(tmp_path / "thrice", config, lambda *run: [like_the_paper(*run)] * 3)
    assert len(thrice.trials) == 3 * len(once.trials)
    tables = build_tables(thrice)
    for name, table in build_tables(once).items():
        columns = {column.key: column for column in tables[name].columns}
        for column in filter(lambda column: column.key, table.columns):
            assert columns[column.key].values == pytest.approx(column.values), (name, column.key)


def test_the_spread_is_between_trials_and_not_between_instances(tmp_path):
    seeds = [[solved(7, start + seconds) for seconds in (1, 2, 3)] for start in (0, 4)]
    results = one_row(tmp_path, random=seeds, plain=[solved(7, 4), solved(7, 48)])
    (row,) = rows(results, "row")
    assert values(row, "random_seconds random_seconds_sd random_solved instances") == ["4.0", "1.0", "2", "2"]
    assert "plain_seconds_sd" not in row
    assert "| 4.00 ± 1.0 |" in as_markdown(build_tables(results)["row"])
    assert values(rows(results, "speedups")[0], "solver common_instances speedup") == ["random", "2", "4.0"]
    assert performance_ratios(on_common_instances(results, results.runs))["plain"] == [2, 8]
    assert [row["trials"] for row in rows(results, "solvers")] == ["3", "1"]
    (ax,) = make_figure(results, "row_time").axes
    assert ax.collections[0].get_segments()[0][:, 1].tolist() == [1, 7]
    assert ax.lines[0].get_xydata().tolist() == [[3, 4]]


@pytest.mark.parametrize("limit", ["time_limit", "memory_limit"])
def test_one_lucky_trial_proves_the_optimum_but_does_not_solve_the_instance(tmp_path, limit):
    results = one_row(tmp_path, random=[[solved(8, 2), stopped(6, 12, limit)]])
    (row,) = rows(results, "row")
    assert values(row, "mean_optimum random_solved random_attempted") == ["8.0", "0", "1"]
    assert values(row, "random_seconds random_seconds_at_least random_seconds_sd") == ["", "6.0", ""]
    assert values(rows(results, "gaps")[0], "status runs max_gap") == [limit, "1", "0.25"]


def test_a_rival_that_timed_out_once_is_not_taken_to_need_its_whole_limit(tmp_path):
    results = one_row(tmp_path, plain=[solved(8, 1)], random=[[solved(8, 2), stopped()]])
    assert rows(results, "speedups")[0]["speedup_at_least"] == "6.0"


def test_a_missing_trial_is_counted_and_enters_no_figure(tmp_path):
    results = one_row(tmp_path, random=[[missing("failed"), solved(8, 2)], [missing(), missing()]])
    (row,) = rows(results, "row")
    assert values(row, "random_seconds random_solved random_missing") == ["2.0", "1", "1"]
    assert "3 of the experiment's 4 trials are missing (1 failed, 2 pending)" in row["warning"]


def test_a_heuristics_profit_has_a_mean_and_a_spread_in_the_users_units(tmp_path):
    own = [
        {"instance": "plan", "solver": "dp", "profit_places": 2, **stopped(profit, "", "feasible", seconds)}
        for profit, seconds in ((2**60 + 100, 1), (2**60 + 200, 2), (2**60 + 300, 6))
    ]
    results = make_results(tmp_path, {"instances": ["plan.csv"], "solvers": ["dp"]}, None, own)
    (row,) = rows(results, "instances")
    assert values(row, "dp_objective dp_objective_sd") == ["11529215046068471.760", "1.0"]
    assert row["best_found"] == "11529215046068472.76"
    (ax,) = make_figure(results, "instances").axes
    assert ax.collections[0].get_segments()[0][:, 0].tolist() == [1, 6]
    assert ax.lines[0].get_xydata().tolist() == [[3, 1]]


def test_verdicts_are_counted_by_the_worst_of_an_instances_trials(tmp_path):
    confirmed, undecided = solved(8, verdict="optimal"), solved(8, verdict="undecided")
    seeds = [[confirmed, confirmed], [confirmed, undecided], [solved(8, verdict="not_optimal"), stopped()]]
    seeds.append([confirmed, stopped()])
    results = one_row(tmp_path, random=seeds, plain=[solved(8), stopped()])
    keys = "verified_optimal verified_undecided verified_not_optimal"
    assert [values(row, keys) for row in rows(results, "solvers")] == [["1", "1", "1"], ["0", "0", "0"]]
    (sentence,) = verification.summarise(results.runs)
    assert "1 of the 4 runs that claimed an optimum; 1 undecided; 1 refuted; 1 not checked." in sentence


def test_nothing_is_said_of_verdicts_without_any(tmp_path):
    results = one_row(tmp_path, plain=[solved(8)])
    assert not verification.summarise(results.runs)
    assert "verified_optimal" not in rows(results, "solvers")[0]


def test_statistics_are_means_over_instances_or_the_commonest_text(tmp_path):
    seeds = [
        [solved(8, stat_nodes=nodes, stat_rule=rule) for nodes, rule in trials]
        for trials in ([(1, "a"), (2, 5), (3, "a")], [(10, "nan")])
    ]
    table = rows(one_row(tmp_path, random=seeds, plain=[solved(8)]), "solver_statistics")
    assert [values(row, "solver statistic runs mean min max sd commonest") for row in table] == [
        ["random", "nodes", "2", "6.0", "2.0", "10.0", "1.0", ""],
        ["random", "rule", "2", "", "", "", "", "a"],
    ]
