"""When a solver could not run: after Ctrl-Z, in a suspended job or container, or in a sleeping laptop."""

import sys
import threading
import time
from collections.abc import Callable
from typing import Self

from mpkpc.model.result import Result, Status
from mpkpc.runner.isolation import TICK_SECONDS

_LONGEST_DELAY_SECONDS = 0.3  # that a busy machine explains
_HARMLESS_SHARE = 0.01  # of a run's time, for its pauses
# A pause's ends are known only to a fraction of a second, which would show in a time shorter than this.
_SHORT_SECONDS = 10
# A solver's own timer goes on through a pause, so these may have come too early.
GIVEN_UP = (Status.TIME_LIMIT, Status.FEASIBLE)


class Pauses:
    """A thread that ticks during one run. A tick that comes late shows that the whole job was paused.

    All times are values of `time.perf_counter`, which stands still while the machine sleeps.
    """

    def __init__(self, is_solver_stopped: Callable[[], bool]) -> None:
        self._is_solver_stopped = is_solver_stopped
        self._spans: list[tuple[float, float]] = []
        self._last_tick, self._last_cpu = time.perf_counter(), time.process_time()
        self._asleep_before = _seconds_asleep()
        self._ticking, self._ended = threading.Lock(), threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._tick_until_ended, daemon=True).start()
        return self

    def __exit__(self, *error: object) -> None:
        self._ended.set()

    def between(self, start: float, end: float) -> float:
        self._tick()  # after a pause, this thread may wake before the other
        return sum(max(0.0, min(end, to) - max(start, since)) for since, to in self._spans)

    def running_since(self, start: float) -> float:
        now = time.perf_counter()
        return now - start - self.between(start, now)

    def have_spoiled(self, result: Result, start: float, time_limit: float) -> bool:
        """Whether the run since `start` might have had another status, or a visibly other time."""
        slept = _seconds_asleep() - self._asleep_before
        paused = self.between(start, time.perf_counter()) + (slept if slept > _LONGEST_DELAY_SECONDS else 0)
        if paused <= _HARMLESS_SHARE * result.seconds or result.seconds >= time_limit:
            return False
        return result.status in GIVEN_UP or result.seconds < _SHORT_SECONDS

    def _tick_until_ended(self) -> None:
        while not self._ended.wait(TICK_SECONDS):
            self._tick()

    def _tick(self) -> None:
        with self._ticking:
            before, now = self._last_tick, time.perf_counter()
            if now - before < TICK_SECONDS:
                return
            cpu = time.process_time()  # a tick is also late when another thread keeps the interpreter busy
            if self._is_solver_stopped():
                self._spans.append((before, now))
            elif (now - before) - (cpu - self._last_cpu) > _LONGEST_DELAY_SECONDS:
                self._spans.append((before + TICK_SECONDS, now))
            self._last_tick, self._last_cpu = now, cpu


def _seconds_asleep() -> float:
    """One clock counts sleep and the other does not. Setting the date moves neither."""
    if sys.platform == "darwin":
        return time.clock_gettime(time.CLOCK_MONOTONIC_RAW) - time.clock_gettime(time.CLOCK_UPTIME_RAW)
    return time.clock_gettime(time.CLOCK_BOOTTIME) - time.clock_gettime(time.CLOCK_MONOTONIC)
