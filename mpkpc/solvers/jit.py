"""Numba decorators, with a cache that is safe on a cluster."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core import event


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    folder = _cache_folder()
    # Numba reads the setting while it decorates, so the caller's own functions keep theirs.
    callers_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return numba.njit(cache=folder is not None, nogil=True, error_model="numpy")(function)
    finally:
        numba.config.CACHE_DIR = callers_folder


def step(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call; it is cached as part of them."""
    return numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)


@contextmanager
def on_first_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call back once if Numba compiles inside the block, as opposed to loading from its cache."""
    pending = [callback]

    class Listener(event.Listener):
        def on_start(self, _: event.Event) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@cache
def _cache_folder() -> Path | None:
    """The first writable home for the cache, never the install itself; None if there is none."""
    for home in _cache_homes():
        with suppress(OSError):
            folder = home / f"mpkpc-{_fingerprint()}"
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            # Cached code is executed, so in a shared folder another user's must not be trusted.
            if not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid():
                return folder
    return None


def _cache_homes() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR)
    with suppress(RuntimeError):  # no home folder
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "mpkpc"
    with suppress(OSError):
        yield Path(tempfile.gettempdir())


@cache
def _fingerprint() -> str:
    """Tell apart what must not share a folder.

    Numba numbers a function's files in order of arrival, so two kinds of processor that compile at once
    could swap them. It also misses an edit to a function that a kernel calls from another file.
    """
    processor = numba.config.CPU_NAME or binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or ""
    with suppress(RuntimeError):  # LLVM cannot tell on every platform
        features += binding.get_host_cpu_features().flatten()
    digest = hashlib.sha256(f"{numba.__version__} {processor} {features}".encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        if b"solvers.jit import" in (source := path.read_bytes()):
            digest.update(source)
    return digest.hexdigest()[:16]
