"""One run of a solver: follow it, stop it when it passes a limit, and check its answer."""

import signal
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from mpkpc.model.errors import SolverError
from mpkpc.model.outcome import Outcome, Statistics
from mpkpc.model.result import Result, Status
from mpkpc.runner.isolation import ENDING_SECONDS, TICK_SECONDS, grace_bytes, grace_seconds
from mpkpc.runner.isolation.descendants import is_stopped, send
from mpkpc.runner.isolation.messages import Finish, Report, Start
from mpkpc.runner.isolation.meter import Meter
from mpkpc.runner.isolation.pauses import Pauses
from mpkpc.runner.isolation.process import SolverProcess
from mpkpc.runner.progress import Point, Progress
from mpkpc.runner.request import Request

_START_UP_SECONDS = 1800  # far more than compiling takes: this only ends a hang
# SIGTERM reaches a solver's programs this much sooner than its own process, which passes their answer on.
_PROGRAMS_SECONDS = 1.0


class Run(NamedTuple):
    """A checked result, and what it took. Wall and CPU time include any start-up of the process."""

    result: Result
    statistics: Statistics
    trace: list[Point]
    wall_seconds: float
    cpu_seconds: float
    peak_memory_mb: float
    stopped_from_outside: bool
    is_spoiled_by_pauses: bool


class Watch:
    def __init__(self, process: SolverProcess, request: Request, report: Callable[[Outcome], None]) -> None:
        self._process, self._request, self._report = process, request, report
        self._progress = Progress(request.instance, request.variant)
        self._meter = Meter(process.descendants)
        self._pauses = Pauses(lambda: bool(self._start.pid) and is_stopped(self._start.pid))
        self._start = Start(pid=0, time=time.perf_counter(), resident_bytes=0)
        self._ending: Finish | Exception | None = None
        self._wrong_report: SolverError | None = None
        self._was_stopped = False

    def run(self) -> Run:
        with self._pauses:
            sent = time.perf_counter()
            self._process.send(self._request)
            while not (self._start.pid or self._ending):
                self._listen()
                if self._pauses.running_since(sent) > _START_UP_SECONDS:
                    raise SolverError(f"the solver was still loading after {_START_UP_SECONDS} s")
            result = self._follow()
        return Run(
            result,
            self._progress.statistics,
            self._progress.trace(result.seconds),
            wall_seconds=round(self._pauses.running_since(sent), 6),
            cpu_seconds=round(self._meter.cpu_seconds, 3),
            peak_memory_mb=round(self._meter.peak_bytes / 2**20, 1),
            stopped_from_outside=self._was_stopped,
            is_spoiled_by_pauses=self._pauses.have_spoiled(result, self._start.time, self._request.seconds),
        )

    def _follow(self) -> Result:
        limit, memory = self._request.seconds, self._request.memory_bytes
        most_bytes = self._start.resident_bytes + memory + grace_bytes(memory)
        self._wait(self._has_ended, self._start.time, limit + grace_seconds(limit), most_bytes)
        if isinstance(self._ending, Exception):
            raise self._ending
        if self._wrong_report and not (self._ending and self._ending.outcome):  # it would be the answer
            raise self._wrong_report
        if self._ending:
            return self._finished(self._ending, most_bytes)

        status = Status.MEMORY_LIMIT if self._meter.peak_bytes > most_bytes else Status.TIME_LIMIT
        stopped, seconds = time.perf_counter(), self._pauses.running_since(self._start.time)
        self._stop(max(most_bytes, self._meter.peak_bytes) + grace_bytes(0))
        if isinstance(finish := self._ending, Finish) and finish.outcome:
            if finish.time < stopped:  # it was waiting behind reports
                return self._finished(finish, most_bytes)
            with suppress(SolverError):  # a program that is cut off may print half an answer
                self._progress.add(finish.outcome, seconds)
        return replace(self._progress.best, status=status, seconds=seconds)

    def _finished(self, finish: Finish, most_bytes: int) -> Result:
        self._meter.sample()
        self._meter.peak_bytes = max(self._meter.peak_bytes, finish.largest_child_bytes)
        seconds = self._without_pauses(finish)
        result = self._progress.finish(finish.outcome, seconds) if finish.outcome else self._progress.best
        if finish.outcome is None or self._meter.peak_bytes > most_bytes:
            return replace(result, status=Status.MEMORY_LIMIT, seconds=seconds)
        return result

    def _stop(self, most_bytes: int) -> None:
        """SIGTERM, then SIGKILL once the grace is over or memory grows further."""
        self._was_stopped = True
        descendants, began = self._process.descendants, time.perf_counter()
        everyone = descendants.living()
        if programs := [process for process in everyone if process.pid != self._start.pid]:
            send(programs, signal.SIGTERM, signal.SIGCONT)
            self._wait(self._has_ended, began, _PROGRAMS_SECONDS, most_bytes)
        send(set(everyone) - set(programs), signal.SIGTERM)
        self._wait(lambda: self._has_ended() and not descendants.living(), began, ENDING_SECONDS, most_bytes)
        self._meter.sample()
        descendants.end(grace=0)
        self._wait(self._has_ended, time.perf_counter(), ENDING_SECONDS)  # for what is on its way

    def _wait(
        self, is_over: Callable[[], bool], since: float, seconds: float, most_bytes: float = float("inf")
    ) -> None:
        """Listen until it is over, the seconds have run out, or memory has passed `most_bytes`."""
        next_look = time.perf_counter() + TICK_SECONDS
        while not is_over() and self._meter.peak_bytes <= most_bytes:
            if time.perf_counter() >= next_look:
                if self._pauses.running_since(since) > seconds:
                    return
                self._meter.sample()
                next_look = time.perf_counter() + TICK_SECONDS
            else:
                self._listen()

    def _has_ended(self) -> bool:
        return self._ending is not None

    def _listen(self) -> None:
        if self._ending:  # only its programs are left
            self._process.pass_on_printing()
            time.sleep(0.005)
            return
        match self._process.receive():
            case Start() as start:
                self._start = start
            case Report() as report if self._start.pid:
                self._take(report)
            case Finish() | Exception() as ending:
                self._ending = ending

    def _take(self, report: Report) -> None:
        try:
            self._progress.add(report.outcome, self._without_pauses(report))
        except SolverError as error:
            self._wrong_report = error
            self._process.output.write(f"mpkpc: a report is left out, because {error}\n".encode())
        else:
            self._wrong_report = None
            self._report(report.outcome)

    def _without_pauses(self, message: Report | Finish) -> float:
        return max(0.0, message.seconds - self._pauses.between(self._start.time, message.time))
