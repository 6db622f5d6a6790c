"""All that uses Numba's private names. If a release drops one, kernels compile more slowly and uncached.

Numba's own cache will not do: it raises on a damaged file or a full disk, runs damaged machine code, and
misses edits to a function that a kernel calls.
"""

import hashlib
import inspect
import pickle
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.cpu import CPUTargetOptions
from numba.core.serialize import dumps

from mpkpc.solvers.jit.cache import read_entry, write_entry
from mpkpc.solvers.jit.loading import COMPILING, say_once


def reference_counting(is_needed: bool) -> dict[str, bool]:
    """The option of `njit` that says whether a function counts the references to its arrays."""
    return {"_nrt": is_needed} if hasattr(CPUTargetOptions, "_nrt") else {}


def cache_on_disk(dispatcher: Any) -> None:
    dispatcher._cache = _KernelCache(dispatcher.py_func)


class _KernelCache(NullCache):
    def __init__(self, function: FunctionType) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            context.refresh()
            if content := read_entry(self._entry_name(signature, context)):
                return CompileResult._rebuild(context, *pickle.loads(content))
        except Exception as error:
            say_once(f"cannot load the compiled solver: {error}")
        say_once(COMPILING)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            if compiled.library.has_dynamic_globals:
                raise ValueError(f"{self._function.__name__} holds addresses of this process")
            name = self._entry_name(signature, compiled.target_context)
            write_entry(name, dumps(compiled._reduce()))
        except Exception as error:
            reason = getattr(error, "strerror", None) or error
            say_once(f"cannot save the compiled solver ({reason}); set NUMBA_CACHE_DIR to a folder with room")

    def _entry_name(self, signature: Any, context: Any) -> str:
        """An entry for each signature and processor, so that a cluster's nodes can share a folder."""
        processor = context.codegen().magic_tuple()
        versions = numba.__version__, np.__version__, numba.config.BOUNDSCHECK
        digest = hashlib.sha256(f"{signature} {processor} {versions}".encode())
        digest.update(Path(inspect.getfile(self._function)).read_bytes())  # it may lie outside mpkpc
        return f"{self._function.__module__}.{self._function.__name__}-{digest.hexdigest()[:16]}"
