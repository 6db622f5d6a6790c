"""A second proof that a selection is optimal, which shares no code with the solvers.

`bound.py` says how much a better selection can afford to lose, `core.py` lists the moves that lose no more,
and `scan.py` tries them. Where that takes long, `search.py` also turns to `counting.py`, `least_loss.py` and
`cases.py`. Every argument is in integers: floats only choose what to try, and cannot make a verdict wrong.
"The second proof" in docs/algorithms.md has the arguments.
"""

import math
import time
from dataclasses import dataclass
from enum import StrEnum
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from mpkpc.model.errors import InputError
from mpkpc.model.instance import Instance, Integers
from mpkpc.model.names import BINARY, VARIANTS, require_one_of
from mpkpc.verify.problem import Budget, Problem
from mpkpc.verify.search import better_selection


class Verdict(StrEnum):
    """What `verify` found. Each member is a string.

    Attributes:
        OPTIMAL: No selection has a greater profit.
        NOT_OPTIMAL: One has.
        UNDECIDED: The time or the memory ran out first.

    Example:
        >>> import mpkpc
        >>> mpkpc.Verdict.NOT_OPTIMAL == "not_optimal"
        True
    """

    OPTIMAL = "optimal"
    NOT_OPTIMAL = "not_optimal"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Verification:
    """What `verify` returns.

    Attributes:
        verdict: Whether the given selection is optimal.
        objective: The exact profit of the given selection.
        selected: If it is not optimal, a better one, which need not be the best. Otherwise None.
        seconds: The time that the check took.

    Example:
        >>> import mpkpc
        >>> found = mpkpc.verify(mpkpc.Instance([0, 0], [4, 3], [5, 4], [5]), selected=[1])
        >>> print(found.verdict, found.objective, found.selected)
        not_optimal 4 [0]
    """

    verdict: Verdict
    objective: int
    selected: list[int] | None
    seconds: float


def verify(
    instance: Instance,
    selected: ArrayLike,
    variant: str = BINARY,
    time_limit: float | None = None,
    *,
    memory_limit_mb: float = 900,
) -> Verification:
    """Decide whether a selection is optimal, by a proof that is independent of every solver.

    Args:
        instance: The instance that the selection is for.
        selected: The indices of the chosen items, in any order.
        variant: "binary", or "multiple-choice" for at most one item per period.
        time_limit: Seconds, after which the verdict is `undecided`. With a limit, a proof that outgrows the
            memory goes on case by case. With None it is `undecided` there, since the cases could take years.
        memory_limit_mb: For the proof's lists and tables. The default keeps the process within about 1 GB.

    Raises:
        InputError: The selection is malformed or infeasible, or another argument is wrong.

    Example:
        >>> import mpkpc
        >>> instance = mpkpc.generate(periods=5, items=10)
        >>> print(mpkpc.verify(instance, mpkpc.solve(instance).selected).verdict)
        optimal
    """
    started = time.perf_counter()
    if not isinstance(instance, Instance):
        raise InputError(f"instance must be an Instance, not a {type(instance).__name__}")
    require_one_of("variant", variant, VARIANTS)
    seconds = math.inf if time_limit is None else time_limit
    for name, limit in ("time_limit", seconds), ("memory_limit_mb", memory_limit_mb):
        if isinstance(limit, bool) or not isinstance(limit, Real) or not float(limit) >= 0:
            raise InputError(f"{name} is {limit!r}, but must be a number that is not negative")
    budget = Budget(started + float(seconds), float(memory_limit_mb) * 2**20)
    given = _feasible(instance, selected, variant)
    objective = int(instance.profits[given].sum())
    try:
        better = better_selection(Problem.of_beating(instance, variant, given, budget))
    except (TimeoutError, MemoryError):
        return Verification(Verdict.UNDECIDED, objective, None, time.perf_counter() - started)
    if better is None:
        return Verification(Verdict.OPTIMAL, objective, None, time.perf_counter() - started)
    return Verification(Verdict.NOT_OPTIMAL, objective, better, time.perf_counter() - started)


def _feasible(instance: Instance, selected: ArrayLike, variant: str) -> Integers:
    """The selection as an array, or an InputError that says what is wrong with it."""
    entries = np.asarray(selected, dtype=object)
    if entries.ndim != 1 or not all(
        kind is not bool and issubclass(kind, Integral) for kind in set(map(type, entries))
    ):
        raise InputError("selected must be a list of item indices, as integers")
    if (outside := entries[(entries < 0) | (entries >= len(instance.weights))]).size:
        raise InputError(
            f"selected names item {outside[0]}, but the instance has {len(instance.weights)} items"
        )
    items = entries.astype(np.int64)
    if (repeated := np.bincount(items) > 1).any():
        raise InputError(f"selected names item {repeated.argmax()} twice")
    if variant != BINARY and (crowded := np.bincount(instance.periods[items]) > 1).any():
        raise InputError(f"the selection takes several items of period {crowded.argmax()}")
    unspent = instance.capacities.copy()
    np.subtract.at(unspent, instance.periods[items], instance.weights[items])
    if (exceeded := unspent.cumsum() < 0).any():
        raise InputError(f"the selection exceeds the capacity available by period {exceeded.argmax()}")
    return items
