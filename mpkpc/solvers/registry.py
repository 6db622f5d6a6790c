"""What each solver is and needs. No other file tests a solver's name.

Free of heavy imports, so that `--help` and the planning of an experiment can read it.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from mpkpc.model.names import CUMULATIVE


class Workload(NamedTuple):
    """What is known of a solve before its instance exists. `items` and `capacity` are totals."""

    periods: int
    items: int
    capacity: int
    correlation: str | None
    """None for a user's file."""
    options: Mapping[str, Any]


@dataclass(frozen=True)
class SolverSpec:
    """The defaults are the cautious ones, which users' own solvers get."""

    module: str
    """It keeps the contract in contract.py."""
    revision: int = 1
    """Part of the records' paths: raise it with any change that could alter the solver's results or times."""
    library: str | None = None
    """The distribution that does the solving, whose version counts as part of the revision."""
    is_compiled: bool = False
    """It runs Numba kernels."""
    needs_own_process: bool = True
    """It does not keep its time and memory limits by itself."""
    uses_threads: bool = False
    """It gets the number of reserved cores as its option `threads`."""
    takes_options: bool = False
    expected_bytes: Callable[[Workload], float] = lambda workload: 10_000 * workload.items
    expected_seconds: Callable[[Workload], float] = lambda workload: math.inf
    """A generous guess; infinite where the size says little about the time."""
    paper_method: str | None = None
    """Which of the paper's two methods it stands for in the replication: "DP" or "MIP"."""
    plot_style: tuple[str, str] | None = None
    """A colour and a Matplotlib marker, the same in every experiment."""


def _pruned_seconds(workload: Workload) -> float:
    """On a hard instance, its lists still have no more states than the plain DP's rows have cells."""
    is_easy = workload.correlation in ("uncorrelated", "weak")
    return workload.items / 2e4 if is_easy else _dp_seconds(workload)


def _dp_seconds(workload: Workload) -> float:
    """Slow enough for an old processor without wide vectors."""
    return workload.items * workload.capacity / 2e8


def _dp_bytes(workload: Workload) -> float:
    """The items, then the saved rows and one recomputed block at 8 bytes per cell."""
    return 100 * workload.items + 12 * workload.capacity * math.sqrt(workload.items)


def _highs_bytes(workload: Workload) -> float:
    """HiGHS takes 1,300 bytes per item in its first seconds, and its search tree goes on growing."""
    nonzeros = workload.items * workload.periods / 2 if workload.options.get("model") == CUMULATIVE else 0
    return 10_000 * workload.items + 120 * nonzeros


SOLVERS = {
    "pruned": SolverSpec(
        "mpkpc.solvers.pruned",
        revision=4,
        is_compiled=True,
        needs_own_process=False,
        expected_bytes=lambda workload: 100 * workload.items,
        expected_seconds=_pruned_seconds,
        plot_style=("#0072B2", "o"),
    ),
    "dp": SolverSpec(
        "mpkpc.solvers.dp",
        revision=3,
        is_compiled=True,
        needs_own_process=False,
        expected_bytes=_dp_bytes,
        expected_seconds=_dp_seconds,
        paper_method="DP",
        plot_style=("#D55E00", "s"),
    ),
    "highs": SolverSpec(
        "mpkpc.solvers.highs",
        library="highspy",
        uses_threads=True,
        takes_options=True,
        expected_bytes=_highs_bytes,
        paper_method="MIP",
        plot_style=("#009E73", "D"),
    ),
}
DEFAULT_SOLVER = "pruned"

_USERS_OWN = SolverSpec(module="", takes_options=True)


def spec_of(solver: str) -> SolverSpec:
    """The entry of a shipped solver, or the one that stands for any user's `file.py:function`."""
    return SOLVERS.get(solver, _USERS_OWN)
