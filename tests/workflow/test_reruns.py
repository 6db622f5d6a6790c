"""No work is repeated, and no stale result is used."""

import json
import os
import shutil

import pytest

pytestmark = pytest.mark.slow


def test_one_deleted_record_repeats_one_solve(finished):
    """Even if the instances have gone too: remaking them must not outdate the other records."""
    before = finished.records()
    finished.record(2).unlink()
    shutil.rmtree(finished.results / "instances")
    assert finished.jobs_to_do()["solve_own"] == 1
    finished.run()
    assert finished.take_calls() == [2]
    assert [path for path, content in finished.records().items() if content != before[path]] == [
        finished.record(2)
    ]


def test_a_larger_experiment_runs_only_its_new_jobs(finished):
    """More seeds, sizes and solvers at once, while newer instance files tempt Snakemake."""
    for instance in finished.results.glob("instances/*/*.parquet"):
        instance.write_bytes(instance.read_bytes() + b" ")
        os.utime(instance, (2**31, 2**31))
    finished.configure(values=[1, 2, 3, 4], seeds=2, more_solvers=[{"name": "highs", "seeds": 1}])
    jobs = finished.jobs_to_do()
    assert (jobs["instance"], jobs["solve_own"], jobs["solve_highs"]) == (5, 5, 4)


@pytest.mark.parametrize("forgets", [False, True], ids=["with .snakemake", "without"])
def test_a_changed_limit_solves_anew_and_keeps_the_old_records(finished, forgets):
    """Going back to the old limit then solves nothing, and still rewrites runs.csv."""
    old = finished.records()
    for limit, values, solved in ((5, [1], [1]), (60, [1, 2, 3], [])):
        if forgets:
            shutil.rmtree(finished.folder / ".snakemake")
        finished.configure(values=values, time_limit=limit)
        finished.run()
        assert finished.take_calls() == solved
        assert [float(row["time_limit"]) for row in finished.rows()] == [limit] * len(values)
        assert old.items() < finished.records().items()


def test_records_copied_in_from_another_machine_reach_the_tables(finished):
    """By their dates, all is up to date: the record is older than runs.csv, which lies in the future."""
    record, runs = finished.record(2), finished.results / "tiny/runs.csv"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"host": "elsewhere"}))
    os.utime(record, (0, 0))
    for path in runs.parent.glob("*.*"):
        os.utime(path, (2**32, 2**32))
    finished.call("mpkpc", "run", "tiny.yaml", "--omit-from", "tables", "plots")
    assert [row["host"] == "elsewhere" for row in finished.rows()] == [False, True, False]
    assert "collect" not in finished.jobs_to_do()
    assert finished.take_calls() == []


def test_a_solve_that_ran_out_of_memory_is_tried_with_more_and_stands_if_that_fails(finished):
    record = finished.record(2)
    stopped = json.dumps(json.loads(record.read_text()) | {"status": "memory_limit", "memory_limit_mb": 1})
    record.write_text(stopped)
    (finished.folder / "die-2").touch()
    finished.run()
    assert (finished.take_calls(), record.read_text()) == ([2], stopped)
    assert finished.rows()[1]["status"] == "memory_limit"

    (finished.folder / "die-2").unlink()
    finished.run()
    assert (finished.take_calls(), finished.rows()[1]["status"]) == ([2], "optimal")


def test_the_records_of_every_earlier_format_are_collected_as_they_are(finished, checkout):
    for version in (1, 2, 3):
        frozen = checkout / f"tests/experiment/records/frozen/record-format-{version}.json"
        shutil.copy(frozen, finished.record(version))
    (finished.results / "tiny/.plan/0123456789abcdef").write_text("an earlier release's stamp")
    before = finished.records()
    finished.run()
    assert (finished.take_calls(), finished.records()) == ([], before)
    assert [row["solver_version"] for row in finished.rows()] == [
        json.loads(finished.record(version).read_text())["solver_version"] for version in (1, 2, 3)
    ]


def test_compile_is_a_target(project):
    assert project.jobs_to_do("mpkpc", "run", "tiny.yaml", "compile") == {"compile": 1, "total": 1}
