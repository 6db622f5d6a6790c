"""The shipped profile on a real SLURM, which `make test-slurm` starts."""

import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from mpkpc.experiment.records.record import read_record
from tests.processes import wait_until
from tests.workflow.conftest import ONE_BATCH, SCRIPTED

pytestmark = pytest.mark.slurm


def run_on_slurm(project, *options, experiment="tiny.yaml", succeeds=True):
    """The test cluster has no accounting."""
    profile = ["--profile", "profiles/slurm", "--slurm-status-command", "squeue"]
    return project.call("mpkpc", "run", experiment, *profile, *options, succeeds=succeeds)


def submitted(printed):
    return re.findall(r"submitted with SLURM jobid (\d+)", printed)


def allocation(job):
    fields = ["squeue", "--noheader", "--states=all", "--format=%m %l", "--jobs", job]
    return tuple(subprocess.check_output(fields, text=True).split())


def test_a_failed_job_is_retried_larger_then_rerun_alone_and_optima_match_a_local_run(project):
    project.call("mpkpc", "init")
    project.configure(
        values=[2, 3], more_solvers=[{"name": "pruned"}, {"name": "highs", "max_total_items": 4}]
    )
    (project.folder / "die-2").touch()
    printed = run_on_slurm(project, succeeds=False)
    assert project.take_calls() == [2, 2, 2, 3]
    assert "4 of 5 solves have a result" in printed
    assert len(re.findall("log: +my results/runs", printed)) == 3
    attempts = re.findall(r"jobid (\d+) \(log: .*rule_solve_own.*-T2-", printed)
    memories, times = zip(*map(allocation, attempts), strict=True)
    assert len(set(memories)) == len(set(times)) == 3

    kept = project.records()
    (project.folder / "die-2").unlink()
    printed = run_on_slurm(project)
    assert project.take_calls() == [2]
    assert kept.items() < project.records().items()
    rows = project.rows()
    jobs = {row["slurm_job_id"] for row in rows}
    assert len(jobs) == 5
    assert len(jobs & set(submitted(printed))) == 1
    assert (project.results / "tiny/report.html").exists()

    project.run("--config", "results_dir=local")
    local = project.rows("../local/tiny/runs.csv")
    assert [(row["file"], row["objective"]) for row in local] == [
        (row["file"], row["objective"]) for row in rows
    ]
    assert {row["slurm_job_id"] for row in local} == {""}


def test_a_batch_survives_a_crash_and_each_retry_does_only_that_solve(project):
    """`--config` reaches the nodes too."""
    project.call("mpkpc", "init")
    project.configure(time_limit=10)
    (project.folder / "die-2").touch()
    options = ["--until", "collect", "--retries", "1", "--config", "batch_seconds=60"]
    printed = run_on_slurm(project, *options, succeeds=False)
    assert project.take_calls() == [1, 2, 2, 3]
    first, retry = submitted(printed)
    assert [read_record(path).slurm_job_id for path in project.records()] == [first] * 2
    assert all(read_record(path).memory_limit_mb < 1000 for path in project.records())
    assert [allocation(first), allocation(retry)] == [("2001M", "7:00"), ("4001M", "14:00")]


def test_a_cancelled_batch_resumes(project):
    project.call("mpkpc", "init")
    project.configure(batch_seconds=ONE_BATCH)
    (project.folder / "hang-2").touch()
    with ThreadPoolExecutor() as pool:
        run = pool.submit(run_on_slurm, project, "--until", "collect", "--retries", "0", succeeds=False)
        wait_until(lambda: len(project.calls()) == 2)
        (kept,) = project.records()
        cancelled = read_record(kept).slurm_job_id
        subprocess.run(["scancel", cancelled], check=True)
        assert "1 of 3 solves have a result" in run.result()
    assert project.take_calls() == [1, 2]

    (project.folder / "hang-2").unlink()
    (resumed,) = submitted(run_on_slurm(project, "--until", "collect"))
    assert project.take_calls() == [2, 3]
    assert [row["slurm_job_id"] for row in project.rows()] == [cancelled, resumed, resumed]


def test_a_solve_reaches_its_memory_limit_within_its_first_allocation(project):
    """This cluster kills a job that passes its allocation. One limit is the default, and one is set."""
    project.call("mpkpc", "init")
    own_limits = {"name": "limited", "memory_limit_mb": 2500, "threads": 2}
    project.configure(values=[1], more_solvers=[SCRIPTED | own_limits])
    (project.folder / "hoard-1").touch()
    run_on_slurm(project, "--until", "collect", "--retries", "0")
    default, limited = (read_record(project.results / row["file"]) for row in project.rows())
    assert default.status == limited.status == "memory_limit"
    assert 500 < default.memory_limit_mb < default.peak_memory_mb < 1500
    assert limited.peak_memory_mb > 2500
    assert limited.threads == 2


def test_a_suspended_job_gives_the_record_of_an_unbroken_one(project):
    """The pause outlasts the time limit. SLURM takes 2 s to stop a job."""
    project.call("mpkpc", "init")
    project.configure(values=[1], time_limit=6, verify=True, solvers=[SCRIPTED | {"memory_limit_mb": 100}])
    (project.folder / "work-1").touch()
    options = ["--until", "collect", "--retries", "0"]
    with ThreadPoolExecutor() as pool:
        run = pool.submit(run_on_slurm, project, *options)
        wait_until(project.calls)
        job = subprocess.check_output(
            ["squeue", "--noheader", "--states=R", "--format=%i"], text=True
        ).strip()
        subprocess.run(["scontrol", "suspend", job], check=True)
        time.sleep(10)
        assert not project.records()
        subprocess.run(["scontrol", "resume", job], check=True)
        run.result()
    suspended = vars(read_record(project.record(1)))
    project.record(1).unlink()
    run_on_slurm(project, *options)
    unbroken = vars(read_record(project.record(1)))
    measured = {"seconds", "wall_seconds", "cpu_seconds", "peak_memory_mb", "finished_at", "slurm_job_id"}
    assert {key for key in unbroken if suspended[key] != unbroken[key]} <= {*measured, "trace"}
    assert [point[1:] for point in suspended["trace"]] == [point[1:] for point in unbroken["trace"]]
    assert [(row["status"], row["verdict"]) for row in project.rows()] == [("optimal", "optimal")]


def test_the_example_study_runs_from_its_config_to_its_page(project):
    """Its family and its heuristic are found on the node, and the heuristic's solves share jobs."""
    project.call("mpkpc", "init")
    shorter = ["--config", "seeds=1", "time_limit=0.2", "results_dir=my results"]
    run_on_slurm(project, *shorter, experiment="examples/seasons.yaml")
    rows = project.rows("seasons/runs.csv")
    assert len(rows) == 6 * 4 and all(row["slurm_job_id"] for row in rows)
    assert len({row["slurm_job_id"] for row in rows if row["solver"].startswith("beam")}) == 1
    assert (project.results / "seasons/report.html").exists()
