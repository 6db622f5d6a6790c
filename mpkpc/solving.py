"""`solve`: check the arguments, run a solver on the clock, and check its answer."""

from collections.abc import Mapping
from typing import Any

from mpkpc.check import checked_result
from mpkpc.instance import Instance
from mpkpc.names import BINARY, SOLVERS, require_one_of
from mpkpc.request import Report, Request
from mpkpc.result import Result


def solve(
    instance: Instance,
    variant: str = BINARY,
    solver: str = "pruned",
    time_limit: float | None = None,
    *,
    memory_limit_mb: float | None = None,
    options: Mapping[str, Any] | None = None,
) -> Result:
    """Solve `instance` to proven optimality, or return the best selection found within the limits.

    `time_limit` is in seconds. `memory_limit_mb` defaults to half of the free memory. `options` go to the
    solver.
    """
    return solve_with_reports(instance, variant, solver, time_limit, memory_limit_mb, options or {})


def solve_with_reports(
    instance: Instance,
    variant: str,
    solver: str,
    time_limit: float | None,
    memory_limit_mb: float | None,
    options: Mapping[str, Any],
    report: Report = lambda outcome: None,
) -> Result:
    """`solve`, passing the solver's best selection and bound so far to `report` as they improve."""
    require_one_of("solver", solver, SOLVERS)
    request = Request.checked(instance, variant, solver, time_limit, memory_limit_mb, options)
    if solver == "highs":  # it keeps neither limit by itself, and fixes its threads once in a process
        from mpkpc.isolation.supervisor import run_isolated

        return run_isolated(request, report)[0]
    return checked_result(instance, variant, *request.run(report))
