"""The shipped profile on a real SLURM, which `make test-slurm` starts."""

import re
import subprocess

import pytest

pytestmark = pytest.mark.slurm

# The test cluster has no accounting, and its jobs take seconds.
POLLING = "--slurm-status-command squeue --slurm-init-seconds-before-status-checks 1"
POLLING += " --seconds-between-status-checks 1"


def run_on_slurm(project, *options, succeeds=True):
    profile = ["--profile", "profiles/slurm", *POLLING.split()]
    return project.call("mpkpc", "run", "tiny.yaml", *profile, *options, succeeds=succeeds)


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


def test_short_solves_can_share_one_job(project):
    """The batching that docs/cluster.md describes, with `--config` reaching the nodes."""
    project.call("mpkpc", "init")
    batching = "--cores 1 --groups instance=making solve_own=short --group-components making=50 short=50"
    printed = run_on_slurm(project, "--until", "collect", *batching.split(), "--config", "time_limit=7")
    assert len(submitted(printed)) == 2
    assert [(row["slurm_job_id"], row["time_limit"]) for row in project.rows()] == [
        (submitted(printed)[1], "7.0")
    ] * 3
