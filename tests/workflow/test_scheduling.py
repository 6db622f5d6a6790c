"""Solves are timed, so nothing may use a core that is theirs."""

from tests.workflow.conftest import SCRIPTED


def test_the_scheduler_sleeps_until_a_job_ends(project):
    printed = project.run("--cores", "1", "--verbose")
    assert 0 < printed.count("Resources before job selection") <= printed.count("Finished jobid") + 1


def test_a_rate_limit_that_the_user_chose_stays(project):
    assert "Job rate limit reached" in project.run("--max-jobs-per-timespan", "1/2s")


def test_a_solve_that_reserves_both_cores_runs_alone(project):
    project.configure(solvers=[SCRIPTED | {"threads": 2}])
    events = [line for line in project.run().splitlines() if line.startswith(("Job ", "Finished jobid"))]
    solves = [index for index, line in enumerate(events) if ": Solving " in line]
    assert len(solves) == 3
    assert all("Rule: solve_own" in events[index + 1] for index in solves)
