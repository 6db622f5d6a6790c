"""The solver's side: answer one request after another, as messages.py describes."""

import ctypes
import errno
import gc
import os
import resource
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable
from contextlib import nullcontext, suppress
from multiprocessing.connection import Connection
from pathlib import Path

from mpkpc.model.errors import InputError, SolverError
from mpkpc.model.outcome import Outcome
from mpkpc.runner.isolation.messages import Finish, Report, Start
from mpkpc.runner.isolation.meter import high_water_bytes
from mpkpc.runner.reporting import uncharged
from mpkpc.runner.request import Request
from mpkpc.solvers.registry import SOLVERS
from mpkpc.solvers.startup import quick_start

_MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024
_C_LIBRARY = ctypes.CDLL(None)
_loaded_variants: set[str] = set()


def serve(descriptor: int) -> None:
    os.set_inheritable(descriptor, False)
    connection = Connection(descriptor)
    sending = threading.RLock()  # a solver may report from several threads
    waiting: deque[object] = deque()

    def send(message: object) -> None:
        with sending:
            waiting.append(message)
            if len(waiting) > 1:  # a signal handler reports in the middle of a send, which takes this along
                return
            try:
                while waiting:
                    connection.send(waiting[0])
                    waiting.popleft()
            finally:
                waiting.clear()

    with suppress(EOFError, ConnectionError):  # the supervisor has gone
        while request := connection.recv():
            try:
                send(_solve(request, send))
            except (InputError, SolverError) as error:
                send(error)
            except Exception as error:  # the supervisor may be unable to load the solver's own type of error
                traceback.print_exc()
                send(SolverError(f"the solver raised {type(error).__name__}: {error}"))


def _solve(request: Request, send: Callable[[object], None]) -> Finish:
    def report(best: Outcome) -> None:
        send(Report(best, limits.seconds_used(), time.perf_counter()))

    Request.enclosing = request
    with quick_start() if request.solver in SOLVERS else nullcontext():
        solve = request.prepare()
    if request.variant not in _loaded_variants:
        _loaded_variants.add(request.variant)
        gc.freeze()  # or some solve would pay for a search through all the objects that loading has made
    _forget_earlier_memory()
    threads_before, largest_before = threading.active_count(), _largest_child_bytes()
    send(Start(os.getpid(), time.perf_counter(), high_water_bytes(os.getpid())))

    limits = request.limits(report)
    limits.report = uncharged(report, limits)
    try:
        outcome, seconds = request.run_within(solve, limits)
    except (MemoryError, OSError) as error:
        if isinstance(error, OSError) and error.errno != errno.ENOMEM:
            raise
        outcome, seconds = None, limits.seconds_used()
    ended, largest = time.perf_counter(), _largest_child_bytes()
    has_threads_left = threading.active_count() > threads_before
    return Finish(outcome, seconds, ended, largest if largest > largest_before else 0, has_threads_left)


def _largest_child_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * _MAXRSS_BYTES


def _forget_earlier_memory() -> None:
    """On Linux, keep compiling and earlier solves out of this solve's peak memory and its limit."""
    gc.collect()
    with suppress(AttributeError):  # only glibc has it
        _C_LIBRARY.malloc_trim(0)
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
