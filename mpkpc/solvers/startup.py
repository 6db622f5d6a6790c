"""Starting a shipped solver sooner, in a process that is mpkpc's own and solves once."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_BLAS_HOME = "scipy.linalg"
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@contextmanager
def quick_start() -> Iterator[None]:
    """Save a third of Numba's start, which takes far longer than most solves.

    Numba imports SciPy's BLAS if it can, though no solver uses it. It also makes many lasting objects, which
    the garbage collector would search again and again.
    """
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    blas = sys.modules.setdefault(_BLAS_HOME, None)  # type: ignore[arg-type]  # None makes an import fail
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        if blas is None:
            del sys.modules[_BLAS_HOME]
