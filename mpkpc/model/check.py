"""The check that every solver's answer passes through, in integers and outside the solver.

It is a noticeable part of a small solve, so it uses NumPy's cheapest calls, and Python's for a few items.
"""

from numbers import Integral
from operator import ge

import numpy as np
from numpy.typing import ArrayLike

from mpkpc.model.errors import SolverError
from mpkpc.model.instance import Instance, Integers
from mpkpc.model.names import MULTIPLE_CHOICE
from mpkpc.model.outcome import Outcome, is_within_tolerance
from mpkpc.model.result import Result, Status

_STATUSES = {status.value: status for status in Status}
_FEW = 64


def checked_result(instance: Instance, variant: str, outcome: Outcome, seconds: float) -> Result:
    """Turn a solver's claim into a result, or raise SolverError if it cannot be true."""
    selected, listed = _as_indices(outcome.selected, len(instance.weights))
    _check_feasible(instance, variant, selected)
    objective = _total(instance.profits[selected])
    status, bound = _checked_claim(outcome, objective)
    return Result(status, objective, bound, listed, seconds)


def _total(values: Integers) -> int:
    return sum(values.tolist()) if len(values) < _FEW else int(np.add.reduce(values))


def _ascends(values: Integers) -> bool:
    """Strictly."""
    if len(values) < _FEW:
        return not any(map(ge, listed := values.tolist(), listed[1:]))
    return not np.count_nonzero(values[:-1] >= values[1:])


def _as_indices(selected: ArrayLike, item_count: int) -> tuple[Integers, list[int]]:
    """The selection in ascending order, in both forms."""
    indices = np.asarray(selected)
    if indices.ndim != 1 or (indices.size and indices.dtype.kind not in "iu"):
        raise SolverError("the selection is not a list of item indices")
    indices = indices.astype(np.int64, copy=False)
    if not _ascends(indices) and not _ascends(indices := np.sort(indices)):
        raise SolverError("the selection names an item twice")
    if (listed := indices.tolist()) and not (listed[0] >= 0 and listed[-1] < item_count):
        raise SolverError(f"the selection names an item outside 0..{item_count - 1}")
    return indices, listed


def _check_feasible(instance: Instance, variant: str, selected: Integers) -> None:
    if not selected.size:
        return
    weights, capacities = instance.weights[selected], instance.capacities
    fits_in_first_period = _total(weights) <= capacities.item(0)
    if fits_in_first_period and variant != MULTIPLE_CHOICE:
        return
    periods = instance.periods[selected]
    if variant == MULTIPLE_CHOICE and not _ascends(periods) and (counts := np.bincount(periods)).max() > 1:
        raise SolverError(f"the selection takes several items of period {(counts > 1).argmax()}")
    if not fits_in_first_period:
        spare = capacities.copy()
        np.subtract.at(spare, periods, weights)
        carried_over = np.add.accumulate(spare)
        if carried_over[carried_over.argmin()] < 0:
            period = (carried_over < 0).argmax()
            raise SolverError(f"the selection exceeds the capacity available by period {period}")


def _checked_claim(outcome: Outcome, objective: int) -> tuple[Status, int | None]:
    """The status and the bound, given the selection's true profit."""
    status = _STATUSES.get(outcome.status) if isinstance(outcome.status, str) else None
    if status is None:
        raise SolverError(f"the solver's status {outcome.status!r} is not one of {', '.join(Status)}")
    if (bound := outcome.bound) is not None:
        if not isinstance(bound, (int, Integral)):
            raise SolverError(f"the solver's bound {bound!r} is not an integer")
        if (bound := int(bound)) < objective:
            raise SolverError(f"the solver's bound {bound} is under its own selection's profit {objective}")

    if status is Status.OPTIMAL:
        if bound not in (None, objective):
            raise SolverError(f"the solver calls {objective} optimal, but its bound is {bound}")
        return status, objective
    if status is Status.WITHIN_TOLERANCE:
        if bound is None or not is_within_tolerance(objective, bound, outcome.tolerance):
            raise SolverError(
                f"the solver calls {objective} within the tolerance {outcome.tolerance:g}, "
                f"but its bound is {'missing' if bound is None else bound}"
            )
        if bound == objective:
            return Status.OPTIMAL, bound
    return status, bound
