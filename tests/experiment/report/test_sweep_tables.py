"""The tables of sweeps and of users' instances: what their figures count, and what they never hide."""

import csv
import subprocess
import sys

import pytest

from mpkpc.experiment.report import write_all
from mpkpc.experiment.report.tables import build_tables
from mpkpc.experiment.report.tables.layout import split_for_screen
from mpkpc.experiment.report.tables.plain import as_csv, as_markdown
from mpkpc.experiment.report.text import percent
from mpkpc.model.errors import InputError
from tests.experiment.report.made_up import (
    PAPER,
    like_the_paper,
    make_results,
    missing,
    one_row,
    solved,
    stopped,
)

ONE_ROW = {
    "sweeps": [{"name": "row", "over": "periods", "values": [7], "correlations": ["strong"]}],
    "time_limit": 10,
    "solvers": [{"name": "pruned", "seeds": 3}, {"name": "highs", "seeds": 2}],
}


def records(table):
    return list(csv.DictReader(as_csv(table).splitlines()))


def shipped_row(tmp_path, pruned, highs):
    runs = {"pruned": pruned, "highs": highs}
    results = make_results(tmp_path, ONE_ROW, lambda cell, seed, solver: runs[solver.name][seed - 1])
    table = build_tables(results)["row"]
    return records(table)[0], as_markdown(table)


def test_the_papers_tables_have_ten_rows_with_its_figures_beside_ours(tmp_path):
    tables = build_tables(make_results(tmp_path, PAPER, like_the_paper))
    rows = {name: records(tables[name]) for name in PAPER["sweeps"]}
    assert [len(table) for table in rows.values()] == [10] * 4
    last = rows["table4"][-1]
    assert (last["correlation"], last["periods"], last["items"]) == ("weak", "1600", "100")
    assert (last["mean_optimum_paper"], last["cplex_seconds_paper"], last["cplex_solved_paper"]) == (
        "62021.0",
        "",
        "0",
    )
    # The paper prints two times for the cell that these tables share.
    assert [rows[name][5]["cplex_seconds_paper"] for name in ("table3", "table4")] == ["1.52", "1.53"]


def test_an_instance_counts_once_however_many_solvers_proved_it(tmp_path):
    row, _ = shipped_row(tmp_path, [solved(10), solved(20), solved(60)], [solved(10), solved(20)])
    assert (row["mean_optimum"], row["instances_proven"], row["highs_attempted"]) == ("30.0", "3", "2")
    assert "mean_optimum_paper" not in row


def test_a_mean_optimum_beyond_floats_is_exact(tmp_path):
    row, _ = shipped_row(tmp_path, [solved(2**62 + extra) for extra in (1, 1, 2)], [missing(), missing()])
    assert row["mean_optimum"] == f"{2**62 + 1}.3"


def test_a_time_out_is_neither_an_optimum_nor_a_plain_time(tmp_path):
    row, text = shipped_row(
        tmp_path, [solved(10), stopped(5), solved(20)], [solved(10, 2.999), stopped(7, 90)]
    )
    assert (row["mean_optimum"], row["instances_proven"]) == ("15.0", "2")
    assert (row["highs_seconds"], row["highs_seconds_at_least"]) == ("", "6.4995")
    assert "| 15.0 (2 of 3) | ≥ 4.00 | 2/3 | 9.5% | ≥ 6.49 | 1/2 | 0% | 46% |" in text
    assert "highs: 1 of 2 proven; 1 reached the time limit of 10 s." in text


def test_a_refusal_for_memory_gives_no_time(tmp_path):
    row, text = shipped_row(tmp_path, [stopped(status="memory_limit", seconds=1e-5)] * 3, [stopped()] * 2)
    assert row["mean_optimum"] == row["pruned_seconds"] == row["pruned_seconds_at_least"] == ""
    assert "| memory limit | 0/3 |" in text


def test_a_solver_left_out_is_not_missing(tmp_path):
    row, text = shipped_row(tmp_path, [solved(1)] * 3, [None, None])
    assert (row["highs_attempted"], row["highs_missing"], row["warning"]) == ("0", "0", "")
    assert "highs is left out above a size." in text


def test_missing_runs_are_counted_and_enter_no_mean(tmp_path):
    row, text = shipped_row(tmp_path, [solved(1, 2), missing(), missing("failed")], [solved(1), missing()])
    assert (row["pruned_seconds"], row["pruned_attempted"], row["pruned_missing"]) == ("2.0", "1", "2")
    assert row["warning"] == "PARTIAL: 3 of the experiment's 5 runs are missing (1 failed, 2 pending)."
    assert "| 1/1 (+2) |" in text


@pytest.mark.slow
def test_only_a_table_that_mixes_processors_warns(tmp_path):
    def outcome(cell, seed, solver):
        moved = (
            {"processor": "another"} if cell.parameters["items"] == 200 and cell.variant == "binary" else {}
        )
        return like_the_paper(cell, seed, solver) | moved

    tables = build_tables(make_results(tmp_path, PAPER, outcome))
    assert "one processor (160 runs); another (40 runs)" in records(tables["table1"])[0]["warning"]
    assert tables["table2"].warnings == []
    job = [sys.executable, "-m", "mpkpc.experiment.report", "tables", tmp_path]
    assert "Warning: These runs mix processors" in subprocess.run(job, capture_output=True, text=True).stdout


def test_users_instances_are_shown_in_their_own_units(tmp_path):
    config = {"instances": ["NA.csv", "hard.csv"], "solvers": ["dp", "highs"]}
    own = [
        {"instance": "NA", "solver": "dp", "profit_places": 2, **solved(1205)},
        {"instance": "NA", "solver": "highs", "profit_places": 2, **stopped(1100, 1300)},
        {"instance": "hard", "solver": "dp", **stopped(8)},
        {"instance": "hard", "solver": "highs", **stopped(7, 9)},
    ]
    rows = records(build_tables(make_results(tmp_path, config, None, own))["instances"])
    assert [(row["instance"], row["optimum"], row["best_found"], row["bound"]) for row in rows] == [
        ("NA", "12.05", "12.05", "12.05"),
        ("hard", "", "8", "9"),
    ]


def test_growth_is_fitted_without_the_sizes_that_timed_out(tmp_path):
    def outcome(cell, seed, solver):
        return (
            stopped()
            if cell.parameters["periods"] == 8 and seed == 1
            else solved(cell.parameters["periods"] ** 2, cell.parameters["periods"] ** 3 / 100)
        )

    sweep = {"name": "sizes", "over": "periods", "values": [8, 1, 4, 2], "correlations": ["weak"]}
    (row,) = records(
        build_tables(make_results(tmp_path, {"sweeps": [sweep], "solvers": ["dp"]}, outcome))["growth"]
    )
    assert (row["optimum_exponent"], row["dp_time_exponent"], row["dp_time_sizes"]) == ("2.0", "3.0", "3")


FAMILY = {
    "name": "seasons",
    "generator": "absent.py:seasonal",
    "grid": {"shape": ["flat", "=peak"], "periods": [10, 100], "swing": [-0.5, 0.0]},
    "parameters": {"items": 20},
}


def family_tables(tmp_path, **config):
    config = {"sweeps": [FAMILY], "solvers": [{"name": "dp", "label": "A & B"}], **config}
    return build_tables(make_results(tmp_path, config, lambda cell, *_: solved(cell.parameters["periods"])))


def test_a_family_has_a_row_for_each_cell_and_a_series_for_each_further_setting(tmp_path):
    tables = family_tables(tmp_path)
    assert tables["seasons"].title == "Binary, items = 20, seasonal family, by shape, periods and swing"
    assert [column.heading for column in tables["seasons"].shown][:4] == [
        "shape",
        "periods",
        "swing",
        "Optimum",
    ]
    rows = records(tables["seasons"])
    assert len(rows) == 8
    keys = ("shape", "periods", "swing", "items", "mean_optimum")
    assert [rows[6][key] for key in keys] == ["'=peak", "100", "-0.5", "20", "100.0"]
    growth = records(tables["growth"])
    assert [(row["over"], row["optimum_exponent"]) for row in growth] == [("periods", "1.0")] * 4
    assert growth[0]["setting"] == "shape = flat, swing = -0.5"


def test_the_config_chooses_what_readers_see_and_the_csv_keeps_everything(tmp_path):
    plain = family_tables(tmp_path)["seasons"]
    chosen = family_tables(tmp_path, table_columns=["solved", "primal_integral"])["seasons"]
    shown = [(column.group, column.heading) for column in chosen.shown][3:]
    assert shown == [("A & B", "proven"), ("A & B", "primal integral (s)")]
    assert as_csv(chosen) == as_csv(plain)


def test_a_table_says_so_if_its_solvers_have_different_seeds(tmp_path):
    notes = build_tables(one_row(tmp_path, many=[solved(1)] * 3, few=[solved(1)]))["row"].notes
    assert notes[0].endswith("own seeds: 3 for many, 1 for few.")


def test_the_page_splits_a_wide_table_and_each_part_names_its_rows(tmp_path):
    solvers = [f"solver{index}" for index in range(12)]
    table = build_tables(one_row(tmp_path, **dict.fromkeys(solvers, (stopped(1, 2),))))["row"]
    parts = split_for_screen(table)
    assert len(parts) > 1
    assert {part.shown[0].heading for part in parts} == {"n"}
    assert [name for part in parts for name, _ in part.groups() if name] == solvers


def test_only_a_whole_gap_is_shown_as_100_percent():
    assert [*map(percent, (0.99, 0.996, 1))] == ["99%", "> 99%", "100%"]


def test_the_timing_rule_is_stated_and_a_mix_of_rules_is_warned_of(tmp_path):
    row, text = shipped_row(tmp_path, [solved(1)] * 3, [solved(1)] * 2)
    assert "Timing rule: first solve." in text
    assert row["warning"] == ""
    row, _ = shipped_row(tmp_path, [solved(1, repeats=51)] * 3, [solved(1)] * 2)
    assert "mix timing rules" in row["warning"]
    assert "median of up to 51 warm solves (3 runs); first solve (2 runs)" in row["warning"]


@pytest.mark.parametrize("damage", [lambda text: text[:-60], lambda text: text.replace("highs", "other")])
def test_a_damaged_runs_csv_is_named(tmp_path, damage):
    shipped_row(tmp_path, [solved(1)] * 3, [solved(1)] * 2)
    (tmp_path / "runs.csv").write_text(damage((tmp_path / "runs.csv").read_text()))
    with pytest.raises(InputError, match=r"runs\.csv"):
        write_all(tmp_path)
