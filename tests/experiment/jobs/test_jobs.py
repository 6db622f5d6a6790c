"""Jobs as real processes, in a folder with spaces in its name: what each ending leaves behind."""

import json
import os
import pickle
import resource
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from unittest.mock import Mock

import psutil
import pytest

from mpkpc import generate
from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.jobs.share import Assignment, Share, StoredInstance
from mpkpc.experiment.jobs.solve_job import solve_all
from mpkpc.experiment.records.failure import failures
from mpkpc.experiment.records.record import read_record
from mpkpc.io.parquet import write_instance
from mpkpc.model.instance import content_hash
from mpkpc.solvers.registry import Workload
from tests.processes import is_gone, wait_until
from tests.runner.isolation.unruly import INSTANCE, named

pytestmark = pytest.mark.slow


@pytest.fixture
def record(tmp_path):
    """Where the record goes, beside instance.parquet."""
    write_instance(INSTANCE, tmp_path / "my results" / "instance.parquet")
    return tmp_path / "my results" / "the record.json"


def job_arguments(job, folder, *assignments):
    """What follows the Python interpreter, for a job with this share."""
    share = folder.parent / "the.share"
    share.write_bytes(pickle.dumps(Share(assignments)))
    return ["-m", "mpkpc.experiment.jobs", job, "--share", str(share)]


def assignment(record, solver, **settings):
    setup = SolverSetup("label", solver, **settings)
    setup.check()
    instance = StoredInstance("id", record.with_name("instance.parquet"), origin={})
    return Assignment(instance, "binary", setup, 1, record, Workload(2, 3, 11, None, {}))


def solving(record, solver, cores=1, **settings):
    arguments = job_arguments("solve", record.parent, assignment(record, solver, **settings))
    return [*arguments, "--cores", str(cores)]


def run(arguments, **options):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, timeout=300, **options
    )


@contextmanager
def endless_job(record):
    """Yield a job in mid-solve and its solver's process id. Afterwards nothing of it may be left."""
    pids = record.with_name("pids")
    job = subprocess.Popen(
        [sys.executable, *solving(record, named("ignores_its_limit"), options={"pids": str(pids)})],
        process_group=0,
        env={**os.environ, "SLURM_JOB_ID": "77"},
    )
    try:
        wait_until(pids.exists)
        descendants = [process.pid for process in psutil.Process(job.pid).children(recursive=True)]
        solver, helper = json.loads(pids.read_text())
        assert {solver, helper} <= set(descendants)
        yield job, solver
        assert job.wait(60) != 0
        wait_until(lambda: all(map(is_gone, descendants)))
        assert not record.exists()
    finally:
        job.kill()
        job.wait()


@pytest.mark.parametrize("solver", ["dp", "pruned", "highs"])
def test_a_solve_leaves_one_record_with_its_provenance(record, solver):
    ran = run(solving(record, solver, time_limit=30), env={**os.environ, "SLURM_JOB_ID": "77"})
    assert ran.returncode == 0, ran.stderr
    stored = read_record(record)
    assert (stored.status, stored.objective, stored.bound, stored.selected) == ("optimal", 24, 24, [1, 2])
    assert (stored.instance_sha256, stored.slurm_job_id, stored.time_limit) == (
        content_hash(INSTANCE),
        "77",
        30,
    )
    assert 0 < stored.seconds < stored.wall_seconds
    assert sorted(path.name for path in record.parent.iterdir()) == ["instance.parquet", record.name]


def test_a_solve_job_imports_nothing_heavy_that_it_does_not_use(record):
    imported = run(["-X", "importtime", *solving(record, "highs")]).stderr
    modules = {line.rpartition("|")[2].strip() for line in imported.splitlines()}
    assert modules & {"pyarrow", "pandas", "numba", "pydantic", "highspy"} == {"pyarrow"}


@pytest.mark.parametrize(("cores", "environment"), [(1, {}), (2, {"SLURM_CPUS_ON_NODE": "1"})])
def test_threads_that_were_not_reserved_are_never_recorded(record, cores, environment):
    ran = run(solving(record, "highs", cores, threads=2), env=os.environ | environment)
    assert (ran.returncode, record.exists()) == (1, False)
    assert "has threads: 2, but only 1 could be reserved" in failures(record)[0].cause


def test_a_tolerance_reaches_the_solver_and_the_record(record):
    """HiGHS cannot prove this instance at its root, but is within a half there."""
    write_instance(generate("strong", 20, 50), record.with_name("instance.parquet"))
    run(solving(record, "highs", tolerance=0.5), check=True)
    stored = read_record(record)
    assert (stored.status, stored.tolerance) == ("within_tolerance", 0.5)
    assert stored.bound / 2 <= stored.objective < stored.bound


def test_overrunning_the_time_limit_is_a_result(record):
    assert run(solving(record, named("ignores_its_limit"), time_limit=0.1)).returncode == 0
    stored = read_record(record)
    assert (stored.status, stored.objective, stored.bound) == ("time_limit", 20, 25)
    assert stored.stopped_from_outside
    assert failures(record) == []


def test_a_killed_solver_is_a_failure_whose_cause_and_log_survive_retries(record):
    with endless_job(record) as (_, solver):
        os.kill(solver, signal.SIGKILL)
    assert run(solving(record, named("raises"))).returncode == 1
    assert run(solving(record, named("answers"))).returncode == 0

    killed, raised = failures(record)
    assert "killed by SIGKILL" in killed.cause
    assert "a line for the log" in killed.log.read_text()
    assert "ZeroDivisionError" in raised.cause
    assert "1 / 0" in raised.log.read_text()


@pytest.mark.parametrize(
    ("signal_number", "causes"),
    [
        (signal.SIGKILL, ["SLURM job 77 on"]),
        (signal.SIGTERM, ["the job was ended by SIGTERM"]),
        (signal.SIGINT, []),  # Ctrl-C leaves the solve pending
    ],
)
def test_no_solver_outlives_its_job(record, signal_number, causes):
    with endless_job(record) as (job, _):
        assert failures(record) == []  # running is not failing
        os.killpg(job.pid, signal_number)
    found = failures(record)
    assert len(found) == len(causes)
    assert all(failure.cause.startswith(cause) for failure, cause in zip(found, causes, strict=True))


def test_an_attempt_on_another_host_has_failed_once_its_log_falls_silent(record):
    with endless_job(record) as (job, _):
        job.kill()
    log = failures(record)[0].log
    note = log.with_suffix(".json")
    note.write_text(json.dumps({**json.loads(note.read_text()), "host": "another-node"}))
    assert failures(record) == []
    os.utime(log, (0, time.time() - 600))
    assert "another-node was killed outright" in failures(record)[0].cause


def test_a_truncated_instance_is_named_with_the_way_to_redo_it(record):
    instance = record.with_name("instance.parquet")
    instance.write_bytes(instance.read_bytes()[:-20])
    ran = run(solving(record, "highs"))
    assert (ran.returncode, record.exists()) == (1, False)
    for text in (ran.stderr, failures(record)[0].cause):
        assert str(instance) in text
        assert "delete the file and run the experiment again" in text


def test_a_failed_write_leaves_no_part_of_a_record(record):
    """The limit on a file's size lets the attempt's note through, and cuts the record short."""
    limited = run(
        solving(record, named("answers")),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (450, 450)),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert limited.returncode == 1
    assert "cannot write the record" in limited.stderr
    assert "File too large" in failures(record)[0].cause
    assert [path.name for path in record.parent.iterdir() if path.is_file()] == ["instance.parquet"]


def test_a_solver_edited_during_a_run_writes_no_record_under_the_old_key(record):
    solver = record.with_name("my solver.py")
    solver.write_text("solve = lambda task: {'status': 'time_limit', 'selected': []}")
    arguments = solving(record, f"{solver}:solve")
    solver.write_text("solve = lambda task: {'status': 'time_limit', 'selected': [0]}")
    assert "not the one that the run started with" in run(arguments).stderr
    assert not record.exists()


@pytest.mark.parametrize("has_links", [True, False])
def test_a_record_that_appears_during_its_solve_stays(record, monkeypatch, has_links):
    """As when two runs overlap on a file system without locks."""
    solver = record.with_name("overtaken.py")
    solver.write_text(
        "def solve(task):\n"
        f"    open({str(record)!r}, 'w').write('first')\n"
        "    return dict(status='feasible', selected=[])"
    )
    if not has_links:
        monkeypatch.setattr(os, "link", Mock(side_effect=PermissionError))
    solve_all([assignment(record, f"{solver}:solve")], cores=1)
    assert record.read_text() == "first"


def test_a_proof_after_the_limit_is_stored_as_the_time_limit(record):
    solver = record.with_name("late.py")
    solver.write_text(
        "import time\nsolve = lambda task: time.sleep(0.3) or dict(status='optimal', selected=[1, 2])"
    )
    run(solving(record, f"{solver}:solve", time_limit=0.1), check=True)
    assert json.loads(record.read_text()).items() >= {"status": "time_limit", "selected": [1, 2]}.items()


def test_highs_reports_its_counters(record):
    write_instance(generate("weak", 10, 20), record.with_name("instance.parquet"))
    run(solving(record, "highs"), check=True)
    statistics = read_record(record).statistics
    assert statistics["mip_runs"] == 1 and statistics["nodes"] >= 1
