"""`pruned`: bound first, then enumerate what the bound leaves. docs/pruned.md derives it."""

from functools import cache

from mpkpc.model.instance import Instance, Integers
from mpkpc.model.names import BINARY
from mpkpc.model.outcome import Outcome
from mpkpc.model.result import Status
from mpkpc.solvers.contract import Limits
from mpkpc.solvers.greedy import complete
from mpkpc.solvers.grouping import group_by_period
from mpkpc.solvers.pruned.examples import call_every_kernel
from mpkpc.solvers.pruned.search import Search
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.pruned.tuning import TUNING, Tuning
from mpkpc.solvers.pruned.units import in_lowest_terms
from mpkpc.solvers.stopping import WORK_WITHOUT_THREAD, new_meter, run_stoppably

_ITEMS_WITHOUT_THREAD = 10**6
# In seconds. A report passes over all items, which is then a small part of the time.
_REPORT_PAUSE_PER_ITEM = 2e-7
LOADS_KERNELS_ON_DEMAND = True


@cache
def prepare(variant: str) -> None:
    call_every_kernel(variant == BINARY)


def solve(instance: Instance, variant: str, limits: Limits, tuning: Tuning = TUNING) -> Outcome:
    if len(instance.weights) == 0:
        return Outcome(Status.OPTIMAL)
    items, order = group_by_period(instance)
    items, unit = in_lowest_terms(items)
    problem = Subproblem(items, variant == BINARY, limits.memory_bytes, limits.tolerance, tuning)
    search, reported, last_report = Search(problem), None, 0.0

    def outcome(status: Status, selected: Integers) -> Outcome:
        selected = selected if order is None else order[selected]
        return Outcome(status, selected, problem.upper_bound * unit, statistics={"scans": problem.scans})

    def filled_incumbent() -> Integers:
        return complete(items, problem.is_binary, problem.incumbent())

    def report() -> None:
        limits.report(outcome(Status.TIME_LIMIT, filled_incumbent()))

    def report_news() -> None:
        nonlocal reported, last_report
        news, seconds = (problem.lower_bound, problem.upper_bound), limits.seconds_used()
        if news != reported and seconds - last_report >= _REPORT_PAUSE_PER_ITEM * len(items.weights):
            reported, last_report = news, seconds
            report()

    search.run(new_meter(WORK_WITHOUT_THREAD if len(items.weights) <= _ITEMS_WITHOUT_THREAD else 0))
    if not problem.is_closed():
        report_news()
        try:
            run_stoppably(search.run, limits, report_news)
        except KeyboardInterrupt:
            report()
            raise
    if problem.gap():
        problem.offer(selected := filled_incumbent())
    else:
        selected = problem.incumbent()
    if problem.is_closed():
        return outcome(Status.WITHIN_TOLERANCE if problem.gap() else Status.OPTIMAL, selected)
    return outcome(Status.TIME_LIMIT if limits.seconds_left() <= 0 else Status.MEMORY_LIMIT, selected)
