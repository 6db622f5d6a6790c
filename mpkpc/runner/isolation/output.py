"""Where a solver's printing goes. A failure to write is ignored: it must not cost the solve."""

import os
import time
from contextlib import suppress
from pathlib import Path

KEPT_BYTES = 500_000  # at each end of a log
_SECONDS_BETWEEN_WRITES = 0.2
_STANDARD_ERROR = 2


class Output:
    """Goes to standard error, or to a log that keeps the head and the tail."""

    def __init__(self, log: Path | None = None) -> None:
        self._log = log
        self._kept, self._left_out = bytearray(), 0
        self._has_news, self._next_write = True, 0.0

    def write(self, printed: bytes) -> None:
        if self._log is None:
            with suppress(OSError):
                while printed:
                    printed = printed[os.write(_STANDARD_ERROR, printed) :]
            return
        self._kept += printed
        self._left_out += max(0, len(self._kept) - 2 * KEPT_BYTES)
        del self._kept[KEPT_BYTES:-KEPT_BYTES]
        self._has_news |= bool(printed)
        if time.monotonic() > self._next_write:  # so that a job that is killed leaves a log too
            self.flush()

    def flush(self) -> None:
        if self._log and self._has_news:
            gap = f"\n[mpkpc left out {self._left_out:,} bytes here]\n".encode() if self._left_out else b""
            # Not truncated first, which on a full disk would lose what is there.
            with suppress(OSError), open(os.open(self._log, os.O_WRONLY | os.O_CREAT, 0o666), "wb") as file:
                file.write(self._kept[:KEPT_BYTES] + gap + self._kept[KEPT_BYTES:])
            self._has_news, self._next_write = False, time.monotonic() + _SECONDS_BETWEEN_WRITES
