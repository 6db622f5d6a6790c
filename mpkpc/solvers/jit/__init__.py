"""Kernels: one source that runs compiled by Numba or, to spare a small problem the wait, as plain Python.

The decorators only register a function. A kernel is loaded or compiled when it is first called outside
`interpreted()`. Kernels and steps must call each other by bare name, not as a module's attribute.

Interpreted code computes with NumPy's scalars, which differ from Numba's in these ways:

- `np.uint64` with a signed NumPy integer gives a float. For an unsigned index, use `uint64` from here.
- Narrow integers are not widened, and the sum of two NumPy bools is a bool. Convert with `int64` first.
- `~` on a Python bool gives -1 or -2. Use `not`.
- Fields are attributes only in arrays of a `record_type`.

Compiled code frees an array after its last use, even if one of its records is still in hand. So the function
that makes an array of records must use the array itself last. `make test-bounds` shows such a fault.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial, wraps
from typing import Any, NamedTuple

import numpy as np

from mpkpc.solvers.jit.loading import load_kernels

Function = Callable[..., Any]


class Source(NamedTuple):
    """What Numba compiles in place of a registered function."""

    function: Function
    is_kernel: bool
    is_inlined: bool = False


@dataclass
class Interpretation:
    """One use of `interpreted()`. Metered work stops at `deadline`, a value of `time.perf_counter`."""

    deadline: float
    was_cut_short: bool = False


SOURCES: dict[Function, Source] = {}
_interpretation: ContextVar[Interpretation | None] = ContextVar("interpretation", default=None)
current_interpretation = _interpretation.get
_modules_in_use: set[str] = set()


def kernel(function: Function) -> Any:
    """Register a function that Python calls. Compiled, it releases the GIL and is cached on disk."""
    loaded: Function | None = None

    def run_plain(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):  # compiled code also wraps round and divides by zero silently
            return _with_python_numbers(function(*arguments))

    def load(arguments: tuple) -> None:
        nonlocal loaded
        from mpkpc.solvers.jit.compiling import compile_for

        loaded = compile_for(call, arguments) or run_plain
        _modules_in_use.add(function.__module__)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if current_interpretation() is not None:
            return run_plain(*arguments)
        while loaded is None:
            load_kernels(partial(load, arguments))
        return loaded(*arguments)

    SOURCES[call] = Source(function, is_kernel=True)
    return call


def _with_python_numbers(value: Any) -> Any:
    """A result as compiled code returns it, so that the caller's arithmetic cannot overflow."""
    if isinstance(value, np.number | np.bool_):
        return value.item()
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_with_python_numbers, value))
    return value


def step(function: Function) -> Any:
    """Register a function that only kernels call. It is compiled and cached as part of them."""
    SOURCES[function] = Source(function, is_kernel=False)
    return function


def inlined_step(function: Function) -> Any:
    """Like `step`, for one that mostly calls others. Numba would otherwise optimise them all once more."""
    SOURCES[function] = Source(function, is_kernel=False, is_inlined=True)
    return function


def step_interpreted_as(stand_in: Function) -> Callable[[Function], Any]:
    """Like `step`, but interpreted code calls `stand_in`, such as one NumPy call in place of a long loop."""

    def register(function: Function) -> Function:
        SOURCES[stand_in] = Source(function, is_kernel=False)
        return stand_in

    return register


@contextmanager
def interpreted(seconds: float = math.inf) -> Iterator[Interpretation]:
    """Run kernels as plain Python inside the block. Their meters run out after `seconds`."""
    interpretation = Interpretation(time.perf_counter() + seconds)
    token = _interpretation.set(interpretation)
    try:
        yield interpretation
    finally:
        _interpretation.reset(token)


def has_run_compiled(package: str) -> bool:
    """Whether this process has already called a compiled kernel of this module or package."""
    return any(f"{module}.".startswith(f"{package}.") for module in tuple(_modules_in_use))


def record_type(*fields: str) -> np.dtype:
    """A structured type of int64 fields, which are attributes in both compiled and interpreted code."""
    return np.dtype((np.record, np.dtype([(field, np.int64) for field in fields], align=True)))


@step
def clear(values: np.ndarray) -> None:
    """`values[:] = 0`, which would take far longer to compile."""
    for index in range(len(values)):
        values[index] = 0


# Also for a constant argument, for whose value Numba would otherwise compile the step once more.
int64: Any = np.int64

# instructions.py replaces each of the following with a machine instruction.


def uint64(value: Any) -> Any:
    """Mark an index or count as not negative, which spares compiled code a test for wrapping round."""
    return int(value)


def choose(condition: Any, if_true: Any, if_false: Any) -> Any:
    """One of two integers, where the condition is too random for a branch. LLVM would make one of an `if`."""
    return if_true if condition else if_false


def trailing_zeros(word: Any) -> Any:
    """The position of the lowest set bit of a word that is not 0."""
    return (int(word) & -int(word)).bit_length() - 1


def read_first_afresh(array: np.ndarray) -> Any:
    """`array[0]` of an int64 array that another thread may write. The load is never hoisted out of a loop."""
    return array[0]


def prefetch(array: np.ndarray, index: Any) -> None:
    """Start to fetch `array[index]` from memory, for later use. The index may be out of range."""
