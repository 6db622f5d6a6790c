"""`solve`: check the arguments, run a solver on the clock, and check its answer."""

from collections.abc import Mapping
from typing import Any

from mpkpc.model.check import checked_result
from mpkpc.model.instance import Instance
from mpkpc.model.names import BINARY, require_one_of
from mpkpc.model.result import Result
from mpkpc.runner.first_answer import run_promptly
from mpkpc.runner.request import Report, Request
from mpkpc.solvers.registry import DEFAULT_SOLVER, SOLVERS


def solve(
    instance: Instance,
    variant: str = BINARY,
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    *,
    memory_limit_mb: float | None = None,
    options: Mapping[str, Any] | None = None,
    tolerance: float = 0.0,
) -> Result:
    """Solve an instance to proven optimality, or return the best selection found within the limits.

    Args:
        instance: The problem.
        variant: "binary", or "multiple-choice" for at most one item per period.
        solver: "pruned", "dp" or "highs".
        time_limit: Seconds, not counting start-up or compilation. None means no limit.
        memory_limit_mb: By default, half of the free memory.
        options: Settings for the solver. Only "highs" takes any.
        tolerance: Stop once (bound - objective) / bound is at most this. From 0 to under 1.

    Returns:
        A `Result`, whose selection has been checked in integers outside the solver.

    Raises:
        InputError: An argument is wrong, or the solver cannot handle the instance's numbers exactly.
        SolverError: The solver crashed, or its answer failed the check.

    Example:
        >>> import mpkpc
        >>> instance = mpkpc.Instance([0, 0, 1], weights=[4, 3, 8], profits=[5, 4, 20], capacities=[5, 6])
        >>> result = mpkpc.solve(instance, time_limit=60)
        >>> print(result.status, result.objective, result.selected)
        optimal 24 [1, 2]
    """
    return solve_with_reports(
        instance, variant, solver, time_limit, memory_limit_mb, options or {}, tolerance=tolerance
    )


def solve_with_reports(
    instance: Instance,
    variant: str,
    solver: str,
    time_limit: float | None,
    memory_limit_mb: float | None,
    options: Mapping[str, Any],
    report: Report = lambda outcome: None,
    tolerance: float = 0.0,
) -> Result:
    """`solve`, passing the solver's best selection and bound so far to `report` as they improve."""
    require_one_of("solver", solver, SOLVERS)
    request = Request.checked(
        instance, variant, solver, time_limit, memory_limit_mb, options, tolerance=tolerance
    )
    if (spec := SOLVERS[solver]).needs_own_process:
        from mpkpc.runner.isolation.supervisor import run_isolated

        return run_isolated(request, report)[0]
    run = run_promptly if spec.is_compiled and not request.is_nested else Request.run
    return checked_result(instance, variant, *run(request, report))
