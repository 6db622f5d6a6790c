"""Starting Numba for a single solve, with a user waiting."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from mpkpc.cli import report_interrupt
from mpkpc.cli.progress import Progress
from mpkpc.cli.table_arguments import note
from mpkpc.solvers.jit import on_first_compile


@contextmanager
def starting_numba(progress: Progress) -> Iterator[None]:
    def say_compiling() -> None:
        with progress.paused():
            note("compiling the solver for this machine; later solves start at once")

    with on_first_compile(say_compiling), _keeping_interrupts(progress):
        yield


@contextmanager
def _keeping_interrupts(progress: Progress) -> Iterator[None]:
    """A Ctrl-C that lands in one of LLVM's callbacks cannot be raised, and leaves the compiler broken."""
    usual_hook = sys.unraisablehook

    def hook(lost: "sys.UnraisableHookArgs") -> None:
        if lost.exc_type is KeyboardInterrupt:
            with progress.paused():
                os._exit(report_interrupt())
        usual_hook(lost)

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = usual_hook
