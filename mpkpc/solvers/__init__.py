"""The contract between `solve` and a solver.

A solver is a module with two functions:

    prepare(**options) -> None       checks the options, and loads or compiles code, outside the clock
    solve(instance, variant, limits, **options) -> Outcome

Solvers know nothing of files, pandas or Snakemake.
"""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from mpkpc.errors import InputError
from mpkpc.result import Status


@dataclass(frozen=True)
class Outcome:
    """A solver's claim, not yet checked. `selected` is in the caller's order."""

    status: Status
    selected: ArrayLike = ()
    bound: int | None = None


@dataclass(frozen=True)
class Limits:
    """What a solve may spend, counted from when this is made."""

    memory_bytes: int
    seconds: float = math.inf
    report: Callable[[Outcome], None] = lambda outcome: None
    """Takes what the solver would return if it were stopped now, so that a kill loses nothing."""
    started: float = field(default_factory=time.perf_counter)

    def seconds_used(self) -> float:
        return time.perf_counter() - self.started

    def seconds_left(self) -> float:
        return self.seconds - self.seconds_used()


def refuse_options(solver: str, options: Mapping[str, object]) -> None:
    if options:
        raise InputError(f"the solver {solver} takes no options, but got {', '.join(options)}")
