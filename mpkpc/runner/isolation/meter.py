"""The memory and CPU time of a solver's process and all its descendants."""

import time
from contextlib import suppress
from pathlib import Path

import psutil

from mpkpc.runner.isolation.descendants import Descendants

_MOST_SHARE_OF_TIME = 0.05  # for adding up shared memory, which is slow for large processes


class Meter:
    """Keeps the largest of its samples since it was made."""

    def __init__(self, descendants: Descendants) -> None:
        self._descendants = descendants
        self._own_cpu_seconds: dict[psutil.Process, float] = {}
        self._cpu_before = self._total_cpu_seconds(descendants.find())
        self._next_sum, self._last_sum = 0.0, 0
        self.cpu_seconds = 0.0
        self.peak_bytes = 0

    def sample(self) -> None:
        processes = self._descendants.find()
        self.cpu_seconds = max(self.cpu_seconds, self._total_cpu_seconds(processes) - self._cpu_before)
        self.peak_bytes = max([self.peak_bytes, *(high_water_bytes(process.pid) for process in processes)])
        if len(processes) > 1 and time.perf_counter() >= self._next_sum:
            started = time.thread_time()
            total = sum(map(_proportional_bytes, processes))
            # A sum counts pages twice if a process starts or ends meanwhile, so the next one must confirm it.
            self.peak_bytes, self._last_sum = max(self.peak_bytes, min(total, self._last_sum)), total
            self._next_sum = time.perf_counter() + (time.thread_time() - started) / _MOST_SHARE_OF_TIME

    def _total_cpu_seconds(self, processes: list[psutil.Process]) -> float:
        total = 0.0
        with suppress(psutil.Error):
            total += sum(self._descendants.ancestor.cpu_times()[2:4])  # those of its ended children
        for process in processes:
            with suppress(psutil.Error):
                user, system, *of_ended_children = process.cpu_times()[:4]
                self._own_cpu_seconds[process] = user + system
                total += user + system + sum(of_ended_children)
        # macOS does not tell what a process's ended children took, so their last samples stand in.
        return max(total, sum(self._own_cpu_seconds.values()))


def _proportional_bytes(process: psutil.Process) -> int:
    """A page that n processes share counts 1/n for each. On macOS, only unshared pages count."""
    with suppress(psutil.AccessDenied, psutil.NoSuchProcess):
        memory = process.memory_full_info()
        return getattr(memory, "pss", memory.uss)
    return high_water_bytes(process.pid)


def high_water_bytes(pid: int) -> int:
    """One process's peak on Linux, and elsewhere its present size.

    Not `ru_maxrss`, which starts from the parent's peak and cannot be reset.
    """
    with suppress(OSError, IndexError):
        return int(Path(f"/proc/{pid}/status").read_bytes().split(b"VmHWM:")[1].split()[0]) * 1024
    with suppress(psutil.Error):
        return psutil.Process(pid).memory_info().rss
    return 0
