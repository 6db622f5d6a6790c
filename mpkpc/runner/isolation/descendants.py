"""Finding and ending all that a process has started, whatever group or session it has moved to."""

import os
import signal
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

from mpkpc.runner.isolation import ENDING_SECONDS

_KERNEL_LISTS_CHILDREN = Path("/proc/thread-self/children").exists()
_KILLING_SECONDS = 5  # a process that waits for a dead file server cannot be killed


class Descendants:
    """On Linux the keeper adopts orphans. Elsewhere an orphan is known only if it was seen before."""

    def __init__(self, ancestor: int) -> None:
        self.ancestor = psutil.Process(ancestor)
        self._seen: list[psutil.Process] = []

    def find(self) -> list[psutil.Process]:
        """Parents come before their children."""
        found = [process for process in (self.ancestor, *self._seen) if process.is_running()]
        for process in found:  # the list grows as it is read
            found += [child for child in _children(process) if child not in found]
        self._seen = [process for process in found if process != self.ancestor]
        return self._seen

    def living(self) -> list[psutil.Process]:
        return [process for process in self.find() if _status(process.pid) != psutil.STATUS_ZOMBIE]

    def end(self, grace: float = ENDING_SECONDS) -> None:
        """SIGTERM, and after the grace SIGKILL. That goes in rounds, as a process may just be forking."""
        deadline = time.monotonic() + grace
        send(self.find(), signal.SIGTERM, signal.SIGCONT)
        while (living := self.living()) and time.monotonic() < deadline + _KILLING_SECONDS:
            if time.monotonic() >= deadline:
                send(living, signal.SIGKILL)
            time.sleep(0.002)


def send(processes: Iterable[psutil.Process], *signals: signal.Signals) -> None:
    for process in processes:
        with suppress(psutil.Error):
            for number in signals:
                process.send_signal(number)


def is_stopped(pid: int) -> bool:
    return _status(pid) == psutil.STATUS_STOPPED


def _status(pid: int) -> str | None:
    with suppress(psutil.Error):
        return psutil.Process(pid).status()
    return None


def _children(process: psutil.Process) -> list[psutil.Process]:
    """psutil looks at every process of the machine, which takes longer than a short solve."""
    children = []
    with suppress(OSError, psutil.Error):
        if not _KERNEL_LISTS_CHILDREN:
            return process.children()
        for thread in os.listdir(f"/proc/{process.pid}/task"):
            with suppress(OSError), open(f"/proc/{process.pid}/task/{thread}/children") as pids:
                for pid in pids.read().split():
                    with suppress(psutil.Error):
                        children.append(psutil.Process(int(pid)))
    return children
