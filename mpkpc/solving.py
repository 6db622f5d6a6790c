"""`solve`: check the arguments, run a solver on the clock, and check its answer."""

import math
from collections.abc import Callable, Mapping
from importlib import import_module
from numbers import Real
from typing import Any

from mpkpc.check import checked_result
from mpkpc.errors import InputError
from mpkpc.instance import Instance
from mpkpc.memory import default_memory_bytes
from mpkpc.names import BINARY, SOLVERS, VARIANTS, require_one_of
from mpkpc.result import Result
from mpkpc.solvers import Limits, Outcome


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
    report: Callable[[Outcome], None] = lambda outcome: None,
) -> Result:
    """`solve`, passing the solver's best selection and bound so far to `report` as they improve."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an mpkpc.Instance, not {type(instance).__name__}")
    require_one_of("variant", variant, VARIANTS)
    require_one_of("solver", solver, SOLVERS)
    seconds = _limit("time_limit", time_limit)
    megabytes = _limit("memory_limit_mb", memory_limit_mb)
    memory_bytes = default_memory_bytes() if megabytes == math.inf else int(megabytes * 2**20)

    module = import_module(f"mpkpc.solvers.{solver}")
    module.prepare(**options)
    limits = Limits(memory_bytes, seconds, report)
    outcome = module.solve(instance, variant, limits, **options)
    return checked_result(instance, variant, outcome, limits.seconds_used())


def _limit(name: str, value: object) -> float:
    if value is None:
        return math.inf
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise InputError(f"{name} must be a number that is not negative, or None, not {value!r}")
    return float(value)
