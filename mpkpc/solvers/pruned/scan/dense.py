"""An epoch on a window with a cell for every weight. It vectorises, so it wins where states lie close.

A cell packs a profit above its history, so that one addition and one maximum update both.
"""

from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import int64, step, uint64
from mpkpc.solvers.pruned.scan.epoch import Effort, Epoch, gate_after, history_bits, is_affordable
from mpkpc.solvers.pruned.scan.states import HISTORY, PROFIT, STATE_BYTES, WEIGHT, Gate, is_hopeful
from mpkpc.solvers.pruned.scan.strips import move_in_place, strip_allowances
from mpkpc.solvers.stopping import spend

# Real cells stay within 2^60 of zero and empty ones within 2^60 of _EMPTY, so neither passes for the other.
_PACKED_RANGE = 2**59
_EMPTY = -(2**62)
_LEAST_REAL = -(2**61)

# Two, and room to grow: fresh memory for each epoch would cost a wide window a third of its time.
ROWS_PER_CELL = 3

# One pass over a window cannot be stopped, so it must be short beside any time limit.
_MOST_CELLS = 2**24


class Layout(NamedTuple):
    """Cell i is the state of weight `origin + i`, and of profit `offset + (cell >> bits)`."""

    turns: int
    """How many of the epoch's turns it can take; 0 if a sparse list is better."""
    size: int
    origin: int
    offset: int
    bits: int
    has_strips: bool


@step
def lay_out(epoch: Epoch, states: Integers, free_bytes: int) -> Layout:
    """Size a window for as many turns as pack into a cell."""
    span = min(states[-1, WEIGHT] - states[0, WEIGHT], _MOST_CELLS)
    profit_range = min(states[-1, PROFIT] - states[0, PROFIT], _PACKED_RANGE) + 1
    down = up = longest = turns = bits = 0
    tuning = epoch.tuning
    unfit, most = (
        Layout(0, 0, 0, 0, 0, False),
        tuning.cells_per_state_in_strips * len(states) + tuning.free_cells,
    )
    for turn in epoch.turns:
        stage = epoch.stages[turn.stage]
        lightest, heaviest, largest_profit = _reach(epoch, stage)
        profit_range += largest_profit
        wider = turn.shift + history_bits(stage)
        if profit_range >= _PACKED_RANGE >> wider:
            break
        down, up, longest = down - lightest, up + heaviest, max(longest, heaviest - lightest)
        trimmed = tuning.cells_per_trimmed_cell * (down + up)
        if longest >= _MOST_CELLS or span + trimmed // len(epoch.turns) > most:
            return unfit
        turns, bits = turns + 1, wider
    size = span + down + up + 2 * longest + 1
    if not (has_strips := bits == turns and span >= tuning.least_cells_in_strips):
        most = tuning.cells_per_state * len(states) + tuning.free_cells
    if (
        turns < min(tuning.fewest_dense_turns, len(epoch.turns))
        or span + tuning.cells_per_trimmed_cell * (down + up) // max(turns, 1) > most
        or size > min(_MOST_CELLS, free_bytes // (ROWS_PER_CELL * 8 + STATE_BYTES))
    ):
        return unfit
    return Layout(turns, size, states[0, WEIGHT] - down - longest, states[0, PROFIT], bits, has_strips)


@step
def dense_epoch(
    epoch: Epoch, states: Integers, effort: Effort, layout: Layout, rows: Integers, meter: Integers
) -> tuple[Integers, int, bool]:
    """As `sparse_epoch`. Only the cells low:end of the current row mean anything."""
    old, new = rows[: layout.size], rows[len(rows) - layout.size :]
    low, end = states[0, WEIGHT] - layout.origin, states[-1, WEIGHT] - layout.origin + 1
    _clear(old, low, end)
    for state in range(len(states)):
        old[states[state, WEIGHT] - layout.origin] = (states[state, PROFIT] - layout.offset) << layout.bits

    narrowed, has_strips = False, layout.has_strips
    allowances = strip_allowances(epoch, states, layout.origin, layout.size) if has_strips else rows[:0]
    for index in range(layout.turns):
        turn = epoch.turns[index]
        gate = gate_after(epoch, turn)
        lightest, heaviest, _ = _reach(epoch, epoch.stages[turn.stage])
        _clear(old, low + lightest - heaviest, low)
        _clear(old, end, end + heaviest - lightest)
        if has_strips and lightest < heaviest:
            spend(meter, move_in_place(epoch, turn, layout.bits, old, low, end, allowances, new) // 4)
        low, end = low + lightest, min(end + heaviest - 1 + layout.origin, gate.limit) + 1 - layout.origin
        if low < end and not has_strips:
            _apply_moves(epoch, turn, layout.bits, old, new, low, end, meter)
            old, new = new, old
        if not spend(meter, int64(0)):
            return states, 0, narrowed
        while low < end and not _is_hopeful_cell(old, low, layout, gate):
            low += 1
        while low < end and not _is_hopeful_cell(old, end - 1, layout, gate):
            end -= 1
        if low < end and max(-(layout.origin + low), layout.origin + end - 1) > effort.band:
            low = max(layout.origin + low, -effort.band) - layout.origin
            end = min(layout.origin + end - 1, effort.band) + 1 - layout.origin
            narrowed = True
        if low >= end:
            return states[:0], index + 1, narrowed
    return _to_states(old, low, end, layout, gate, new), layout.turns, narrowed


@step
def _reach(epoch: Epoch, stage: np.record) -> tuple[int, int, int]:
    """The least and the most weight that the stage's affordable moves add, and their largest |profit|."""
    lightest = heaviest = largest_profit = 0
    for move in range(stage.first_move, stage.end_move):
        weight, profit = epoch.weights[move], epoch.profits[move]
        if is_affordable(epoch, stage, move):
            lightest, heaviest = min(lightest, weight), max(heaviest, weight)
            largest_profit = max(largest_profit, abs(profit))
    return lightest, heaviest, largest_profit


@step
def _clear(row: Integers, low: int, end: int) -> None:
    for cell in range(uint64(low), uint64(end)):
        row[cell] = _EMPTY


@step
def _apply_moves(
    epoch: Epoch,
    turn: np.record,
    bits: int,
    old: Integers,
    new: Integers,
    low: int,
    end: int,
    meter: Integers,
) -> None:
    """Set new[low:end] to the best of staying and of each affordable move, unless the meter runs out."""
    stage = epoch.stages[turn.stage]
    count, start, written = uint64(end - low), uint64(low), False
    for move in range(stage.first_move, stage.end_move):
        if not is_affordable(epoch, stage, move):
            continue
        change = (epoch.profits[move] << bits) + ((move - stage.first_move + 1) << turn.shift)
        source = uint64(low - epoch.weights[move])
        if written:
            for cell in range(count):
                new[start + cell] = max(new[start + cell], old[source + cell] + change)
        else:
            for cell in range(count):
                new[start + cell] = max(old[start + cell], old[source + cell] + change)
        written = True
        if not spend(meter, 20 + (end - low) // 4):
            return
    if not written:
        for cell in range(count):
            new[start + cell] = old[start + cell]


@step
def _is_hopeful_cell(row: Integers, cell: int, layout: Layout, gate: Gate) -> bool:
    packed = row[uint64(cell)]
    weight, profit = layout.origin + cell, layout.offset + (packed >> layout.bits)
    return (packed > _LEAST_REAL) & is_hopeful(gate, weight, profit)


@step
def _to_states(row: Integers, low: int, end: int, layout: Layout, gate: Gate, cells: Integers) -> Integers:
    """The undominated cells that pass the gate. They can be few, so `cells` lists them first."""
    listed, count, best, history = uint64(0), uint64(0), _LEAST_REAL, (1 << layout.bits) - 1
    for cell in range(uint64(low), uint64(end)):
        cells[listed], listed = cell, listed + uint64(row[cell] > best)
        best = max(best, row[cell] | history)
    states = np.empty((int64(listed), 3), np.int64)
    for cell in cells[: int64(listed)]:
        stays, packed = _is_hopeful_cell(row, cell, layout, gate), row[uint64(cell)]
        if layout.origin + cell <= gate.floor and stays:
            count = uint64(0)
        states[count, WEIGHT], states[count, HISTORY] = layout.origin + cell, packed & history
        states[count, PROFIT] = layout.offset + (packed >> layout.bits)
        count += uint64(stays)
    return states[:count]
