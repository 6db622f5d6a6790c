"""Keeping the cost of a solver's reports out of its time."""

import os
import threading
import time
from collections.abc import Callable
from typing import Any

from mpkpc.solvers.contract import Limits


def uncharged(report: Callable[..., None], limits: Limits) -> Callable[..., None]:
    """`report`, with the clock stopped while it runs, unless the solver can go on working meanwhile."""

    def call(*arguments: Any, **keywords: Any) -> None:
        called = time.perf_counter()
        if limits.stopped or _has_other_workers():
            return report(*arguments, **keywords)
        with limits.off_the_clock(since=called):
            report(*arguments, **keywords)

    return call


def _has_other_workers() -> bool:
    """Whether this process has a second thread, or has started a program."""
    if threading.active_count() > 1:
        return True
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except (ChildProcessError, AttributeError):  # macOS has no `waitid` before Python 3.13
        return False
    return True
