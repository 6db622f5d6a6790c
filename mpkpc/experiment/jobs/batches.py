"""Sharing work out among jobs: short solves into batches, and records into parts to verify."""

import math
from collections import defaultdict
from collections.abc import Iterable

from mpkpc.experiment.jobs.resources import typical_seconds
from mpkpc.experiment.jobs.share import Assignment
from mpkpc.solvers.registry import SOLVERS

_PROBLEMS_PER_PART, _MOST_PARTS = 90, 32


def can_be_batched(assignment: Assignment, batch_seconds: float) -> bool:
    """HiGHS never is, so that options such as `--omit-from solve_highs` reach all its solves."""
    shipped = SOLVERS.get(assignment.setup.solver)
    if (shipped and shipped.needs_own_process) or assignment.setup.threads > 1:
        return False
    return typical_seconds(assignment) <= batch_seconds


def pack(assignments: Iterable[Assignment], batch_seconds: float) -> list[list[Assignment]]:
    """Fill batches with the short solves, and leave the others out."""
    batches: list[list[Assignment]] = []
    free_seconds = 0.0
    short = (assignment for assignment in assignments if can_be_batched(assignment, batch_seconds))
    # The solves of one solver and trial stay together, because they can share the solver's process.
    for assignment in sorted(short, key=lambda each: (each.setup.key, each.trial)):
        seconds = typical_seconds(assignment)
        if seconds > free_seconds:
            batches.append([])
            free_seconds = batch_seconds
        batches[-1].append(assignment)
        free_seconds -= seconds
    return batches


def split_for_verifying(assignments: Iterable[Assignment]) -> list[list[Assignment]]:
    """The solves of one problem stay together, because equal claims share one proof."""
    by_problem = defaultdict(list)
    for assignment in assignments:
        by_problem[assignment.instance.id, assignment.variant].append(assignment)
    problems = list(by_problem.values())
    count = min(math.ceil(len(problems) / _PROBLEMS_PER_PART), _MOST_PARTS)
    return [[each for problem in problems[part::count] for each in problem] for part in range(count)]
