"""Batches, through Snakemake: a failure costs one solve, and nothing is done twice."""

import re

import pytest

from tests.workflow.conftest import ONE_BATCH, SCRIPTED

pytestmark = pytest.mark.slow


def test_a_crash_costs_one_solve_and_every_way_of_mending_it_repeats_only_that(project):
    """The solve of another solver, which needs an instance of the failed batch, goes on too."""
    long = {"name": "long", "time_limit": 2 * ONE_BATCH, "max_total_items": 2}
    project.configure(more_solvers=[SCRIPTED | long], batch_seconds=ONE_BATCH)
    (project.folder / "die-2").touch()
    printed = project.run("--cores", "1", succeeds=False)
    assert "Rule: instance" not in printed and printed.count("Solving a batch of 3") == 1
    assert project.take_calls() == [1, 1, 2, 3]
    assert "3 of 4 solves have a result" in printed
    (log,) = re.findall(r"  log: +(.*\.attempts/.*)", printed)
    assert "last words" in (project.folder / log).read_text()

    (project.folder / "die-2").unlink()
    project.rerun_as_told(printed)
    assert project.take_calls() == [2]
    assert "Rule: solve_batch" not in project.run()
    assert [row["status"] for row in project.rows()] == ["optimal"] * 4

    # A deleted record is noticed, and so is one that is newer than runs.csv.
    (project.results / project.rows()[-1]["file"]).unlink()
    project.call("mpkpc", "run", "tiny.yaml", "--omit-from", "collect")
    assert project.take_calls() == [3]
    jobs = project.jobs_to_do()
    assert "collect" in jobs
    assert not any(rule.startswith(("solve", "instance")) for rule in jobs)
