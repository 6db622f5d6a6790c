"""The answers to a `Request`: a `Start`, any number of `Report`s, and then a `Finish` or an exception.

`seconds` are on the solve's clock. A `time` is a value of `time.perf_counter`, which all processes share.
"""

from typing import NamedTuple

from mpkpc.model.outcome import Outcome


class Start(NamedTuple):
    pid: int
    time: float
    resident_bytes: int
    """The interpreter, the solver's code and the instance. The memory limit is on what comes on top."""


class Report(NamedTuple):
    outcome: Outcome
    seconds: float
    time: float


class Finish(NamedTuple):
    outcome: Outcome | None
    """None if the solver raised MemoryError."""
    seconds: float
    time: float
    largest_child_bytes: int
    """The peak of the largest program that the solver waited for, which may have been too brief to sample."""
    has_threads_left: bool
