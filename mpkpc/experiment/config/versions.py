"""The versions of solvers and generators, found without importing them. A new version gets new paths."""

import glob
import hashlib
import os
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from importlib import metadata, util
from pathlib import Path

from mpkpc.model.errors import InputError
from mpkpc.solvers.registry import SOLVERS


def solver_version(solver: str, depends_on: Sequence[str] = ()) -> str:
    """A shipped solver's revision with its library's version, or the version of a user's code."""
    if not (spec := SOLVERS.get(solver)):
        return code_version("solver", solver, depends_on)
    library = f"+{spec.library}-{_library_version(spec.library)}" if spec.library else ""
    return f"{spec.revision}{library}{_version_of_files(f'the solver {solver!r}', depends_on)}"


def code_version(role: str, function: str, depends_on: Sequence[str]) -> str:
    """The hash of the file that holds a user's function, and that of the files in `depends_on`."""
    owner = f"the {role} {function!r}"
    try:
        source = _source_file(function).read_bytes()
    except (OSError, ImportError, ValueError) as error:
        raise InputError(f"cannot find {owner}: {error}") from error
    return f"sha256-{hashlib.sha256(source).hexdigest()[:16]}{_version_of_files(owner, depends_on)}"


def named_files(function: str, depends_on: Sequence[str]) -> list[Path]:
    """Those of a version's files that are named outright, rather than by a module or a pattern."""
    home = function.rpartition(":")[0]
    names = [home] if home.endswith(".py") else []
    return [Path(name).expanduser() for name in (*names, *depends_on) if not glob.has_magic(name)]


def hash_of_files(files: Collection[str]) -> str:
    """Of the files' contents and their paths under their common folder, which may itself move."""
    root, digest = os.path.commonpath(list(files)), hashlib.sha256()
    for file in sorted(files):
        with open(file, "rb") as stream:
            content = hashlib.file_digest(stream, "sha256").digest()
        digest.update(os.fsencode(os.path.relpath(file, root)) + b"\0" + content)
    return digest.hexdigest()[:16]


@cache
def _library_version(library: str) -> str:
    return metadata.version(library)


def _source_file(function: str) -> Path:
    home = function.rpartition(":")[0]
    if home.endswith(".py"):
        return Path(home)
    spec = util.find_spec(home)
    if spec is None or spec.origin is None:
        raise ImportError(f"no module named {home!r} is installed")
    return Path(spec.origin)


def _version_of_files(owner: str, patterns: Sequence[str]) -> str:
    files = set()
    for pattern in patterns:
        if not (matches := {os.path.abspath(file) for file in _files(os.path.expanduser(pattern))}):
            raise InputError(f"{owner} depends on {pattern!r}, but no file matches that")
        files |= matches
    try:
        return f"+files-{hash_of_files(files)}" if files else ""
    except OSError as error:
        raise InputError(
            f"cannot read {error.filename}, on which {owner} depends: {error.strerror}"
        ) from error


def _files(pattern: str) -> Iterator[str]:
    """A folder stands for all under it, but for hidden files and the caches that running Python leaves."""
    for match in [pattern] if os.path.exists(pattern) else glob.glob(pattern, recursive=True):
        inside = os.path.join(glob.escape(match), "**")
        for path in glob.glob(inside, recursive=True) if os.path.isdir(match) else [match]:
            if os.path.isfile(path) and "__pycache__" not in Path(path).parts:
                yield path
