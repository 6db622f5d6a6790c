"""The caller's side: decide which process runs a solve, and run it again where a pause has spoiled it."""

from contextlib import suppress
from pathlib import Path
from typing import Self

from mpkpc.model.errors import SolverError
from mpkpc.model.instance import content_hash
from mpkpc.model.result import Status
from mpkpc.runner.isolation.output import Output
from mpkpc.runner.isolation.pauses import GIVEN_UP
from mpkpc.runner.isolation.process import SolverProcess
from mpkpc.runner.isolation.watch import Run, Watch
from mpkpc.runner.request import Report, Request

_MOST_RUNS = 3


class Supervisor:
    """Runs solves in a solver's process, which it starts when needed and ends on leaving its `with` block.

    A process serves one solver with one set of options. It never gets a problem twice, except by `repeat`.
    It is replaced once it has failed, was stopped, or has left a thread or a program running.
    """

    def __init__(self) -> None:
        self._process: SolverProcess | None = None
        self._solver: object = None
        self._problems: set[tuple[str, str]] = set()
        self._output = Output()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._end_process()

    def solve(self, request: Request, report: Report = lambda outcome: None, log: Path | None = None) -> Run:
        """The solver prints to the file `log`, or else to standard error. A crash raises SolverError."""
        solver = request.solver, request.options, request.threads
        problem = content_hash(request.instance), request.variant
        if solver != self._solver or problem in self._problems:
            self._end_process()
        self._solver, self._output = solver, Output(log)
        run = self.repeat(request, report)
        self._problems.add(problem)
        return run

    def repeat(self, request: Request, report: Report = lambda outcome: None) -> Run:
        """Run the last request once more, with the same log and, if it is still there, the same process."""
        run = self._run(request, report)
        for _ in range(_MOST_RUNS - 1):
            if not run.is_spoiled_by_pauses:
                break
            self._end_process()
            with suppress(SolverError):  # the answer stands unless another run ends as well as it did
                again = self._run(request, report)
                if run.result.status in (*GIVEN_UP, again.result.status):
                    run = again
        if run.is_spoiled_by_pauses and run.result.status is Status.TIME_LIMIT:
            raise SolverError("a pause cut the solve short, and no repeat of it had its full time")
        return run

    def _run(self, request: Request, report: Report) -> Run:
        if not (self._process and self._process.is_idle()):
            self._end_process()
            self._problems, self._process = set(), SolverProcess(request.threads)
        self._process.output, is_reusable = self._output, False
        try:
            run = Watch(self._process, request, report).run()
            has_failed = run.stopped_from_outside or run.result.status is Status.MEMORY_LIMIT
            is_reusable = not has_failed and self._process.is_idle()
            return run
        finally:
            self._output.flush()
            if not is_reusable:
                self._end_process()

    def _end_process(self) -> None:
        if process := self._process:
            self._process = None
            process.end()


def run_isolated(request: Request, report: Report = lambda outcome: None) -> Run:
    """Solve in a new process, which prints to standard error. A crash raises SolverError."""
    with Supervisor() as supervisor:
        return supervisor.solve(request, report)
