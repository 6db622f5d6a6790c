"""Which solves share a job, what that job asks for, and what its failures cost."""

import signal
import subprocess
import sys

import pytest

from mpkpc.experiment.config.loading import load_experiment
from mpkpc.experiment.config.schema import validate_experiment
from mpkpc.experiment.config.shipped import find_config
from mpkpc.experiment.config.worklist import Worklist
from mpkpc.experiment.jobs.batches import pack, split_for_verifying
from mpkpc.experiment.jobs.plan import assignment_of
from mpkpc.experiment.jobs.resources import solve_memory_mb, solve_minutes, typical_seconds
from mpkpc.experiment.records.failure import failures
from mpkpc.experiment.records.record import read_record
from tests.experiment.jobs.test_jobs import job_arguments
from tests.processes import is_gone, wait_until
from tests.workflow.conftest import Project


def shipped(name, **keys):
    """The assignments of a shipped experiment, with some keys replaced."""
    experiment = load_experiment([find_config(name)], [])
    return [*map(assignment_of, Worklist(validate_experiment(experiment.model_dump() | keys)).solves)]


def test_the_papers_dp_solves_are_each_in_one_of_a_few_batches():
    assignments = shipped("paper")
    batches = pack(assignments, 30)
    assert sorted(each.record for batch in batches for each in batch) == sorted(
        each.record for each in assignments if each.setup.name != "highs"
    )
    assert 1 < len(batches) < 30
    assert all(sum(map(typical_seconds, batch)) <= 30 for batch in batches)
    assert pack(assignments, 0) == []


def test_highs_and_solves_with_several_cores_get_their_own_jobs():
    assert pack(shipped("smoke", solvers=["highs", {"name": "dp", "threads": 2}]), 10**6) == []


def test_a_users_solver_counts_as_its_time_limit():
    own = shipped("smoke", solvers=[{"name": "own", "solver": f"{__file__}:shipped", "time_limit": 2}])
    assert pack(own, 1) == []
    assert [len(batch) for batch in pack(own, 11)] == [5, 5, 2]


def test_a_users_family_counts_as_the_time_limit_since_its_size_is_a_guess():
    sweep = {"name": "own", "generator": f"{__file__}:shipped", "parameters": {"periods": 2}}
    own = shipped("smoke", sweeps=[sweep], solvers=["dp", "pruned"], time_limit=2)
    assert [len(batch) for batch in pack(own, 5)] == [2, 2]


def test_a_batch_asks_for_what_one_process_needs():
    (batch,) = pack(shipped("smoke", solvers=["pruned"], seeds=10, time_limit=1800), 30)
    assert len(batch) == 60
    for attempt in (1, 2, 3):
        assert solve_memory_mb(batch, attempt) == solve_memory_mb(batch[-1:], attempt)
    assert solve_minutes(batch, 1) < 10
    assert 30 < solve_minutes(batch, 2) < solve_minutes(batch, 3) < 60


def test_each_record_is_verified_in_one_part_with_the_others_of_its_problem():
    assignments = shipped("smoke", seeds=35, solvers=["dp", "highs"])
    parts = split_for_verifying(assignments)
    assert sorted(each.record for part in parts for each in part) == sorted(a.record for a in assignments)
    assert [len({(each.instance.id, each.variant) for each in part}) for part in parts] == [70, 70, 70]


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Project(tmp_path)


def batch_of_four(project, **keys):
    """The command of a job, and its solves of 1 to 4 periods."""
    project.configure(values=[1, 2, 3, 4], **keys)
    solves = Worklist(load_experiment([project.folder / "tiny.yaml"], [])).solves
    arguments = job_arguments("solve", project.results, *map(assignment_of, solves))
    return [sys.executable, *arguments, "--cores", "1"], solves


@pytest.mark.slow
def test_a_damaged_instance_and_an_overrun_cost_only_their_own_solves(project):
    command, (damaged, overrunning, *others) = batch_of_four(project, time_limit=0.1)
    damaged.instance.parent.mkdir(parents=True)
    damaged.instance.write_bytes(b"PAR1")
    (project.folder / "hang-2").touch()
    assert subprocess.run(command).returncode == 1

    assert "delete the file" in failures(damaged.record)[0].cause
    assert read_record(overrunning.record).status == "time_limit"
    assert all(read_record(solve.record).objective for solve in others)
    stopped, third, fourth = (pid for _, pid in project.calls())
    assert stopped != third == fourth


@pytest.mark.slow
@pytest.mark.parametrize("signal_number", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_batch_keeps_its_records_and_then_does_only_the_rest(project, signal_number):
    command, solves = batch_of_four(project)
    (project.folder / "hang-2").touch()
    with subprocess.Popen(command) as job:
        wait_until(lambda: len(project.calls()) == 2)
        job.send_signal(signal_number)
    wait_until(lambda: all(is_gone(pid) for _, pid in project.calls()))
    assert project.take_calls() == [1, 2]
    assert [solve.record.exists() for solve in solves] == [True, False, False, False]

    (project.folder / "hang-2").unlink()
    subprocess.run(command, check=True)
    assert [periods for periods, _ in project.calls()] == [3, 4, 2]  # what ended the job comes last
    assert all(solve.record.exists() and solve.instance.exists() for solve in solves)
