"""Solvers' versions, found without importing them. A new version gets new records, beside the old ones."""

import hashlib
from functools import cache
from importlib import metadata, util
from pathlib import Path

from mpkpc.errors import InputError
from mpkpc.names import SOLVERS

# Raise one with any change that could alter that solver's results or times.
_REVISIONS = {"dp": 1, "pruned": 1, "highs": 1}


def solver_version(solver: str) -> str:
    """A shipped solver's revision, or the hash of the file that holds a user's."""
    if solver == "highs":
        return f"{_REVISIONS[solver]}+highspy-{_highspy_version()}"
    if solver in SOLVERS:
        return str(_REVISIONS[solver])
    try:
        source = _source_file(solver).read_bytes()
    except (OSError, ImportError, ValueError) as error:
        raise InputError(f"cannot find the solver {solver!r}: {error}") from error
    return f"sha256-{hashlib.sha256(source).hexdigest()[:16]}"


@cache
def _highspy_version() -> str:
    return metadata.version("highspy")


def _source_file(solver: str) -> Path:
    home = solver.rpartition(":")[0]
    if home.endswith(".py"):
        return Path(home)
    spec = util.find_spec(home)
    if spec is None or spec.origin is None:
        raise ImportError(f"no module named {home!r} is installed")
    return Path(spec.origin)
