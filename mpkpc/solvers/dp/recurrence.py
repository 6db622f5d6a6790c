"""The forward recurrence. Cell b of a row is the best profit so far with a total weight of at most b."""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import int64, kernel, step, step_interpreted_as, uint64
from mpkpc.solvers.jit.vectors import CHUNK, best_of_shifts
from mpkpc.solvers.stopping import spend

# A tile and the lags of a run of stages fit a 32 KB first-level cache, in 32-bit cells.
_TILE_CELLS, _REACH_CELLS = 4096, 2048
# A period with more items takes a chunk at a time, so that the meter is still read often.
_MOST_ITEMS_PER_TILE = 2**15
# Rows are also set and copied in pieces: the first touch of a gigabyte takes seconds.
_PIECE_CELLS = 2**16


class Stages(NamedTuple):
    """Stage s takes at most one of the items starts[s]:starts[s + 1], and its row has cells 0..tops[s].

    A stage is an item in the binary variant and a period in the multiple-choice one, so one recurrence
    serves both.
    """

    weights: Integers
    profits: Integers
    starts: Integers
    tops: Integers


class Table(NamedTuple):
    """Block k has the stages edges[k]:edges[k + 1]. The row before it is saved[places[k]:places[k + 1]].

    `cells` has room for the rows of one block, each after a chunk of padding that holds `minus_infinity`.
    """

    edges: Integers
    places: Integers
    saved: np.ndarray
    cells: np.ndarray
    minus_infinity: int


@kernel
def fill_table(stages: Stages, table: Table, meter: Integers) -> int:
    """Take one row through all stages, saving it before each block. Return the optimum, or -1 if stopped."""
    edges, places, saved, cells, _ = table
    pad_rows(table, int64(1), int64(0))
    cells[CHUNK] = 0
    for block in range(len(edges) - 1):
        first, end, last = edges[block], edges[block + 1], places[block + 1] - places[block] - 1
        if not copy_row(cells, int64(CHUNK), saved, places[block], last + 1, meter):
            return -1
        if not apply_stages(stages, first, end, cells, int64(0), int64(0), last, stages.tops[-1], meter):
            return -1
    return cells[CHUNK + stages.tops[-1]]


@step
def apply_stages(
    stages: Stages,
    first: int,
    end: int,
    cells: np.ndarray,
    stride: int,
    low: int,
    last: int,
    top: int,
    meter: Integers,
) -> bool:
    """Take the cells from `low` to `top` through these stages. False if stopped.

    The first row starts at cells[CHUNK], and is known up to the column `last`. Each stage writes its row
    `stride` cells further on, so a stride of 0 works in place. Cells past a row's last column are
    meaningless until a wider stage overwrites them; no cell depends on one to its right.
    """
    weights, profits, starts, tops = stages
    stage = first
    while stage < end:
        row, grown = CHUNK + (stage - first) * stride, min(tops[stage], top) - low
        if not _extend_row(cells, row + last, row + grown + 1, meter):
            return False
        last, width = grown, whole_chunks(grown + 1)
        tile = _TILE_CELLS if starts[stage + 1] - starts[stage] < _MOST_ITEMS_PER_TILE else CHUNK
        run_end, reach = _run(weights, starts, tops, stage, end) if width > tile else (stage + 1, 0)
        # Tiles go from right to left. Each stage of the run lags behind the one before by at least its
        # weight, so it reads only cells which that stage has finished, and writes none that it still needs.
        high = width
        while high + reach > 0:
            old, edge = row, high
            for member in range(stage, run_end):
                if member > stage:
                    old, edge = old + stride, edge + whole_chunks(weights[starts[member]])
                left, right = max(edge - tile, 0), min(edge, width)
                item, end_item = starts[member], starts[member + 1]
                if left < right:
                    best_of_shifts(cells, old, old + stride, left, right, weights, profits, item, end_item)
            if not spend(meter, 1):
                return False
            high -= tile
        stage = run_end
    return True


@step
def _run(weights: Integers, starts: Integers, tops: Integers, first: int, end: int) -> tuple[int, int]:
    """The end of the stages that share the tiles of stage `first`, and how far the last of them lags."""
    stage, reach = first + 1, 0
    while stage < end and tops[stage] == tops[first] and starts[stage + 1] == starts[stage] + 1:
        further = reach + whole_chunks(weights[starts[stage]])
        if further > _REACH_CELLS:
            break
        stage, reach = stage + 1, further
    return stage, reach


@step
def _extend_row(cells: np.ndarray, last: int, end: int, meter: Integers) -> bool:
    """Repeat cells[last] up to `end`. False if stopped."""
    for start in range(last + 1, end, _PIECE_CELLS):
        _set_cells(cells, start, min(start + _PIECE_CELLS, end), cells[last])
        if not spend(meter, 1):
            return False
    return True


@step
def copy_row(
    source: np.ndarray, start: int, target: np.ndarray, place: int, count: int, meter: Integers
) -> bool:
    """False if stopped."""
    for done in range(0, count, _PIECE_CELLS):
        _copy_cells(source, start + done, target, place + done, min(_PIECE_CELLS, count - done))
        if not spend(meter, 1):
            return False
    return True


@step
def pad_rows(table: Table, count: int, stride: int) -> None:
    cells = table.cells
    for row in range(count):
        _set_cells(cells, row * stride, row * stride + CHUNK, cells.dtype.type(table.minus_infinity))


@step
def whole_chunks(cells: int) -> int:
    return (cells + CHUNK - 1) & -CHUNK


def _set_slice(cells: np.ndarray, start: int, end: int, value: int) -> None:
    cells[start:end] = value


def _copy_slice(source: np.ndarray, start: int, target: np.ndarray, place: int, count: int) -> None:
    target[place : place + count] = source[start : start + count]


# Compiled, these two are loops: slices take Numba seconds to compile. Unsigned indices let them vectorise.
@step_interpreted_as(_set_slice)
def _set_cells(cells: np.ndarray, start: int, end: int, value: int) -> None:
    for cell in range(uint64(start), uint64(end)):
        cells[cell] = value


@step_interpreted_as(_copy_slice)
def _copy_cells(source: np.ndarray, start: int, target: np.ndarray, place: int, count: int) -> None:
    for cell in range(uint64(count)):
        target[uint64(place) + cell] = source[uint64(start) + cell]
