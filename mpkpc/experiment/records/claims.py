"""Keeping runs that overlap from doing the same work.

A claim is a lock that the kernel holds for a process, so a kill leaves nothing to unlock. It only saves work:
where a file system has no locks, two jobs may both solve, and the first record to be stored still stays.
"""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO


class ClaimedError(Exception):
    """Another process holds the claim."""


@contextmanager
def claim(path: Path, wait: bool = True) -> Iterator[None]:
    """Be the only process that works on `path`. Wait for any other, or else raise ClaimedError."""
    lock = path.with_name(f".{path.name}.lock")
    with _locked(lock, wait):
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()


def _locked(lock: Path, wait: bool) -> IO[bytes]:
    lock.parent.mkdir(parents=True, exist_ok=True)
    while True:
        file = lock.open("ab")
        try:
            fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            file.close()
            raise ClaimedError from None
        except OSError:  # this file system has no locks
            return file
        # The last holder removes the file, and a lock on a removed file keeps nobody out.
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(file.fileno()), lock.stat()):
                return file
        file.close()
