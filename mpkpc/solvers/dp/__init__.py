"""`dp`: You and Yamada's recurrences over the full table. See docs/algorithms.md."""

import math
from functools import cache
from itertools import accumulate

import numpy as np

from mpkpc.model.instance import Instance, Integers
from mpkpc.model.names import BINARY
from mpkpc.model.outcome import Outcome
from mpkpc.model.result import Status
from mpkpc.solvers.contract import Limits
from mpkpc.solvers.dp.recurrence import Stages, Table, fill_table
from mpkpc.solvers.dp.traceback import trace_back
from mpkpc.solvers.greedy import greedy_selection
from mpkpc.solvers.grouping import Items, group_by_period
from mpkpc.solvers.jit.vectors import CHUNK
from mpkpc.solvers.stopping import run_stoppably

_CACHE_LINE_BYTES = 64
# This many cells take at least thirty times as long as a greedy selection spends on an item.
_CELLS_TO_HIDE_AN_ITEM, _OVERHEAD_IN_ITEMS = 100_000, 500
_FEWEST_CELLS_PER_SECOND = 1e9


@cache
def prepare(variant: str) -> None:
    """Solve with cells of either width, and once with no memory, which reaches the greedy kernels."""
    for profit, memory_bytes in (1, 2**20), (2**31, 2**20), (1, 0):
        solve(Instance([0], [1], [profit], [1]), variant, Limits(memory_bytes))


def solve(instance: Instance, variant: str, limits: Limits) -> Outcome:
    items, order = group_by_period(instance)
    stages = _stages(items, variant)
    if len(stages.tops) == 0:
        return Outcome(Status.OPTIMAL)

    def outcome(status: Status, selected: Integers) -> Outcome:
        return Outcome(status, selected if order is None else order[selected])

    def stopped(status: Status = Status.TIME_LIMIT) -> Outcome:
        """A part of the table holds no good selection, so a greedy one stands in."""
        return outcome(status, greedy_selection(items, variant == BINARY))

    if (table := _table(stages, limits.memory_bytes)) is None:
        return stopped(Status.MEMORY_LIMIT)
    early = None
    try:
        if _is_long(stages, limits):
            limits.report(early := stopped())
        selected = run_stoppably(lambda meter: _fill_and_trace(stages, table, meter), limits)
    except KeyboardInterrupt:
        limits.report(early or stopped())
        raise
    return (early or stopped()) if selected is None else outcome(Status.OPTIMAL, selected)


def _is_long(stages: Stages, limits: Limits) -> bool:
    """Whether a greedy selection costs little beside the table, or the table may not be done in time."""
    cells = float(np.diff(stages.starts) @ (stages.tops + 1.0))
    is_negligible = cells > _CELLS_TO_HIDE_AN_ITEM * (len(stages.weights) + _OVERHEAD_IN_ITEMS)
    return is_negligible or cells > _FEWEST_CELLS_PER_SECOND * limits.seconds_left()


def _stages(items: Items, variant: str) -> Stages:
    # Cells beyond the weight of all items would only repeat the last one.
    tops = np.minimum(items.available, items.weights.sum())
    counts = np.diff(items.starts)
    profits = items.profits if items.profits.min(initial=0) == 0 else np.maximum(items.profits, 0)
    profits.flags.writeable = False  # Like the instance's, or Numba would compile each kernel again.
    if variant == BINARY:
        return Stages(items.weights, profits, np.arange(len(profits) + 1), np.repeat(tops, counts))
    return Stages(items.weights, profits, np.unique(items.starts), tops[counts > 0])


def _table(stages: Stages, memory_bytes: int) -> Table | None:
    """Room for the rows, or None if that would pass the limit."""
    value_type = np.dtype(np.int32 if stages.profits.sum() < 2**31 else np.int64)
    # The square root balances the saved rows against the rows of one recomputed block.
    count = len(stages.tops)
    block = math.isqrt(count - 1) + 1
    edges = np.minimum(np.arange(0, count + block, block), count)
    places = list(accumulate((stages.tops[edges[1:-1] - 1] + 1).tolist(), initial=1))
    working_cells = (block + 1) * (int(stages.tops[-1]) // CHUNK + 2) * CHUNK + _CACHE_LINE_BYTES
    if (places[-1] + working_cells) * value_type.itemsize > memory_bytes:
        return None
    saved, cells = np.empty(places[-1], value_type), np.empty(working_cells, value_type)
    aligned = cells[-cells.ctypes.data % _CACHE_LINE_BYTES // value_type.itemsize :]
    return Table(edges, np.array([0, *places]), saved, aligned, -(2 ** (8 * value_type.itemsize - 1)))


def _fill_and_trace(stages: Stages, table: Table, meter: Integers) -> Integers | None:
    """The selected items, or None if stopped."""
    chosen = np.empty(len(stages.tops), np.int64)
    optimum = fill_table(stages, table, meter)
    if optimum < 0 or (count := trace_back(stages, table, optimum, chosen, meter)) < 0:
        return None
    return chosen[:count][::-1]
