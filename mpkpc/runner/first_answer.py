"""Answering a small problem without waiting for Numba, by running the solver's kernels as plain Python.

An interpreted attempt that does not finish counts as start-up, as compiling does: the compiled solver then
begins afresh, with the whole time limit.
"""

import time
from collections import defaultdict
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from mpkpc.model.outcome import Outcome
from mpkpc.model.result import Status
from mpkpc.runner.request import Report, Request, Solve
from mpkpc.solvers import jit
from mpkpc.solvers.jit.cache import has_entries
from mpkpc.solvers.jit.loading import load_kernels
from mpkpc.solvers.registry import SOLVERS
from mpkpc.solvers.threads import in_thread, wait_for


class Patience(NamedTuple):
    """How many seconds a solver may run interpreted."""

    per_solve: float
    per_process: float


# Loading cached kernels takes about a second, and compiling them about twenty.
_WITH_CACHE, _WITHOUT_CACHE = Patience(0.3, 1.0), Patience(3.0, 10.0)
# The passes over all items and periods cannot be stopped, so a larger instance is not attempted.
_ITEMS_PER_SECOND = 10_000

_loaded: dict[tuple[str, str], Solve] = {}
_seconds_interpreted: defaultdict[str, float] = defaultdict(float)


def run_promptly(request: Request, report: Report) -> tuple[Outcome, float]:
    """`request.run` for a solver with kernels, which are loaded or compiled only if the work calls for it."""
    if not (solve := _loaded.get((request.solver, request.variant))):
        if jit.current_interpretation() is not None:
            return request.run(report)
        name = SOLVERS[request.solver].module
        if (seconds := _seconds_to_attempt(request, name)) and (run := _attempt(request, report, seconds)):
            return run
        solve = _loaded[request.solver, request.variant] = _compiled_solve(name, request.variant)
    return request.run_with(solve, report)


def _compiled_solve(name: str, variant: str) -> Solve:
    module = import_module(name)
    if not getattr(module, "LOADS_KERNELS_ON_DEMAND", False):
        load_kernels(lambda: module.prepare(variant))
    return module.solve


def _seconds_to_attempt(request: Request, module: str) -> float:
    if jit.has_run_compiled(module):
        return 0
    patience = _WITH_CACHE if has_entries(module) else _WITHOUT_CACHE
    seconds = min(patience.per_solve, request.seconds)
    size = len(request.instance.weights) + len(request.instance.capacities)
    is_worthwhile = _seconds_interpreted[request.solver] < patience.per_process
    return seconds if is_worthwhile and size <= seconds * _ITEMS_PER_SECOND else 0


def _attempt(request: Request, report: Report, seconds: float) -> tuple[Outcome, float] | None:
    """The interpreted run if it finishes in time. Otherwise report its best selection, and return None."""
    started = time.perf_counter()
    with jit.interpreted(seconds) as interpretation:
        attempt = in_thread(lambda: replace(request, seconds=seconds).run(report))
    try:
        outcome, seconds_used = wait_for(attempt)
    except KeyboardInterrupt:
        interpretation.deadline = started
        report(wait_for(attempt)[0])
        raise
    except ArithmeticError:  # Python's numbers raise where the machine's wrap round or become infinite
        return None
    finally:
        _seconds_interpreted[request.solver] += time.perf_counter() - started
    is_short_of_memory = outcome.status == Status.MEMORY_LIMIT and not interpretation.was_cut_short
    if outcome.status in (Status.OPTIMAL, Status.WITHIN_TOLERANCE) or is_short_of_memory:
        return outcome, seconds_used
    report(outcome)
    return None
