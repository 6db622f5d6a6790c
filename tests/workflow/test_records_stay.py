"""Only the user's own deletion or --force replaces a finished record."""

import os
import random
import signal
import time
from contextlib import suppress

import psutil
import pytest

from mpkpc.experiment.config.loading import load_experiment
from mpkpc.experiment.config.worklist import Worklist
from mpkpc.experiment.jobs.plan import assignment_of
from tests.processes import is_gone, wait_until
from tests.workflow.conftest import ONE_BATCH, Project
from tests.workflow.forking import started

pytestmark = pytest.mark.slow

# To Snakemake alone, whose job then goes on, or to its whole process group, as from a terminal.
KILLS = [
    (os.kill, signal.SIGKILL),
    (os.killpg, signal.SIGKILL),
    (os.killpg, signal.SIGINT),
    (os.killpg, signal.SIGTERM),
    (os.kill, signal.SIGTERM),
]


def plain_snakemake(checkout):
    """Without the workflow's profile, and with the option that deletes what a killed run has written."""
    options = "--workflow-profile none --rerun-incomplete --nolock --scheduler greedy --until collect"
    return [
        "snakemake",
        "--snakefile",
        str(checkout / "Snakefile"),
        *options.split(),
        "--configfile",
        "tiny.yaml",
    ]


def wait_for_process_group(leader):
    def is_member(pid):
        with suppress(ProcessLookupError):
            return os.getpgid(pid) == leader and not is_gone(pid)

    wait_until(lambda: not any(map(is_member, psutil.pids())))


def kill_soon_after(progress, words, project, kill, delay):
    """Return the records that were there at the kill."""
    before = len(progress())
    with started([*words, "--cores", "1"], project.folder) as (snakemake, printed):
        wait_until(lambda: len(progress()) > before or not snakemake.is_alive())
        assert snakemake.is_alive(), printed.read_text()
        time.sleep(delay)
        records = project.records()
        send, signal_number = kill
        send(snakemake.pid, signal_number)
        wait_for_process_group(snakemake.pid)
    return records


@pytest.mark.parametrize("batch_seconds", [0, 130], ids=["alone", "in pairs"])
def test_ten_kills_at_seeded_moments_change_no_finished_record(project, checkout, monkeypatch, batch_seconds):
    """A kill comes within 50 ms of a solve's start, or of its record."""
    project.configure(values=[1], seeds=45, batch_seconds=batch_seconds)
    monkeypatch.chdir(project.folder)
    for solve in Worklist(load_experiment([project.folder / "tiny.yaml"], [])).solves:
        assignment_of(solve).instance.open()  # which saves 45 jobs

    draws, finished = random.Random(batch_seconds), {}
    for kill in KILLS:
        for words in (project.run_words(), plain_snakemake(checkout)):
            progress = draws.choice([project.calls, project.records, project.records])
            at_the_kill = kill_soon_after(progress, words, project, kill, draws.uniform(0, 0.05))
            assert finished.items() <= at_the_kill.items() <= project.records().items()
            finished = project.records()

    project.take_calls()
    project.run("--unlock")
    project.run("--config", f"batch_seconds={ONE_BATCH}")
    assert finished.items() <= project.records().items()
    assert len(project.take_calls()) == 45 - len(finished) < 40


def test_force_replaces_a_record_unless_the_new_solve_fails(finished):
    before = finished.records()
    finished.configure(batch_seconds=ONE_BATCH)
    (finished.folder / "die-2").touch()
    finished.run("--forcerun", "solve_own", succeeds=False)
    assert finished.take_calls() == [1, 2, 3]
    assert [path for path, _ in before.items() & finished.records().items()] == [finished.record(2)]


@pytest.fixture
def neighbour(project):
    """Another working folder, whose experiment shares `project`'s results."""
    (folder := project.folder / "elsewhere").mkdir()
    return Project(folder)


def test_runs_that_overlap_share_their_solves_unless_they_are_of_one_experiment(project, neighbour):
    project.configure(values=[1])
    (project.folder / "wait-1").touch()
    with started(project.run_words(), project.folder) as (first, _):
        wait_until(project.calls)
        neighbour.configure(results_dir=str(project.results))
        assert "another run is at work on" in neighbour.run(succeeds=False)

        neighbour.configure(results_dir=str(project.results), name="other", batch_seconds=ONE_BATCH)
        with started(neighbour.run_words(), neighbour.folder) as (second, _):
            wait_until(lambda: len(project.records()) == 2)
            (project.folder / "wait-1").unlink()
            first.join(), second.join()
            assert first.exitcode == second.exitcode == 0
    assert (project.take_calls(), neighbour.take_calls()) == ([1], [2, 3])
    assert project.rows() == project.rows("other/runs.csv")[:1]


def test_experiments_in_one_folder_may_run_at_once_on_the_same_instance(project):
    project.configure(values=[1], more_solvers=["pruned"])
    (project.folder / "wait-1").touch()
    with started(project.run_words(), project.folder) as (first, _):
        wait_until(project.calls)
        project.run("--config", "name=other", "solvers=[dp]")
        (project.folder / "wait-1").unlink()
        first.join()
        assert first.exitcode == 0
    assert len(project.records()) == 3
