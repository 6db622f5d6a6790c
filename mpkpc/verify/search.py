"""The order in which the arguments are tried. They take turns, with more effort in each round."""

import math
from collections.abc import Iterator
from itertools import count

from mpkpc.verify.bound import Bound
from mpkpc.verify.cases import halves, is_open, tighter_cases
from mpkpc.verify.core import Core
from mpkpc.verify.counting import counted_bound
from mpkpc.verify.least_loss import remainders_rule_out, segments_rule_out
from mpkpc.verify.problem import Problem, Refuted
from mpkpc.verify.scan import scan

# Effort is counted in states of a scan. One bound costs about as much as this many, and three more per item.
FIRST_EFFORT, _BOUND_EFFORT = 2**18, 10_000
_BYTES_PER_ITEM_OF_A_CASE = 200
# A scan keeps its lists while the other arguments run, so those get only this share of the memory.
_SHARE_BESIDE_A_SCAN = 0.25


def better_selection(problem: Problem) -> list[int] | None:
    """The instance's indices of a selection that earns the target, or None if there is none."""
    cases = [problem]
    try:
        while cases:
            if is_open(bound := Bound(cases.pop())):
                cases += _cases_left(bound)
                problem.budget.check_memory(len(cases) * len(problem.items) * _BYTES_PER_ITEM_OF_A_CASE)
    except Refuted as refutation:
        return refutation.selected
    return None


def _cases_left(bound: Bound) -> list[Problem]:
    """No cases if the target is out of reach, or else smaller problems that cover this one."""
    problem, budget = bound.problem, bound.problem.budget
    bound_effort = _BOUND_EFFORT + 3 * len(problem.items)
    first_effort = FIRST_EFFORT + 30 * len(problem.items)
    # Only the whole allowance proves anything. A part of it refutes a poor selection sooner.
    for part in (bound.allowance >> bits for bits in (12, 9, 6, 3)):
        if part >= bound.scale:
            _Scan(Core(bound, part)).ends_within(first_effort)
    core = Core(bound, bound.allowance)
    listing, memory = _Scan(core), budget.memory_bytes * _SHARE_BESIDE_A_SCAN
    for rounds in count():
        effort = first_effort << 2 * rounds
        if listing.ends_within(effort):
            return []
        if rounds == 1 and (counted := counted_bound(problem)).allowance < bound.allowance // 2:
            if not is_open(counted):
                return []
            core = Core(counted, counted.allowance)
            listing = _Scan(core)
        if remainders_rule_out(core, effort, memory) or segments_rule_out(core, effort, memory):
            return []
        splits = min(
            4 << rounds, effort / bound_effort / 2, memory / _BYTES_PER_ITEM_OF_A_CASE / len(problem.items)
        )
        if (cases := tighter_cases(bound, int(splits))) is not None:
            return cases
        if listing.is_out_of_memory and rounds >= 1 and effort > memory / 4:
            break
    if budget.deadline == math.inf:
        raise MemoryError
    return halves(bound)


class _Scan:
    """A scan that goes on where it left off."""

    def __init__(self, core: Core) -> None:
        self.steps: Iterator[int] = scan(core)
        self.is_out_of_memory = False

    def ends_within(self, effort: int) -> bool:
        try:
            for work in self.steps:
                if (effort := effort - work) < 0:
                    return False
        except MemoryError:
            self.is_out_of_memory = True
        return not self.is_out_of_memory
