"""A solver's process, from the caller's side: starting it, talking to it and ending it."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import Pipe, wait

from mpkpc.model.errors import InputError, SolverError
from mpkpc.runner.isolation import TICK_SECONDS
from mpkpc.runner.isolation.descendants import Descendants
from mpkpc.runner.isolation.messages import Finish, Report, Start
from mpkpc.runner.isolation.output import Output
from mpkpc.runner.request import Request

# A new interpreter: a fork is unsafe beside threads, and `multiprocessing` runs the caller's script again.
_BOOTSTRAP = """
import sys
sys.path[:] = sys.argv[3:]
from mpkpc.runner.isolation.keeper import main
main(int(sys.argv[1]), int(sys.argv[2]))
"""
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
_PIPE_BYTES = 2**20
_GATHERING_SECONDS = 0.002  # waking for every printed line would take time from the solver
_EXITING_SECONDS = 5


class SolverProcess:
    """Starts keeper.py, and through it child.py."""

    def __init__(self, threads: int) -> None:
        if os.name != "posix":
            raise InputError("this solver runs in a process of its own, which needs Linux, macOS or WSL")
        (self._to_keeper, keepers_end), (self._to_solver, solvers_end) = Pipe(), Pipe()
        self._printing, printing_end = os.pipe()
        os.set_blocking(self._printing, False)
        with keepers_end, solvers_end, open(printing_end, "wb") as printing:
            descriptors = [keepers_end.fileno(), solvers_end.fileno()]
            arguments = map(str, [*descriptors, *sys.path])
            self._keeper = subprocess.Popen(
                [sys.executable, "-u", "-X", "faulthandler", "-c", _BOOTSTRAP, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=printing,
                stderr=printing,
                pass_fds=descriptors,
                # Ctrl-C does not reach a group of its own: it interrupts the caller, who ends this process.
                process_group=0,
                env={**os.environ, **dict.fromkeys(_THREAD_VARIABLES, str(threads))},
            )
        self.descendants = Descendants(self._keeper.pid)
        self.output = Output()
        self._is_done = False

    def send(self, request: Request) -> None:
        with suppress(OSError):  # it has crashed, as `receive` will tell
            self._to_solver.send(request)

    def receive(self) -> Start | Report | Finish | Exception | None:
        """The next message, an error for a crash, or None if nothing comes within a tick."""
        ready = wait([self._to_solver, self._to_keeper, self._printing], TICK_SECONDS)
        has_message = self._to_solver in ready or self._to_solver.poll(_GATHERING_SECONDS)
        self.pass_on_printing()
        if has_message:
            with suppress(EOFError, OSError):
                message = self._to_solver.recv()
                self._is_done = isinstance(message, Finish) and not message.has_threads_left
                return message
        # If a fork of the solver keeps the connection open, only the keeper tells of a crash.
        return self._crash() if has_message or self._to_keeper in ready else None

    def pass_on_printing(self) -> None:
        printed = b""
        with suppress(BlockingIOError):
            printed = os.read(self._printing, _PIPE_BYTES)
        self.output.write(printed)

    def is_idle(self) -> bool:
        """Whether the solver's process has answered and is still there, with no thread or program left."""
        return self._is_done and len(self.descendants.living()) == 1 and not self._to_solver.poll()

    def end(self) -> None:
        try:
            self.descendants.end()
        finally:
            self.pass_on_printing()
            self.output.flush()
            self._to_keeper.close()
            self._to_solver.close()
            os.close(self._printing)
            with suppress(subprocess.TimeoutExpired):
                self._keeper.wait(_EXITING_SECONDS)
            with suppress(ProcessLookupError, PermissionError):  # as it should be, the group is gone
                os.killpg(self._keeper.pid, signal.SIGKILL)

    def _crash(self) -> SolverError:
        try:
            status = self._to_keeper.recv() if self._to_keeper.poll(_EXITING_SECONDS) else None
        except (EOFError, OSError):
            status = self._keeper.wait()
        return SolverError(f"the solver's process {_how_it_ended(status)}")


def _how_it_ended(status: int | None) -> str:
    if status is None:
        return "closed its connection"
    if status >= 0:
        return f"exited with status {status} and no answer"
    name = signal.Signals(-status).name if -status in list(signal.Signals) else f"signal {-status}"
    return f"was killed by {name}" + (" (out of memory, or by hand)" if name == "SIGKILL" else "")
