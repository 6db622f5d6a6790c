"""Recovering the selection from saved rows, without a mark for every cell."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.dp.recurrence import Stages, Table, apply_stages, copy_row, pad_rows, whole_chunks
from mpkpc.solvers.jit import int64, kernel, step
from mpkpc.solvers.jit.vectors import CHUNK


@kernel
def trace_back(stages: Stages, table: Table, optimum: int, chosen: Integers, meter: Integers) -> int:
    """Write the items of a best selection into `chosen`. Return how many they are, or -1 if stopped.

    The best path leaves each block at a known cell and value. Only a window of cells that ends there is
    recomputed. Its values belong to real selections, so a window that reaches the known value holds a best
    path; otherwise it is widened.
    """
    edges, places, saved, cells, _ = table
    cell, value, count = stages.tops[-1], optimum, int64(0)
    block, width, stride = len(edges) - 2, CHUNK, int64(0)
    while block >= 0:
        first, end, saved_top = edges[block], edges[block + 1], places[block + 1] - places[block] - 1
        cell = min(cell, stages.tops[end - 1])
        low = max(min(cell, stages.tops[first]) + 1 - width, 0)
        if CHUNK + whole_chunks(cell - low + 1) != stride:
            stride = CHUNK + whole_chunks(cell - low + 1)
            pad_rows(table, edges[1], stride)
        start = min(low, saved_top)  # A row's last cell stands for all to its right.
        last = min(cell, saved_top) - start
        if not copy_row(saved, places[block] + start, cells, int64(CHUNK), last + 1, meter):
            return -1
        if not apply_stages(stages, first, end, cells, stride, low, last, cell, meter):
            return -1
        if cells[CHUNK + (end - first) * stride + cell - low] != value:
            width *= 4
            continue
        column, count = _follow(stages, first, end, cells, stride, low, cell - low, chosen, count)
        cell, value = low + column, cells[CHUNK + column]
        block, width = block - 1, CHUNK
    return count


@step
def _follow(
    stages: Stages,
    first: int,
    end: int,
    cells: np.ndarray,
    stride: int,
    low: int,
    column: int,
    chosen: Integers,
    count: int,
) -> tuple[int, int]:
    """Walk back through a window's rows, adding to chosen[:count]. Return the new column and count."""
    weights, profits, starts, tops = stages
    for stage in range(end - 1, first - 1, -1):
        old = CHUNK + (stage - first) * stride
        column = min(column, tops[stage] - low)
        value = cells[old + stride + column]
        if value == cells[old + column]:
            continue
        for item in range(starts[stage], starts[stage + 1]):
            source = column - weights[item]
            if source >= 0 and cells[old + source] + profits[item] == value:
                chosen[count] = item
                column, count = source, count + 1
                break
    return column, count
