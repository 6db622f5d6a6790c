"""What a job asks a cluster for. A job's solves run one after another, and `attempt` counts from 1."""

import math
from collections.abc import Sequence

from mpkpc.experiment.jobs.share import Assignment
from mpkpc.experiment.records.timing import REPEATED_BELOW_SECONDS
from mpkpc.runner.isolation import grace_bytes, grace_seconds
from mpkpc.solvers.registry import spec_of

# A SLURM job also holds two Snakemake processes, and may have to compile for its node's processor.
_BASE_MB = 1000
_BASE_SECONDS = 300
_IN_USE_MB = 600  # of the base, when a solve starts

# The generator needs about 70. A job and its solver's process also each hold a copy of the instance.
_INSTANCE_BYTES_PER_ITEM = 150
# Bounds on the memory that a first attempt sets aside for a solve without a limit of its own. More comes only
# on a retry: a node might not have it, and SLURM would then refuse the job.
_LEAST_SOLVE_MB, _MOST_SOLVE_MB = 500, 16_000

# The registry's guesses are meant for the slowest machine and instance. A typical solve takes this share.
_TYPICAL_SHARE = 1 / 100
# Making an instance, passing it to the solver and writing its record.
_HANDLING_SECONDS, _HANDLING_SECONDS_PER_ITEM = 0.02, 1e-7
_BATCH_TIME_MARGIN = 5
_VERIFY_MB, _VERIFY_SECONDS = 1000, 5


def instance_memory_mb(assignments: Sequence[Assignment], attempt: int) -> int:
    items = max(assignment.workload.items for assignment in assignments)
    return _grown(_BASE_MB + _INSTANCE_BYTES_PER_ITEM * items / 2**20, attempt)


def solve_memory_mb(assignments: Sequence[Assignment], attempt: int) -> int:
    """Enough for each solve to reach its memory limit, and so to end with a result rather than a kill."""
    return instance_memory_mb(assignments, attempt) + max(_solver_mb(each, attempt) for each in assignments)


def default_limit_mb(assignment: Assignment) -> float:
    """The memory limit that a solve without one of its own can expect in its first allocation."""
    return (solve_memory_mb([assignment], 1) - _IN_USE_MB) / 2


def solve_minutes(assignments: Sequence[Assignment], attempt: int) -> int:
    """A retry has time for any one solve to reach its limit. Records are kept, so each retry gets further."""
    *others, slowest = sorted(assignments, key=_expected_seconds if attempt == 1 else _longest_seconds)
    for_others = _BATCH_TIME_MARGIN * sum(map(typical_seconds, others))
    for_slowest = _expected_seconds(slowest) if attempt == 1 else _longest_seconds(slowest)
    return math.ceil((attempt * (_BASE_SECONDS + for_others) + _with_repeats(for_slowest, slowest)) / 60)


def solve_priority(assignments: Sequence[Assignment]) -> float:
    """Long jobs first, so that no core idles at the end. Among equal guesses, larger instances."""
    return sum(_expected_seconds(each) + 1e-9 * each.workload.items for each in assignments)


def verify_memory_mb(assignments: Sequence[Assignment], attempt: int) -> int:
    return _VERIFY_MB + instance_memory_mb(assignments, attempt)


def verify_minutes(assignments: Sequence[Assignment], limit: float, attempt: int) -> int:
    """Most proofs take under a second. Verdicts are kept, so each retry gets further."""
    problems = len({(each.instance.id, each.variant) for each in assignments})
    each = min(limit, _VERIFY_SECONDS * 4 ** (attempt - 1))
    return math.ceil((attempt * _BASE_SECONDS + problems * each + limit) / 60)


def typical_seconds(assignment: Assignment) -> float:
    """What a solve is likely to add to a batch. Where the size says little, that is the time limit."""
    solving = min(_time_limit(assignment), _TYPICAL_SHARE * _guessed_seconds(assignment))
    handling = _HANDLING_SECONDS + _HANDLING_SECONDS_PER_ITEM * assignment.workload.items
    return _with_repeats(solving, assignment) + handling


def _solver_mb(assignment: Assignment, attempt: int) -> int:
    if limit := assignment.setup.memory_limit_mb:
        return math.ceil(limit + grace_bytes(int(limit * 2**20)) / 2**20)
    expected = spec_of(assignment.setup.solver).expected_bytes(assignment.workload) / 2**20
    # Doubled, because the default limit is half of what is free in the allocation.
    return _grown(2 * min(max(expected, _LEAST_SOLVE_MB), _MOST_SOLVE_MB), attempt)


def _expected_seconds(assignment: Assignment) -> float:
    return min(_longest_seconds(assignment), _guessed_seconds(assignment))


def _guessed_seconds(assignment: Assignment) -> float:
    if not assignment.is_size_known:
        return math.inf
    return spec_of(assignment.setup.solver).expected_seconds(assignment.workload)


def _longest_seconds(assignment: Assignment) -> float:
    return _time_limit(assignment) + grace_seconds(_time_limit(assignment))


def _time_limit(assignment: Assignment) -> float:
    assert assignment.setup.time_limit is not None, "an experiment always has a time limit"
    return assignment.setup.time_limit


def _with_repeats(seconds: float, assignment: Assignment) -> float:
    return max(seconds, assignment.setup.repeats * min(seconds, REPEATED_BELOW_SECONDS))


def _grown(megabytes: float, attempt: int) -> int:
    return math.ceil(megabytes * 2 ** (attempt - 1))
