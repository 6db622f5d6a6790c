"""Loading or compiling kernels off the solve's clock, with messages for the user and a clean Ctrl-C."""

import logging
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass

from mpkpc.solvers.contract import Limits
from mpkpc.solvers.startup import rare_collections
from mpkpc.solvers.threads import in_thread, wait_for

COMPILING = "compiling the solver for this machine, which takes some seconds; later solves reuse it"

running_clock: ContextVar[Limits | None] = ContextVar("running_clock", default=None)
"""That of the solve which loads kernels as it reaches them."""


@dataclass
class _Loading:
    is_abandoned: bool = False


_loading: ContextVar[_Loading | None] = ContextVar("loading", default=None)
_said: set[str] = set()


def load_kernels(load: Callable[[], object]) -> None:
    """Run `load` in a thread, so that Ctrl-C is raised here and never inside Numba, which it can break."""
    if _loading.get():
        load()
        return
    loading, clock = _Loading(), running_clock.get() or Limits(0)

    def run() -> None:
        _loading.set(loading)
        load()

    try:
        with clock.off_the_clock(), rare_collections():
            wait_for(in_thread(run))
    finally:
        loading.is_abandoned = True


def say_once(message: str) -> None:
    if _loading.get() and message not in _said:
        _said.add(message)
        logging.getLogger("mpkpc").warning(message)


def stop_if_abandoned() -> None:
    if (loading := _loading.get()) and loading.is_abandoned:
        raise KeyboardInterrupt
