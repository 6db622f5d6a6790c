"""The contract between the runner and a solver.

A solver is a module, listed in registry.py, with these functions:

    solve(instance, variant, limits, **options) -> Outcome
    prepare(variant, **options) -> None   loads or compiles code, before the clock starts
    check_options(options) -> None        raises InputError for a wrong one; only if the solver takes options

A module that sets `LOADS_KERNELS_ON_DEMAND` is prepared only in experiments. Elsewhere each of its kernels
is loaded when it is first called, off the clock.

A solver knows nothing of users' files, pandas or Snakemake. One with kernels must also run interpreted: see
jit/__init__.py.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from mpkpc.model.outcome import Outcome, is_within_tolerance


@dataclass(slots=True)
class Limits:
    """What a solve may spend, counted from when this is made, and how close to the bound it may stop."""

    memory_bytes: int
    seconds: float = math.inf
    report: Callable[[Outcome], None] = lambda outcome: None
    """Takes what the solver would return if it were stopped now. It joins the trace, and survives a kill."""
    tolerance: float = 0.0
    seed: int = 0
    """For a randomised solver. Each trial of an experiment has its own."""
    started: float = field(default_factory=time.perf_counter)
    stopped: float | None = None
    """When the clock was stopped, while it stands still."""

    def seconds_used(self) -> float:
        return (self.stopped or time.perf_counter()) - self.started

    @contextmanager
    def off_the_clock(self, since: float | None = None) -> Iterator[None]:
        """Stop the clock for work that is not the solver's, such as compiling. Blocks may be nested."""
        if self.stopped:
            yield
            return
        self.stopped = stopped = since or time.perf_counter()
        try:
            yield
        finally:
            self.started += time.perf_counter() - stopped
            self.stopped = None

    def seconds_left(self) -> float:
        return self.seconds - self.seconds_used()

    def is_within_tolerance(self, objective: int, bound: int) -> bool:
        return is_within_tolerance(objective, bound, self.tolerance)
