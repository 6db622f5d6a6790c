"""The relaxation and the first scans of a small binary instance, as one kernel.

An easy instance takes some 10 microseconds of work. Entering seven kernels from Python would take several
times that.
"""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.jit import int64, kernel, step
from mpkpc.solvers.jit.wide import narrow, wide
from mpkpc.solvers.pruned.exact import FRACTION_BITS, Amount, halves, joined
from mpkpc.solvers.pruned.relaxation.binary import affordable_flips, relax_binary, toggle
from mpkpc.solvers.pruned.relaxation.prices import PERIOD, PROFIT, WEIGHT
from mpkpc.solvers.pruned.scan.core import build_core, core_bytes
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scan.scanning import COMPLETE, Aim, scan
from mpkpc.solvers.pruned.scan.states import UNLIMITED
from mpkpc.solvers.pruned.tuning import ScanTuning
from mpkpc.solvers.stopping import WORK_WITHOUT_THREAD

_SAMPLE_SIZE = 32


@kernel
def scan_at_once(
    items: Items, core_size: int, longest: int, tuning: ScanTuning, memory: int
) -> tuple[Integers, int, int, int]:
    """Relax, and scan with lists of up to `longest` states: first the cheapest flips, then all that matter.

    Return the best selection found, its profit, a bound, and the number of scans.
    """
    relaxed, meter = relax_binary(items), np.empty(2, np.int64)
    prices, slack, base_profit, (gap_high, gap_low), (listed_high, listed_low), base, flips = relaxed
    gap, gain, scans = joined(gap_high, gap_low), int64(0), 0
    upper_bound, selected, meter[0], meter[1] = narrow(gap >> FRACTION_BITS), base, WORK_WITHOUT_THREAD, 0
    effort = Effort(UNLIMITED, UNLIMITED, longest)
    most_loss = min(_first_allowance(flips, prices, core_size), joined(listed_high, listed_low))
    while gain < upper_bound and scans < 2:
        allowance = min(gap - (wide(gain + 1) << FRACTION_BITS), most_loss)
        moves, most_loss = affordable_flips(flips, prices, halves(allowance)), joined(listed_high, listed_low)
        if core_bytes(moves) > memory:
            break
        core, aim = build_core(moves, prices, slack), Aim(gain, gain + 1, upper_bound, int64(0))
        found, made, bound, ending = scan(core, aim, effort, tuning, memory - core_bytes(moves), meter)
        selected = toggle(base, moves.labels, made) if found > gain else selected
        gain, scans = found, scans + 1
        # A selection with a flip that was left out loses more than the allowance.
        upper_bound = min(upper_bound, max(bound, narrow((gap - allowance - 1) >> FRACTION_BITS)))
        if ending != COMPLETE:
            break
    return selected, base_profit + gain, base_profit + upper_bound, scans


@step
def _first_allowance(flips: Integers, prices: Integers, core_size: int) -> Amount:
    """One that admits a small core, if the losses spread evenly up to twice the mean of a sample."""
    total, stride = 0.0, len(flips) // _SAMPLE_SIZE + 1
    for flip in range(0, len(flips), stride):
        price = prices[flips[flip, PERIOD], 0] / prices[flips[flip, PERIOD], 1]
        total += price * flips[flip, WEIGHT] - flips[flip, PROFIT]
    guess = 2 * total * stride * core_size * len(prices) / (len(flips) + 1) ** 2
    is_worthwhile = len(flips) > 2 * core_size * len(prices) and 0 < guess < 2**40
    return wide(int64(guess * 2**16)) << 16 if is_worthwhile else wide(UNLIMITED) << FRACTION_BITS
