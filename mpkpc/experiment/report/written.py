"""Removing the tables and plots that a report no longer has, and nothing that is a user's.

Each folder of the report has a list of the files written to it, with their hashes. A file is removed only
if it is on that list and unchanged, so a folder without a list loses nothing.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mpkpc.io.atomic import write_text

LIST_FORMAT = 1


@contextmanager
def replacing(folder: Path, paths: list[Path]) -> Iterator[None]:
    """For a block that writes `paths`, which are all of the report's files in `folder`."""
    hashes, current = _read_list(folder), {path.name for path in paths}
    # Before the block: where the file system ignores case, an old name can be that of a new file.
    for path in folder.glob("*"):
        is_stale = path.name in hashes and path.name not in current
        if is_stale and path.is_file() and not path.is_symlink() and _hash(path) == hashes[path.name]:
            path.unlink(missing_ok=True)
    yield
    files = {path.name: _hash(path) for path in paths}
    write_text(_list_path(folder), json.dumps({"format": LIST_FORMAT, "files": files}, indent=1) + "\n")


def _list_path(folder: Path) -> Path:
    return folder.parent / ".written" / f"{folder.name}.json"


def _read_list(folder: Path) -> dict[str, str]:
    """Empty if it is missing, damaged or of a later format: then nothing is removed."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads(_list_path(folder).read_bytes())
        if stored["format"] == LIST_FORMAT:
            return dict(stored["files"])
    return {}


def _hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
