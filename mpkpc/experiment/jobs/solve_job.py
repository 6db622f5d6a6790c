"""The job that solves: a share of one solve, or a batch of many.

Each solve has its own limits, log and record, and one that fails does not stop the others.
"""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.jobs.measuring import measure
from mpkpc.experiment.jobs.share import Assignment
from mpkpc.experiment.records.claims import ClaimedError, claim
from mpkpc.experiment.records.failure import TerminatedError, attempt, describe, failures
from mpkpc.experiment.records.record import Record, write_record
from mpkpc.io.atomic import move_unless_taken
from mpkpc.model.errors import InputError, SolverError
from mpkpc.model.instance import content_hash
from mpkpc.runner.isolation.supervisor import Supervisor
from mpkpc.runner.memory import default_memory_bytes


def solve_all(assignments: Sequence[Assignment], cores: int) -> None:
    """`cores` is the number that Snakemake has reserved for the job."""
    # What failed before comes last: if it brings the whole job down again, it then holds up nothing.
    queue = [(each, False) for each in sorted(assignments, key=lambda each: len(failures(each.record)))]
    failed = 0
    with Supervisor() as supervisor:
        for assignment, must_wait in queue:
            try:
                with claim(assignment.record, must_wait):
                    if assignment.is_due(default_memory_bytes() / 2**20):
                        _solve(supervisor, assignment, cores)
            except ClaimedError:  # another run is at it, so the rest comes first
                queue.append((assignment, True))
            except TerminatedError:
                raise
            except Exception as error:
                print(f"mpkpc: {assignment.record}: {describe(error)}", file=sys.stderr)
                # If more memory was tried in vain, the record that reached its limit still stands.
                failed += assignment.stopped_at_mb is None
    if failed:
        raise SolverError(f"{failed} of this job's {len(assignments)} solves failed")


def _solve(supervisor: Supervisor, assignment: Assignment, cores: int) -> None:
    variant, setup = assignment.variant, assignment.setup
    with attempt(assignment.record) as log:
        _require_planned_version(setup)
        _require_cores(setup, cores)
        instance = assignment.instance.open()
        record = measure(supervisor, instance, content_hash(instance), variant, setup, log, assignment.trial)
        _store(record, assignment, draft=log.with_suffix(".draft"))


def _store(record: Record, assignment: Assignment, draft: Path) -> None:
    try:
        write_record(record, draft)
        if assignment.replaces:
            draft.replace(assignment.record)
        else:
            move_unless_taken(draft, assignment.record)
    except OSError as error:
        raise OSError(f"cannot write the record {assignment.record}: {error.strerror}") from error


def _require_planned_version(setup: SolverSetup) -> None:
    """The record's path stands for the solver as it was when the run started."""
    version = replace(setup).version  # a copy looks at the files again
    if version != setup.version:
        raise InputError(
            f"{setup.solver} is now at version {version}, not the one that the run started with. "
            "Run the experiment again."
        )


def _require_cores(setup: SolverSetup, cores: int) -> None:
    """Snakemake silently gives a job fewer cores than it asks for, and the record would claim them all."""
    reserved = min(cores, int(os.environ.get("SLURM_CPUS_ON_NODE", cores)))
    if reserved < setup.threads:
        raise InputError(
            f"{setup.solver} has threads: {setup.threads}, but only {reserved} could be reserved. "
            f"Run with --cores {setup.threads} or more, or lower threads in the config."
        )
