"""Which solves an experiment needs, and which changes give them new paths."""

import json
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from mpkpc import InputError, read_plan, write_instance
from mpkpc.experiment.config import versions
from mpkpc.experiment.config.loading import load_experiment
from mpkpc.experiment.config.schema import validate_experiment
from mpkpc.experiment.config.shipped import find_config
from mpkpc.experiment.config.worklist import Worklist
from mpkpc.solvers.registry import SOLVERS

FROZEN = Path(__file__).with_name("frozen")


def worklist(**keys):
    return Worklist(validate_experiment({"name": "mine", "sweeps": ["table2"], "solvers": ["highs"], **keys}))


@pytest.mark.parametrize(("name", "dp", "highs"), [("quick", 108, 36), ("paper", 360, 360)])
def test_cells_that_two_tables_share_are_solved_once(name, dp, highs):
    """40 rows are 36 cells, and both variants use the same instances."""
    planned = Worklist(load_experiment([find_config(name)], []))
    assert Counter(solve.setup.name for solve in planned.solves) == {"pruned": 360, "dp": dp, "highs": highs}
    assert len(planned.by_record) == len(planned.solves)
    assert len(planned.sources) == 180


@pytest.mark.parametrize(
    "change",
    [
        {"time_limit": 61},
        {"generator": "as-stated"},
        {"solvers": [{"name": "highs", "options": {"model": "cumulative"}}]},
        {"solvers": [{"name": "highs", "threads": 2}]},
        {"solvers": [{"name": "highs", "memory_limit_mb": 500}]},
        {"solvers": [{"name": "highs", "tolerance": 1e-6}]},
    ],
)
def test_what_could_change_a_record_changes_its_path(change):
    assert not worklist().by_record.keys() & worklist(**change).by_record.keys()


@pytest.mark.parametrize(
    "change",
    [
        {"name": "other"},
        {"batch_seconds": 9},
        {"seeds": 9},
        {"solvers": [{"name": "highs", "label": "HiGHS"}]},
        {"solvers": ["dp", {"name": "mip", "solver": "highs"}]},
    ],
)
def test_what_could_not_keeps_the_records(change):
    assert worklist().by_record.keys() <= worklist(**change).by_record.keys()


@pytest.mark.parametrize("solver", ["highs", "dp"])
def test_a_misspelt_option_is_named_before_any_job_runs(solver):
    with pytest.raises(InputError, match="presolv"):
        worklist(solvers=[{"name": solver, "options": {"presolv": "off"}}])


def test_a_solver_is_left_out_above_a_size(tmp_path):
    """Limits are inclusive, and hold for users' files too."""
    (tmp_path / "rich.csv").write_text("period,weight,profit,capacity\n1,1,1,5001\n")
    solvers = [{"name": "dp", "max_total_capacity": 5000}, {"name": "highs", "max_total_items": 10_000}]
    solves = worklist(seeds=1, solvers=solvers, instances=[str(tmp_path / "rich.csv")]).solves
    kept = {(solve.setup.name, solve.source.size.periods) for solve in solves}
    assert kept == {("dp", 100), ("dp", 200), ("highs", 100), ("highs", 1)}


def test_a_files_options_are_checked_and_are_part_of_its_identity(tmp_path):
    def ids(**options):
        return set(
            worklist(sweeps=[], instances=[{"file": str(tmp_path / "a.csv"), "options": options}]).sources
        )

    with pytest.raises(InputError, match=r"cannot read the instance file .*a\.csv"):
        ids()
    (tmp_path / "a.csv").touch()
    assert ids() != ids(cumulative=True)
    with pytest.raises(InputError, match="unknown option 'cumulativ'"):
        ids(cumulativ=True)


def test_the_paths_of_the_first_release_still_hold(monkeypatch, tmp_path):
    """So its results are complete, as long as the solvers are at the same versions."""
    for name, spec in SOLVERS.items():
        monkeypatch.setitem(SOLVERS, name, replace(spec, revision=1))
    monkeypatch.setattr(versions, "_library_version", lambda _: "1.16.1")
    monkeypatch.chdir(shutil.copytree(FROZEN, tmp_path / "frozen"))
    table = read_plan("table.csv", cumulative=True).instance
    write_instance(table, "results/instances/files-v1/61733d1bb577f2c0d542.parquet")
    solves = Worklist(load_experiment([Path("experiment-0.1.yaml")], [])).solves
    paths = {str(path) for solve in solves for path in (solve.record, solve.instance)}
    assert paths == set(Path("paths-0.1.txt").read_text().split())


@pytest.mark.parametrize("trial", [1, 2])
@pytest.mark.parametrize(
    ("stored", "key"),  # as earlier releases named them
    [
        ({"a": 0, "b": [1]}, "e4ea4e65a8"),
        ({"a": 0.0, "b": [1]}, "4d48fc7b26"),
        ({"a": 0, "b": [1.0]}, "79867be2aa"),
    ],
)
def test_a_record_is_found_under_any_spelling_of_its_options(stored, key, trial, tmp_path):
    def records(**options):
        own = {"name": "own", "solver": f"{FROZEN}/solver.py:solve", "options": options, "trials": 2}
        return list(worklist(results_dir=str(tmp_path), solvers=[own]).by_record)

    fresh = records(a=0, b=[1])
    folder = f"solve-60s-{key}" + "-trial2" * (trial == 2)
    record = Path(tmp_path, "runs", folder, *fresh[0].parts[-3:])
    record.parent.mkdir(parents=True)
    record.write_text(json.dumps({"options": stored}))
    fresh[trial - 1] = record
    assert records(a=0, b=[1]) == records(a=0.0, b=[1]) == records(a=0.0, b=[1.0]) == fresh
    assert not set(records(a=False, b=[1])) & set(fresh)
