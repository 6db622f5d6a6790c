"""Sharing the work among steps, when nothing tells beforehand which of them will close the gap.

The step that has spent least goes next, with more effort than in its last turn. So a solve takes at most a
few times as long as its best step would alone.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.scan.states import STATE_BYTES
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.pruned.tuning import Tuning
from mpkpc.solvers.stopping import has_run_out, work_spent

Turn = Callable[[int, Integers], bool]
"""Takes a length and the meter, and returns whether a greater length could help."""


class Step(NamedTuple):
    name: str
    start: Callable[[Subproblem], Turn]
    delay: Callable[[Subproblem], int] = lambda problem: 0
    """The work that it counts as having spent at the start."""
    share: Callable[[Tuning], int] = lambda tuning: 1


@dataclass
class _Account:
    step: Step
    work: int
    length: int
    turn: Turn | None = None
    idle_at_gap: int | None = None
    """It has nothing to do until the gap is smaller than this."""


class Schedule:
    def __init__(self, problem: Subproblem, steps: Sequence[Step]) -> None:
        self._problem, tuning = problem, problem.tuning
        wanted = [step for step in steps if step.name not in tuning.skipped_steps]
        self._accounts = [_Account(step, step.delay(problem), tuning.first_length) for step in wanted]

    def take_turn(self, meter: Integers) -> bool:
        """False if no step has anything left to do, which is for want of memory."""
        problem, tuning = self._problem, self._problem.tuning
        gap, work_before = problem.gap(), work_spent(meter)
        ready = [account for account in self._accounts if account.idle_at_gap != gap]
        if not ready:
            return False
        account = min(ready, key=lambda account: account.work)
        account.turn = account.turn or account.step.start(problem)
        wants_more = account.turn(account.length, meter)
        if has_run_out(meter):  # the turn is taken again with the next meter
            return True

        least_work = account.length * tuning.least_work_per_length if wants_more else tuning.least_idle_work
        work = max(work_spent(meter) - work_before, least_work)
        discount = tuning.progress_discount if 2 * problem.gap() <= gap else 1
        account.work += work // (discount * account.step.share(tuning))
        if wants_more and account.length * STATE_BYTES < problem.memory_bytes:
            account.length *= tuning.length_growth
        else:
            account.idle_at_gap = problem.gap()
        return True
