"""Real processes fail, and nothing is lost or done twice."""

import re

import pytest

from tests.processes import is_gone

pytestmark = pytest.mark.slow


def counts(summary, solver="scripted"):
    """done, timed out, memory limit, failed, pending"""
    return [int(count) for count in re.search(rf"(?m)^{solver} +([\d ]+)$", summary)[1].split()]


def test_a_killed_solver_fails_alone_and_one_that_overruns_is_a_result(project):
    """Only the failure is retried. Its logs survive, the rest is reported, and its command mends it."""
    project.configure(time_limit=0.2)
    (project.folder / "die-2").touch()
    (project.folder / "hang-3").touch()
    printed = project.run("--retries", "1", succeeds=False)
    assert all(is_gone(pid) for _, pid in project.calls())
    assert project.take_calls() == [1, 2, 2, 3]

    summary = project.status()
    assert summary in printed
    assert "what has finished: mpkpc report tiny.yaml" in summary
    assert counts(summary) == [1, 1, 0, 1, 0]
    assert re.search("cause: .*SIGKILL", summary)
    logs = re.findall("log: +(.*)", summary)
    assert ["last words" in (project.folder / log).read_text() for log in logs] == [True, True]
    assert not (project.results / "tiny/runs.csv").exists()

    assert "1 of 3 solves are missing" in project.call("mpkpc", "report", "tiny.yaml")
    assert [row["status"] for row in project.rows("tiny/partial/runs.csv")] == [
        "optimal",
        "failed",
        "time_limit",
    ]
    assert "partial" in (project.results / "tiny/partial/report.html").read_text().lower()

    (project.folder / "die-2").unlink()
    project.rerun_as_told(summary)
    assert project.take_calls() == [2]
    assert counts(project.status()) == [2, 1, 0, 0, 0]


def test_a_truncated_record_is_named_with_the_command_that_redoes_it(finished):
    record = finished.record(3)
    record.write_bytes(record.read_bytes()[:100])
    printed = finished.run(succeeds=False)
    assert f"{record.name} is truncated" in printed
    finished.rerun_as_told(printed)
    assert finished.take_calls() == [3]
    assert counts(finished.status()) == [3, 0, 0, 0, 0]


def test_a_truncated_instance_is_named_and_deleting_it_mends_the_run(finished):
    """The solve that had already finished on it is not repeated."""
    (instance,) = finished.results.glob("instances/*/*-T1-*.parquet")
    instance.write_bytes(instance.read_bytes()[:100])
    finished.configure(values=[1], more_solvers=["highs"])
    assert re.search(f"cause: .*{instance.name}.*delete the file", finished.run(succeeds=False))
    instance.unlink()
    finished.run()
    assert finished.take_calls() == []
    assert [row["status"] for row in finished.rows()] == ["optimal"] * 2


def test_solvers_that_disagree_fail_the_aggregation(project):
    """A feasible selection that is wrongly called optimal passes the checker, but not HiGHS's answer."""
    project.configure(values=[2], more_solvers=["highs"])
    (project.folder / "lie-2").touch()
    printed = project.run(succeeds=False)
    assert re.search(r"disagree on \S+-T2-\S+ \(binary\): scripted calls 0 optimal, but highs found", printed)
    assert not (project.results / "tiny/runs.csv").exists()


def test_a_wrong_instance_file_fails_alone_with_its_cause(finished):
    (finished.folder / "bad.csv").write_text("period,weight,profit,capacity\n1,-4,5,6\n")
    finished.configure(values=[1, 4], instances=["bad.csv"])
    printed = finished.run(succeeds=False)
    assert counts(printed) == [2, 0, 0, 1, 0]
    assert re.search("cause: .*negative", printed)
