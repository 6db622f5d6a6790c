"""The relaxation and the scans of a growing core, as one kernel for each variant.

An easy instance takes some 10 microseconds of work. Entering each kernel from Python would take several times
that.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.jit import inlined_step, int64, kernel, step, uint64
from mpkpc.solvers.jit.wide import narrow, wide
from mpkpc.solvers.pruned.exact import FRACTION_BITS, Amount, halves, joined
from mpkpc.solvers.pruned.relaxation import Relaxed
from mpkpc.solvers.pruned.relaxation.binary import list_flips, relax_binary, toggle
from mpkpc.solvers.pruned.relaxation.moves import Candidates, affordable_moves
from mpkpc.solvers.pruned.relaxation.multiple_choice import relax_multiple_choice, swap
from mpkpc.solvers.pruned.scan.core import build_core, core_bytes
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scan.scanning import CUT_SHORT, NARROWED, Aim, scan
from mpkpc.solvers.pruned.scan.states import UNLIMITED
from mpkpc.solvers.pruned.tuning import Opening, ScanTuning

_SAMPLE_SIZE = 32

Attempt = tuple[Integers, int, int, int]
"""The best selection found, its profit, an upper bound, and the number of scans."""


@kernel
def attempt_binary(
    items: Items, opening: Opening, tuning: ScanTuning, memory: int, meter: Integers
) -> Attempt:
    relaxed = relax_binary(items)
    profit, labels, made, bound, scans = _scan_cores(items, relaxed, opening, tuning, memory, meter)
    return toggle(relaxed.base, labels, made), profit, bound, scans


@kernel
def attempt_choices(
    items: Items, opening: Opening, tuning: ScanTuning, memory: int, meter: Integers
) -> Attempt:
    relaxed = relax_multiple_choice(items)
    profit, labels, made, bound, scans = _scan_cores(items, relaxed, opening, tuning, memory, meter)
    return swap(relaxed.base, items.starts, labels, made), profit, bound, scans


@inlined_step
def _scan_cores(
    items: Items, relaxed: Relaxed, opening: Opening, tuning: ScanTuning, memory: int, meter: Integers
) -> tuple[int, Integers, Integers, int, int]:
    """Scan the cheapest moves, then a few times as many, and then all that matter.

    Return the best profit found, the labels of its core and its moves, an upper bound, and the scans made.
    """
    candidates, prices, gap = relaxed.candidates, relaxed.prices, joined(*relaxed.gap)
    gain, upper_bound, scans = int64(0), narrow(gap >> FRACTION_BITS), 0
    best_labels = best_moves = np.empty(0, np.int64)
    has_one_constraint = items.available[0] == items.available[-1]
    is_long = len(items.weights) > opening.few_items and not has_one_constraint
    core_size = opening.core_size * (1 if has_one_constraint else len(prices))
    most_loss = gap >> wide(opening.halvings) if is_long else _first_allowance(candidates, prices, core_size)
    while gain < upper_bound:
        needed = gap - (wide(gain + 1) << FRACTION_BITS)
        allowance = min(most_loss, needed)
        if allowance > joined(*candidates.listed_loss):  # only the binary variant has a shortlist
            candidates = list_flips(items, prices, relaxed.base, halves(allowance))
        moves = affordable_moves(candidates, prices, halves(allowance))
        if core_bytes(moves) > memory:
            break
        core, aim = build_core(moves, prices, relaxed.slack), Aim(gain, gain + 1, upper_bound, int64(0))
        has_band = is_long and allowance < needed
        band = int64(min(max(opening.band_in_moves * core.mean_move, opening.least_band), UNLIMITED))
        effort = Effort(band if has_band else UNLIMITED, UNLIMITED, opening.length)
        found, made, bound, ending = scan(core, aim, effort, tuning, memory - core_bytes(moves), meter)
        if found > gain:
            gain, best_labels, best_moves = found, moves.labels, made
        # A selection with a move that was left out loses more than the allowance.
        upper_bound = min(upper_bound, max(bound, narrow((gap - allowance - 1) >> FRACTION_BITS)))
        scans, most_loss = scans + 1, gap if scans else most_loss << wide(opening.doublings)
        if ending == CUT_SHORT or (ending == NARROWED and not has_band):
            break
    return relaxed.base_profit + gain, best_labels, best_moves, relaxed.base_profit + upper_bound, scans


@step
def _first_allowance(candidates: Candidates, prices: Integers, core_size: int) -> Amount:
    """One that admits `core_size` moves, if the losses spread evenly up to twice the mean of a sample."""
    count, total, period = len(candidates.weights), 0.0, 0
    stride = count // _SAMPLE_SIZE | 1
    for move in range(0, count, stride):
        while candidates.starts[uint64(period + 1)] <= move:
            period += 1
        total += prices[period, 0] / prices[period, 1] * candidates.weights[move] - candidates.profits[move]
    guess = 2 * total * stride * core_size / (count + 1) ** 2
    if count > 2 * core_size and 0 < guess < 2**40:
        return wide(int64(guess * 2**16) + 1) << 16
    return wide(UNLIMITED) << FRACTION_BITS
