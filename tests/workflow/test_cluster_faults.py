"""What real clusters and disks do to a run, with stand-ins for SLURM's commands and a small disk."""

import os
import shlex
import subprocess
import sys
import threading

import pytest

from mpkpc.experiment.jobs.slurm_states import plain_states
from tests.processes import wait_until
from tests.workflow.conftest import ONE_BATCH, SCRIPTED

pytestmark = pytest.mark.slow


@pytest.fixture
def mock(tmp_path, monkeypatch):
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)

    def mock(**scripts):
        for name, script in scripts.items():
            (folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (folder / name).chmod(0o755)

    mock(**dict.fromkeys(("sacctmgr", "scancel", "scontrol", "sinfo", "squeue", "srun", "sshare"), ""))
    return mock


@pytest.mark.parametrize("state", ["CANCELLED by 1234", "PREEMPTED"])
def test_a_job_that_slurm_has_ended_is_retried_and_does_not_hang_the_run(finished, mock, state):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    mock(sbatch="echo 7 | tee -a submitted", sacct=f'case "$*" in *JobIdRaw*) echo "7|{state}";; esac')
    finished.call("mpkpc", "init")
    finished.record(2).unlink()
    options = "--profile profiles/slurm --retries 1 --slurm-status-command sacct"
    assert "2 of 3 solves have a result" in finished.run(*options.split(), succeeds=False)
    assert (finished.folder / "submitted").read_text() == "7\n7\n"


def test_a_preempted_job_that_slurm_will_run_again_is_waited_for(mock):
    mock(squeue="printf '1|PENDING\\n2|PREEMPTED\\n'")
    states = {"1": "PREEMPTED", "2": "PREEMPTED", "3": "PREEMPTED", "4": "RUNNING"}
    assert list(plain_states(states).values()) == ["PREEMPTED", "CANCELLED", "CANCELLED", "RUNNING"]


@pytest.mark.parametrize(
    ("complaint", "state"),
    [("Socket timed out on send/recv operation", "PREEMPTED"), ("Invalid job id specified", "CANCELLED")],
)
def test_a_failing_squeue_ends_a_job_only_if_slurm_has_forgotten_it(mock, complaint, state):
    mock(squeue=f"echo 'slurm_load_jobs error: {complaint}' >&2; exit 1")
    assert plain_states({"1": "PREEMPTED"}) == {"1": state}


def test_submissions_beyond_the_clusters_limit_end_with_what_to_set(finished, mock):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    mock(sbatch="echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1", sacct="")
    finished.call("mpkpc", "init")
    finished.record(2).unlink()
    assert "Set `jobs` in your profile" in finished.run("--profile", "profiles/slurm", succeeds=False)


def test_a_home_folder_that_cannot_be_written_is_not_needed(finished, monkeypatch):
    """Nothing can be made under a file, even by root."""
    monkeypatch.setenv("HOME", str(finished.folder / "tiny.yaml"))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    finished.record(2).unlink()
    finished.run()
    assert finished.take_calls() == [2]


@pytest.mark.parametrize("results_dir", ["tiny.yaml", "tiny.yaml/results"])
def test_a_results_dir_that_is_a_file_is_one_message(project, checkout, results_dir):
    project.configure(results_dir=results_dir)
    plain = ["snakemake", "--snakefile", checkout / "Snakefile", "--cores", "1", "--configfile", "tiny.yaml"]
    for command in (project.run_words(), plain):
        printed = project.call(*command, succeeds=False)
        assert "results_dir: tiny.yaml is not a folder" in printed and "Traceback" not in printed


@pytest.mark.parametrize("verify", [False, True])
def test_a_batchs_record_may_appear_after_its_stamp(project, verify):
    project.configure(values=[1, 2], batch_seconds=ONE_BATCH, verify=verify)
    hidden, log = project.folder / "hidden", "logs/*/verify/1.log" if verify else "tiny/logs/collect.log"

    def reveal():
        wait_until(lambda: any(project.results.glob(log)))
        threading.Timer(3, hidden.rename, [project.folder / (project.folder / "place").read_text()]).start()

    (project.folder / "hide-2").touch()
    threading.Thread(target=reveal, daemon=True).start()
    project.run("--latency-wait", "60")
    assert project.take_calls() == [1, 2]
    assert [row["status"] for row in project.rows()] == ["optimal"] * 2


@pytest.mark.parametrize("fault", ["fill-1", "full from the start"])
def test_a_full_disk_is_named_and_leaves_no_part_of_a_record(project, fault):
    """The disk is a tmpfs, in a namespace of the test's own."""
    isolated = ["unshare", "--map-root-user", "--mount"]
    if sys.platform != "linux" or subprocess.run([*isolated, "true"]).returncode:
        pytest.skip("no mount namespace can be made")
    project.configure(values=[1], solvers=[SCRIPTED])
    (project.folder / fault).touch()
    python = shlex.quote(sys.executable)
    script = f"""
        mkdir 'my results' && mount -t tmpfs -o size=1m none 'my results' || exit
        test -e fill-1 || cat /dev/zero > 'my results/filler'
        {python} -m {shlex.join(project.run_words())} && exit
        {python} -m mpkpc status tiny.yaml > status.txt
        find 'my results' -type f -path '*/runs/*' ! -path '*/logs/*' ! -path '*.attempts/*' > records.txt
    """
    subprocess.run([*isolated, "sh", "-c", script], cwd=project.folder, timeout=300)
    status = (project.folder / "status.txt").read_text()
    assert "Warning: the disk that holds my results is full" in status
    assert ("cause: the disk that holds my results/runs/" in status) == (fault == "fill-1")
    assert "killed" not in status
    assert (project.folder / "records.txt").read_text() == ""
