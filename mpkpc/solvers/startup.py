"""Sparing Numba needless work as it starts and compiles, which takes far longer than most solves."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_BLAS_HOME = "scipy.linalg"
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """Numba makes many lasting objects, which the garbage collector would search again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS if thresholds[0] else 0)
    try:
        yield
    finally:
        if thresholds[0] != _OBJECTS_BETWEEN_COLLECTIONS:  # or an overlapping use will restore them
            gc.set_threshold(*thresholds)


@contextmanager
def quick_start() -> Iterator[None]:
    """Also hide SciPy's BLAS, which Numba imports if it can. Only for a process that is mpkpc's own."""
    blas = sys.modules.setdefault(_BLAS_HOME, None)  # type: ignore[arg-type]  # None makes an import fail
    try:
        with rare_collections():
            yield
    finally:
        if blas is None:
            del sys.modules[_BLAS_HOME]
