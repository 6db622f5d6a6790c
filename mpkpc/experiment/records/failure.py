"""The failed attempts at a job's output, kept in `<output>.attempts/`, where no retry wipes them.

An attempt writes its note before it starts work and removes it when it succeeds. So a note without a cause,
whose process is gone, is an attempt that was killed outright.
"""

import json
import os
import shutil
import socket
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from mpkpc.experiment.records.disk import disk_fault
from mpkpc.io.atomic import write_text
from mpkpc.model.errors import InputError, SolverError

# Another host cannot see the process, so a running attempt keeps touching its log.
_HEARTBEAT_SECONDS = 10
_SILENCE_SECONDS = 120  # allows for a network file system's cached attributes
_CAUSE_BYTES = 3000  # set aside in each note, in case the disk fills


class TerminatedError(Exception):
    """The job was asked to end, by SLURM for example."""


class FullDiskError(Exception):
    """A job could not write. Its message names the place."""


@dataclass(frozen=True)
class Failure:
    cause: str
    """One line."""
    log: Path


def failures(output: str | os.PathLike[str]) -> list[Failure]:
    """The failed attempts at a record or an instance, oldest first. One that is still running is left out."""
    found = []
    for path in sorted(_directory(output).glob("[0-9]*.json")):
        log = path.with_suffix(".log")
        try:
            cause = _cause(json.loads(path.read_bytes()), log)
        except FileNotFoundError:  # it has just succeeded
            continue
        except (OSError, ValueError, KeyError, TypeError):
            cause = f"unknown: {path} is damaged"
        if cause:
            found.append(Failure(cause, log))
    return found


@contextmanager
def attempt(output: Path) -> Iterator[Path]:
    """Yield the log of a new attempt at `output`. It is kept, with the cause, unless the block succeeds.

    Ctrl-C is no failure: the job is simply still to do. Either way the log is repeated on standard error.
    """
    name = f"{time.time_ns()}-{os.getpid()}"
    path, log = (_directory(output) / f"{name}{suffix}" for suffix in (".json", ".log"))
    note = {
        "cause": None,
        "host": socket.gethostname(),
        "pid": os.getpid(),
        "process_started": psutil.Process().create_time(),
        "slurm_job_id": os.environ.get("SLURM_JOB_ID"),
    }
    with naming_a_full_disk(output):
        log.parent.mkdir(parents=True, exist_ok=True)
        log.touch()
        write_text(path, json.dumps(note))
    with suppress(OSError), path.open("a") as file:
        file.write(" " * _CAUSE_BYTES)
    ended = threading.Event()
    threading.Thread(target=_beat, args=(log, ended), daemon=True).start()
    try:
        with naming_a_full_disk(output):
            yield log
    except Exception as error:
        note["cause"] = describe(error)
        raise
    finally:
        ended.set()
        # A full disk must neither hide the error itself nor turn a success into a failure.
        with suppress(OSError), log.open(errors="replace") as printed:
            shutil.copyfileobj(printed, sys.stderr)
        with suppress(OSError):
            if note["cause"]:
                _rewrite(path, json.dumps(note))
                with log.open("a", encoding="utf-8") as file:
                    traceback.print_exc(file=file)
            else:
                path.unlink()
                log.unlink()
                path.parent.rmdir()  # stays if it holds earlier failures


def describe(error: Exception) -> str:
    is_ours = isinstance(error, InputError | SolverError | TerminatedError | FullDiskError)
    return " ".join((str(error) if is_ours else f"{type(error).__name__}: {error}").split())


@contextmanager
def naming_a_full_disk(output: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if fault := disk_fault(error, output.parent):
            raise FullDiskError(fault) from error
        raise


def _rewrite(path: Path, text: str) -> None:
    try:
        write_text(path, text)
    except OSError:  # writing in place needs no free space
        with path.open("r+", encoding="utf-8") as file:
            file.write(text)


def _directory(output: str | os.PathLike[str]) -> Path:
    return Path(f"{os.fspath(output)}.attempts")


def _beat(log: Path, ended: threading.Event) -> None:
    while not ended.wait(_HEARTBEAT_SECONDS):
        with suppress(OSError):
            os.utime(log)


def _cause(note: dict[str, Any], log: Path) -> str | None:
    if note["cause"] or _is_running(note, log):
        return note["cause"]
    job = f"SLURM job {note['slurm_job_id']}" if note["slurm_job_id"] else "the job"
    return f"{job} on {note['host']} was killed outright (out of memory or time, cancelled, or a host down)"


def _is_running(note: dict[str, Any], log: Path) -> bool:
    if note["host"] != socket.gethostname():
        return time.time() - log.stat().st_mtime < _SILENCE_SECONDS
    try:
        process = psutil.Process(note["pid"])
        is_same = abs(process.create_time() - note["process_started"]) < 5  # process ids are reused
        return is_same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
