"""A patch of Snakemake's SLURM plugin, which waits for ever for some jobs that have ended.

It takes every state that it does not know for running, and `sacct` reports "CANCELLED by 1234". No upstream
issue was found for that. It also waits for every preempted job, although only some are queued again: see
https://github.com/snakemake/snakemake-executor-plugin-slurm/issues/109 and its fix, pull request 132.
"""

import subprocess
import sys
from typing import Any

_PLUGIN = "snakemake_executor_plugin_slurm"
_FAILED = "CANCELLED"  # a state that the plugin knows, and retries
_ENDS_UNLESS_REQUEUED = ("PREEMPTED", "REVOKED", "LAUNCH_FAILED", "SPECIAL_EXIT")
_FORGOTTEN = "Invalid job id"  # how `squeue` fails for a job that ended some minutes ago


def recognise_ended_jobs() -> None:
    """No setting does this, so it wraps the plugin's query. Should that change, the plugin is left alone."""
    plugin = sys.modules.get(_PLUGIN)
    if (query := getattr(plugin, "query_job_status", None)) is None:
        return

    async def query_job_status(*arguments: Any, **options: Any) -> Any:
        answer = await query(*arguments, **options)
        if isinstance(answer, tuple) and isinstance(states := answer[0], dict):
            states.update(plain_states(states))
        return answer

    vars(plugin)["query_job_status"] = query_job_status


def plain_states(states: dict[str, str]) -> dict[str, str]:
    """`sacct` adds who cancelled a job, and cannot tell whether a preempted one will run again."""
    plain = {job: state.partition(" ")[0].rstrip("+") for job, state in states.items()}
    if doubtful := {job for job, state in plain.items() if state in _ENDS_UNLESS_REQUEUED}:
        plain |= dict.fromkeys(doubtful - _still_queued(doubtful), _FAILED)
    return plain


def _still_queued(jobs: set[str]) -> set[str]:
    """If `squeue` cannot tell, all count as queued, and the next poll asks again."""
    command = ["squeue", "--noheader", "--format=%i|%T", f"--jobs={','.join(sorted(jobs))}"]
    try:
        listed = subprocess.run(command, capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return jobs
    if listed.returncode and _FORGOTTEN not in listed.stderr:
        return jobs
    states = dict(line.strip().partition("|")[::2] for line in listed.stdout.splitlines())
    alive = ("PENDING", "CONFIGURING", "RUNNING", "SUSPENDED", "COMPLETING", "REQUEUED")
    return {job for job in jobs if states.get(job) in alive}
