"""One solve's checked arguments, and running it on the clock in the current process."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib import import_module
from numbers import Real
from typing import Any, ClassVar, Self

from mpkpc.model.errors import InputError
from mpkpc.model.instance import Instance
from mpkpc.model.names import VARIANTS, require_one_of
from mpkpc.model.outcome import Outcome
from mpkpc.model.result import Status
from mpkpc.runner.memory import default_memory_bytes
from mpkpc.runner.percentages import checked_tolerance
from mpkpc.solvers.contract import Limits
from mpkpc.solvers.jit import current_interpretation
from mpkpc.solvers.jit.loading import running_clock
from mpkpc.solvers.registry import SOLVERS

Report = Callable[[Outcome], None]
Solve = Callable[[Instance, str, Limits], Outcome]
_imported = cache(import_module)


@dataclass(slots=True)  # not frozen, which would take a microsecond of each solve
class Request:
    instance: Instance
    variant: str
    solver: str
    seconds: float
    memory_bytes: int
    options: dict[str, Any]
    threads: int
    tolerance: float
    seed: int = 0

    enclosing: ClassVar["Request | None"] = None
    """In a solver's own process, the request that it serves. A user's solver may make others within it."""

    @property
    def is_nested(self) -> bool:
        return self.enclosing is not None

    @classmethod
    def checked(
        cls,
        instance: Instance,
        variant: str,
        solver: str,
        time_limit: float | None,
        memory_limit_mb: float | None,
        options: Mapping[str, Any],
        threads: int = 1,
        tolerance: float = 0.0,
        seed: int = 0,
    ) -> Self:
        if not isinstance(instance, Instance):
            raise InputError(f"expected an mpkpc.Instance, not {type(instance).__name__}")
        require_one_of("variant", variant, VARIANTS)
        if options != {}:
            check_options(solver, options)
        megabytes = math.inf if memory_limit_mb is None else _limit("memory_limit_mb", memory_limit_mb)
        if megabytes < math.inf:
            memory_bytes = int(megabytes * 2**20)
        else:
            memory_bytes = cls.enclosing.memory_bytes if cls.enclosing else default_memory_bytes()
        seconds = math.inf if time_limit is None else _limit("time_limit", time_limit)
        tolerance = checked_tolerance(tolerance)
        return cls(instance, variant, solver, seconds, memory_bytes, dict(options), threads, tolerance, seed)

    def run(self, report: Report) -> tuple[Outcome, float]:
        """Return the solver's unchecked claim and its seconds."""
        return self.run_with(self.prepare(), report)

    def run_with(self, solve: Solve, report: Report) -> tuple[Outcome, float]:
        return self.run_within(solve, self.limits(report))

    def limits(self, report: Report) -> Limits:
        """This starts the clock."""
        return Limits(self.memory_bytes, self.seconds, report, self.tolerance, self.seed)

    def run_within(self, solve: Solve, limits: Limits) -> tuple[Outcome, float]:
        token = running_clock.set(limits)
        try:
            outcome, seconds = solve(self.instance, self.variant, limits), limits.seconds_used()
        finally:
            running_clock.reset(token)
        if self.tolerance and outcome.status == Status.WITHIN_TOLERANCE:
            outcome = replace(outcome, tolerance=self.tolerance)
        return outcome, seconds

    def prepare(self) -> Solve:
        """Load the solver, and compile whatever it may need."""
        if self.solver not in SOLVERS:
            from mpkpc.runner.own import load

            return load(self.solver, self.options, self.threads)
        spec = SOLVERS[self.solver]
        options = {"threads": self.threads, **self.options} if spec.uses_threads else self.options
        module = _imported(spec.module)
        if current_interpretation() is None:
            module.prepare(self.variant, **options)
        return partial(module.solve, **options) if options else module.solve


def check_options(solver: str, options: Mapping[str, Any]) -> None:
    if not isinstance(options, Mapping) or not all(isinstance(name, str) for name in options):
        raise InputError(f"options must map names to values, not be {options!r}")
    if options and solver in SOLVERS:
        if not SOLVERS[solver].takes_options:
            raise InputError(f"the solver {solver} takes no options, but got {', '.join(options)}")
        _imported(SOLVERS[solver].module).check_options(options)


def _limit(name: str, value: object) -> float:
    if not (number := _as_number(value)) >= 0:
        raise InputError(f"{name} must be a number that is not negative, or None, not {value!r}")
    return number


def _as_number(value: object) -> float:
    """NaN for what is no number. `float` and `int` come first, as the test for `Real` is slow."""
    return float(value) if isinstance(value, (float, int, Real)) and not isinstance(value, bool) else math.nan
