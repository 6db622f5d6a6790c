"""The job that checks claimed optima with `verify`, after their solves have ended."""

from collections.abc import Sequence
from pathlib import Path

from mpkpc.experiment.jobs.share import Assignment
from mpkpc.experiment.records.latency import wait_for_files
from mpkpc.experiment.records.record import read_record
from mpkpc.experiment.records.verdicts import (
    StoredVerdict,
    is_settled,
    read_verdict,
    verdict_path,
    write_verdict,
)
from mpkpc.model.errors import InputError
from mpkpc.model.instance import content_hash
from mpkpc.model.result import Status
from mpkpc.verify import verify


def verify_all(assignments: Sequence[Assignment], results_dir: Path, limit: float, latency: float) -> None:
    """A proof may take `limit` seconds, and a record `latency` seconds to appear on this node."""
    wait_for_files((assignment.record for assignment in assignments), latency)
    faults = []
    for assignment in assignments:
        try:
            _verify(assignment, results_dir, limit)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))


def _verify(assignment: Assignment, results_dir: Path, limit: float) -> None:
    record = read_record(assignment.record)
    path = verdict_path(results_dir, assignment.variant, record.row())
    if record.status != Status.OPTIMAL or is_settled(read_verdict(path), limit):
        return
    instance = assignment.instance.open()
    try:
        if content_hash(instance) != record.instance_sha256:
            raise InputError(f"it is not of the data in {assignment.instance.path}")
        found = verify(instance, record.selected, assignment.variant, limit)
        if found.objective != record.objective:
            raise InputError(f"its selection earns {found.objective}, not {record.objective}")
    except InputError as error:
        raise InputError(
            f"the record {assignment.record} is damaged ({error}). Delete it and run again."
        ) from error
    better = None if found.selected is None else int(instance.profits[found.selected].sum())
    write_verdict(StoredVerdict(found.verdict, found.seconds, limit, better, found.selected), path)
