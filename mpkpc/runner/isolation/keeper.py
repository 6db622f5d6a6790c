"""The parent of a solver's process. It does what neither a solver nor a stopped or killed caller can.

It adopts the solver's orphans, stops the solver while the caller is stopped, and ends every descendant once
the caller has gone. Its only message is the solver's exit status.
"""

import ctypes
import os
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection

from mpkpc.runner.isolation import TICK_SECONDS

_PR_SET_CHILD_SUBREAPER = 36


def main(keepers_descriptor: int, solvers_descriptor: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))
    # Using the terminal from this background group would stop the solver, which would look like a pause.
    _ignore(signal.SIGTTIN, signal.SIGTTOU)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if the caller ignores it, exit statuses are lost
    # Before the imports below: on macOS, a fork cannot use system libraries that its parent has loaded.
    if (solver := os.fork()) == 0:
        os.close(keepers_descriptor)
        from mpkpc.runner.isolation.child import serve

        return serve(solvers_descriptor)
    os.close(solvers_descriptor)
    _ignore(signal.SIGHUP, signal.SIGINT, signal.SIGTERM)
    try:
        _keep(solver, Connection(keepers_descriptor))
    finally:
        os.killpg(0, signal.SIGKILL)


def _keep(solver: int, connection: Connection) -> None:
    from mpkpc.runner.isolation.descendants import Descendants, is_stopped, send

    caller, descendants, is_held = os.getppid(), Descendants(os.getpid()), False
    with suppress(OSError):
        while os.getppid() == caller and not connection.poll(TICK_SECONDS):
            if is_held != is_stopped(caller):  # Ctrl-Z reaches only the caller's process group
                is_held = not is_held
                send(descendants.living(), signal.SIGSTOP if is_held else signal.SIGCONT)
            if solver in (statuses := _reap()):
                connection.send(statuses[solver])
    descendants.end()
    _reap()


def _reap() -> dict[int, int]:
    """The exit statuses of the children that have ended. Their CPU time now counts as this process's."""
    ended = {}
    with suppress(ChildProcessError):
        while (child := os.waitpid(-1, os.WNOHANG))[0]:
            ended[child[0]] = os.waitstatus_to_exitcode(child[1])
    return ended


def _ignore(*signals: signal.Signals) -> None:
    for number in signals:
        signal.signal(number, signal.SIG_IGN)
