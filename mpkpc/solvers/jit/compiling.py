"""The compiled twins of registered functions. Importing this module imports Numba."""

import threading
from types import FunctionType, ModuleType, NoneType
from typing import Any, get_args, get_origin, get_type_hints

import numba
from numba.core import event

from mpkpc.solvers import jit
from mpkpc.solvers.jit.instructions import BUILTINS, REPLACEMENTS
from mpkpc.solvers.jit.loading import say_once, stop_if_abandoned

internals: ModuleType | None
try:
    from mpkpc.solvers.jit import internals
except ImportError:
    internals = None

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_ALLOCATING = {"empty", "zeros", "full", "copy", "append"}

_twins: dict[jit.Function, Any] = dict(REPLACEMENTS)
_building = threading.RLock()


def compile_for(kernel: jit.Function, arguments: tuple) -> jit.Function | None:
    """The kernel's twin, ready for such arguments; None if the user has set NUMBA_DISABLE_JIT."""
    if numba.config.DISABLE_JIT:
        return None
    twin = compiled_twin(kernel)
    twin.compile(tuple(map(numba.typeof, arguments)))
    return twin


def compiled_twin(registered: jit.Function) -> Any:
    """Numba's dispatcher for a copy of the function whose globals name twins in place of plain functions."""
    with _building:
        if registered not in _twins:
            function, is_kernel, is_inlined = jit.SOURCES[registered]
            names = BUILTINS | function.__globals__
            copy = FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)
            if is_kernel:
                _twins[registered] = _as_kernel(copy)
            elif is_inlined:
                _twins[registered] = numba.njit(inline="always", **_OPTIONS)(copy)
            else:
                _twins[registered] = _as_step(copy, _owns_arrays(function))
            for name, value in _named_by(function).items():
                names[name] = compiled_twin(value)
        return _twins[registered]


def _named_by(function: jit.Function) -> dict[str, jit.Function]:
    """The registered functions and the instructions that it calls."""
    named = {name: function.__globals__.get(name) for name in function.__code__.co_names}
    return {
        name: value
        for name, value in named.items()
        if isinstance(value, FunctionType) and (value in jit.SOURCES or value in REPLACEMENTS)
    }


def _as_kernel(function: FunctionType) -> Any:
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if internals:
        internals.cache_on_disk(dispatcher)
    else:
        say_once("compiling the solver, which this release of Numba cannot keep for later runs")
    return dispatcher


def _as_step(function: FunctionType, owns_arrays: bool) -> Any:
    """A step that only borrows arrays need not count references to them, which is slow to run and compile."""
    counting = internals.reference_counting(owns_arrays) if internals else {}
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS, **counting)(function)


def _owns_arrays(function: jit.Function) -> bool:
    """Whether it or anything that it calls may make or return an array, or takes a list."""
    hints = get_type_hints(function)
    called = (jit.SOURCES[value].function for value in _named_by(function).values() if value in jit.SOURCES)
    return (
        not _holds_only_numbers(hints.get("return"))
        or any(get_origin(hint) is list for hint in hints.values())
        or not _ALLOCATING.isdisjoint(function.__code__.co_names)
        or any(map(_owns_arrays, called))
    )


def _holds_only_numbers(annotation: Any) -> bool:
    if get_origin(annotation) is tuple:
        return all(map(_holds_only_numbers, get_args(annotation)))
    if hasattr(annotation, "_fields"):
        return all(map(_holds_only_numbers, get_type_hints(annotation).values()))
    return annotation in (NoneType, bool, int, float)


class _StopBetweenPasses(event.Listener):
    """Ends a compilation after Ctrl-C. The start of a pass is a safe place; a callback of LLVM's is not."""

    def on_start(self, _: event.Event) -> None:
        stop_if_abandoned()

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:run_pass", _StopBetweenPasses())
