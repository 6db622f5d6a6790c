"""Telling a full disk, or a folder that cannot be one, from other failures."""

import errno
import os
import tempfile
from pathlib import Path

from mpkpc.model.errors import InputError

_FAULTS = {errno.ENOSPC: "is full", errno.EDQUOT: "is full, by your quota"}
_TRIAL_BYTES = 64 * 1024


def disk_fault(error: BaseException | None, path: Path) -> str | None:
    """A message if a full disk caused `error`, while `path` was being made."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in _FAULTS:
            return f"the disk that holds {path} {_FAULTS[error.errno]} ({error.strerror}): free some space"
        error = error.__cause__
    return None


def present_disk_fault(folder: Path) -> str | None:
    """By writing a nameless file, because free space does not show a quota."""
    try:
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            for _ in range(2):  # a write that only partly fits is no error
                trial.write(os.urandom(_TRIAL_BYTES // 2))
            os.fsync(trial.fileno())
    except OSError as error:
        return disk_fault(error, folder)
    return None


def require_folder(what: str, folder: Path) -> None:
    """Raise InputError if a file stands where `folder`, or one above it, must be."""
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{what}: {nearest} is not a folder")
