"""A solve that is paused past its time limit has the result of an unbroken one."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from mpkpc import Result, Status
from mpkpc.runner.isolation import pauses
from tests.processes import wait_until
from tests.runner.isolation.unruly import named

LIMIT, PAUSE = 1.0, 2.3  # the pause outlasts the limit's grace too
JOB = f"""
import json, sys
from mpkpc.runner.isolation.supervisor import Request, run_isolated
from tests.runner.isolation.unruly import INSTANCE
run = run_isolated(Request.checked(INSTANCE, "binary", sys.argv[1], {LIMIT}, None, json.loads(sys.argv[2])))
print(run.result.status, run.result.objective, run.stopped_from_outside, run.result.seconds < {PAUSE})
"""
UNBROKEN = "optimal 24 False True\n"


@pytest.fixture
def path(tmp_path):
    """Where the job prints."""
    return tmp_path / "printed"


def calls(path):
    file = path.with_name("calls")
    return list(map(int, file.read_text().split())) if file.exists() else []


@contextmanager
def job_of(path, **options):
    command = [
        sys.executable,
        "-c",
        JOB,
        named("waits_for_a_file"),
        json.dumps({"folder": str(path.parent), **options}),
    ]
    with (
        path.open("w") as printed,
        subprocess.Popen(
            command, stdout=printed, stderr=printed, cwd=Path(__file__).parents[3], process_group=0
        ) as job,
    ):
        try:
            wait_until(lambda: calls(path))
            yield psutil.Process(job.pid)
            job.wait(180)
        finally:
            job.kill()


def pause(processes, path, seconds=PAUSE):
    for process in processes:
        process.suspend()
    time.sleep(seconds)
    path.with_name("go").touch()
    for process in processes:
        process.resume()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("who", "options"),
    [
        ("job", {"has_timer": True}),  # Ctrl-Z
        ("all", {"has_timer": True}),  # SLURM
        ("all", {"answers_once": True}),
        ("solver", {}),
    ],
)
def test_a_pause_is_not_counted(path, who, options):
    with job_of(path, **options) as job:
        solver = psutil.Process(calls(path)[0])
        pause({"job": [job], "all": [job, *job.children(recursive=True)], "solver": [solver]}[who], path)
    assert path.read_text() == UNBROKEN


@pytest.mark.slow
def test_ctrl_z_stops_the_solver_too_and_killing_the_stopped_job_ends_it(path):
    with job_of(path) as job:
        solver = psutil.Process(calls(path)[0])
        os.killpg(job.pid, signal.SIGTSTP)
        wait_until(lambda: solver.status() == psutil.STATUS_STOPPED)
        job.kill()
    wait_until(lambda: not solver.is_running())


@pytest.mark.slow
def test_an_answer_that_was_waiting_is_kept(path):
    with job_of(path) as job:
        (keeper,) = job.children()
        keeper.suspend()  # first, so that the solver goes on
        job.suspend()
        path.with_name("go").touch()
        time.sleep(PAUSE)
        job.resume()
        keeper.resume()
    assert path.read_text() == UNBROKEN


@pytest.mark.slow
def test_a_solve_that_pauses_always_cut_short_is_a_failure(path):
    with job_of(path, has_timer=True, removes_it=True) as job:
        for run in (1, 2, 3):
            wait_until(lambda run=run: len(calls(path)) == run)
            pause([job], path, 1.2 * LIMIT)
    assert "a pause cut the solve short" in path.read_text()


@pytest.fixture
def clocks(monkeypatch):
    """A machine whose clocks move only when a test moves them."""
    now = SimpleNamespace(awake=0.0, asleep=0.0, cpu=0.0)
    fake = SimpleNamespace(
        perf_counter=lambda: now.awake,
        process_time=lambda: now.cpu,
        clock_gettime=lambda with_sleep: now.awake + now.asleep * with_sleep,
        CLOCK_BOOTTIME=True,
        CLOCK_MONOTONIC=False,
        CLOCK_MONOTONIC_RAW=True,
        CLOCK_UPTIME_RAW=False,
    )
    monkeypatch.setattr(pauses, "time", fake)
    return now


def result_of(status, seconds):
    return Result(Status(status), 0, None, [], seconds)


def test_sleep_spoils_a_solve_though_it_is_not_in_its_time(clocks):
    watching = pauses.Pauses(lambda: False)
    clocks.awake, clocks.asleep = 0.1, 3600
    assert watching.running_since(0) == 0.1
    assert watching.have_spoiled(result_of("time_limit", 0.1), 0, time_limit=60)


def test_a_step_of_the_wall_clock_is_no_sleep(monkeypatch):
    watching, an_hour_later = pauses.Pauses(lambda: False), time.time() + 3600
    monkeypatch.setattr(time, "time", lambda: an_hour_later)
    assert not watching.have_spoiled(result_of("time_limit", 30_000), time.perf_counter(), time_limit=60_000)


def test_a_caller_that_is_busy_is_not_paused(clocks):
    watching = pauses.Pauses(lambda: False)
    clocks.awake = clocks.cpu = 5
    assert watching.running_since(0) == 5


@pytest.mark.parametrize(
    ("status", "seconds", "paused", "is_repeated"),
    [
        ("optimal", 1, 5, True),
        ("optimal", 500, 3600, False),
        ("time_limit", 500, 1300, True),
        ("time_limit", 1799, 1, False),
        ("time_limit", 1800, 3600, False),
    ],
)
def test_a_long_solve_is_repeated_only_if_a_pause_cost_it_its_time(
    clocks, status, seconds, paused, is_repeated
):
    watching = pauses.Pauses(lambda: False)
    clocks.awake = paused
    assert watching.have_spoiled(result_of(status, seconds), 0, time_limit=1800) == is_repeated
