"""Stopping a kernel at the time limit or on Ctrl-C.

Python sees neither while compiled code runs. So long work goes to a thread, and its kernels draw on a meter
that the waiting thread can empty.
"""

import time
from collections.abc import Callable
from concurrent.futures import wait

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.contract import Limits
from mpkpc.solvers.jit import current_interpretation, read_first_afresh, step, step_interpreted_as
from mpkpc.solvers.threads import SECONDS_BETWEEN_LOOKS, Answer, in_thread, wait_for

# About 20 ms. Most solves end within it, and would spend much of their time on starting a thread.
WORK_WITHOUT_THREAD = 5 * 10**6
_FIRST_PAUSE = 0.01
_ALLOWED, _SPENT = 0, 1
_INTERPRETED_SECONDS_PER_WORK = 2e-7


def new_meter(allowed_work: int = 2**62) -> Integers:
    """Work is counted in units of a few nanoseconds of compiled code."""
    return np.array([allowed_work, 0], np.int64)


@step
def work_spent(meter: Integers) -> int:
    return int(meter[_SPENT])


def has_run_out(meter: Integers) -> bool:
    return bool(meter[_SPENT] > meter[_ALLOWED])


def _spend_interpreted(meter: Integers, work: int) -> bool:
    """Also empty the meter if this work would not end by the interpretation's deadline."""
    end = time.perf_counter() + work * _INTERPRETED_SECONDS_PER_WORK
    if (interpretation := current_interpretation()) and end > interpretation.deadline:
        interpretation.was_cut_short = True
        meter[_ALLOWED] = -1
    meter[_SPENT] += work
    return meter[_SPENT] <= meter[_ALLOWED]


@step_interpreted_as(_spend_interpreted)
def spend(meter: Integers, work: int) -> bool:
    """Count `work`, and say whether the kernel may go on."""
    meter[_SPENT] += work
    return meter[_SPENT] <= read_first_afresh(meter)


def run_stoppably(
    work: Callable[[Integers], Answer], limits: Limits, while_waiting: Callable[[], None] = lambda: None
) -> Answer:
    """Run `work(meter)` in a thread, and empty the meter when time is up or this thread is interrupted.

    `while_waiting` is called often at first, when there is most news, and later ten times a second.
    Ctrl-C is raised once the work has stopped.
    """
    meter, pause = new_meter(), _FIRST_PAUSE
    answer = None
    try:
        answer = in_thread(lambda: work(meter))
        while (left := limits.seconds_left()) > 0:
            if wait([answer], min(left, pause)).done:
                break
            while_waiting()
            pause = min(2 * pause, SECONDS_BETWEEN_LOOKS)
    except KeyboardInterrupt:
        meter[_ALLOWED] = -1
        if answer:
            wait_for(answer)
        raise
    finally:
        meter[_ALLOWED] = -1
    return wait_for(answer)
