"""Full scans of a growing core, as one kernel.

An easy instance takes some 10 microseconds of work. Entering three kernels from Python for each scan would
take several times that.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.jit import int64, kernel, step, uint64
from mpkpc.solvers.jit.wide import narrow, wide
from mpkpc.solvers.pruned.exact import FRACTION_BITS, Amount, Halves, halves, joined
from mpkpc.solvers.pruned.relaxation.moves import Candidates, affordable_moves
from mpkpc.solvers.pruned.scan.core import build_core, core_bytes
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scan.scanning import COMPLETE, Aim, scan
from mpkpc.solvers.pruned.scan.states import UNLIMITED
from mpkpc.solvers.pruned.tuning import ScanTuning

_SAMPLE_SIZE = 32


@kernel
def scan_growing_core(
    candidates: Candidates,
    prices: Integers,
    slack: Integers,
    gap_halves: Halves,
    core_size: int,
    longest: int,
    tuning: ScanTuning,
    memory: int,
    meter: Integers,
) -> tuple[int, Integers, Integers, int, int]:
    """Scan about `core_size` of the cheapest moves, then four times as many, and then all that matter.

    A list may have up to `longest` states.
    Return the best gain found, the labels of its core and its moves, a bound on the gain, and the scans made.
    """
    gap, listed_loss = joined(*gap_halves), joined(*candidates.listed_loss)
    gain, upper_bound, scans = int64(0), narrow(gap >> FRACTION_BITS), 0
    best_labels = best_moves = np.empty(0, np.int64)
    most_loss, effort = _first_allowance(candidates, prices, core_size), Effort(UNLIMITED, UNLIMITED, longest)
    while gain < upper_bound:
        allowance = min(min(most_loss, listed_loss), gap - (wide(gain + 1) << FRACTION_BITS))
        moves = affordable_moves(candidates, prices, halves(allowance))
        if core_bytes(moves) > memory:
            break
        core, aim = build_core(moves, prices, slack), Aim(gain, gain + 1, upper_bound, int64(0))
        found, made, bound, ending = scan(core, aim, effort, tuning, memory - core_bytes(moves), meter)
        if found > gain:
            gain, best_labels, best_moves = found, moves.labels, made
        # A selection with a move that was left out loses more than the allowance.
        upper_bound = min(upper_bound, max(bound, narrow((gap - allowance - 1) >> FRACTION_BITS)))
        scans, most_loss = scans + 1, listed_loss if scans else most_loss << 2
        if ending != COMPLETE or allowance == listed_loss:
            break
    return gain, best_labels, best_moves, upper_bound, scans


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
