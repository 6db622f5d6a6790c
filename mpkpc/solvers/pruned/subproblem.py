"""A subproblem: items, with the best selection and the least upper bound known, and the scan between them.

The instance itself is one. So are the smaller or easier instances that some steps solve on its behalf.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from mpkpc.model.instance import MAX_TOTAL, Integers
from mpkpc.solvers.grouping import Items
from mpkpc.solvers.pruned.exact import ONE, Amount
from mpkpc.solvers.pruned.relaxation import Relaxation
from mpkpc.solvers.pruned.relaxation.binary import BinaryRelaxation
from mpkpc.solvers.pruned.relaxation.multiple_choice import MultipleChoiceRelaxation
from mpkpc.solvers.pruned.scan.core import Core, build_core, core_bytes
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scan.scanning import Aim, scan
from mpkpc.solvers.pruned.scan.states import UNLIMITED
from mpkpc.solvers.pruned.tuning import TUNING, Tuning
from mpkpc.solvers.stopping import work_spent

NOTHING = np.empty(0, np.int64)


def falling_targets(highest: int, lowest: Callable[[], int], first_drop: int, growth: int) -> Iterator[int]:
    """Ever further under `highest`, and at last `lowest()`, which may rise meanwhile.

    A high target is quick to reach or to rule out, and a selection that it finds makes the lower ones quick.
    """
    drop = first_drop
    while (target := highest - drop) > lowest():
        yield target
        drop = growth * drop + 1
    yield lowest()


class Subproblem:
    """No selection that earns more than `lower_bound` earns more than `upper_bound`."""

    relaxation: Relaxation
    """Set by `relax`."""
    core: Core
    """Set by `prepare_core`, as are the next two."""
    labels: Integers
    """Those of the core's moves."""
    free_bytes: int
    """The memory that the core leaves."""

    def __init__(
        self,
        items: Items,
        is_binary: bool,
        memory_bytes: int,
        tolerance: float = 0.0,
        tuning: Tuning = TUNING,
    ) -> None:
        self.items, self.is_binary, self.tuning = items, is_binary, tuning
        self.memory_bytes, self._tolerance = min(memory_bytes, UNLIMITED), tolerance
        self.incumbent: Callable[[], Integers] = NOTHING.copy
        """Gives the items of the best selection. It is called on demand, since most are never needed."""
        self.lower_bound, self.upper_bound = 0, MAX_TOTAL
        self.tolerated_gap = self.scans = 0
        self._core_allowance, self._was_laborious = -1, False

    def relax(self) -> None:
        self.relaxation = relaxation = self.relaxation_of(self.items)
        self.improve(relaxation.base_profit, partial(relaxation.selection, NOTHING, NOTHING))
        self.tighten(relaxation.base_profit + relaxation.gap // ONE)

    def relaxation_of(self, items: Items) -> Relaxation:
        return BinaryRelaxation(items) if self.is_binary else MultipleChoiceRelaxation(items)

    def derive(self, items: Items, offset: int) -> "Subproblem":
        """A relaxed subproblem of other items, whose profits are `offset` under what they stand for here."""
        derived = Subproblem(items, self.is_binary, self.memory_bytes, tuning=self.tuning)
        derived.relax()
        derived.follow(self, offset)
        return derived

    def follow(self, parent: "Subproblem", offset: int) -> None:
        """Look only for what the parent still looks for. The incumbent may then earn less than the bound."""
        self.lower_bound = max(self.lower_bound, parent.lower_bound - offset)
        self.tolerated_gap = parent.tolerated_gap

    def is_closed(self) -> bool:
        return self.lower_bound + self.tolerated_gap >= self.upper_bound

    def gap(self) -> int:
        return self.upper_bound - self.lower_bound

    def improve(self, profit: int, incumbent: Callable[[], Integers]) -> None:
        if profit > self.lower_bound:
            self.incumbent, self.lower_bound = incumbent, profit
            if self._tolerance:
                self.tolerated_gap = math.floor(Fraction(self._tolerance) * profit)

    def offer(self, selected: Integers) -> None:
        """Take these items, which ascend and suit the variant, if they are feasible and better."""
        weights, profits, starts, available = self.items
        used = np.append(0, weights[selected].cumsum())[selected.searchsorted(starts[1:])]
        if (used <= available).all():
            self.improve(int(profits[selected].sum()), lambda: selected)

    def offer_moves(self, moves: Integers) -> None:
        """Offer the base after these moves of the prepared core."""
        self.offer(self.relaxation.selection(self.labels, moves))

    def tighten(self, bound: int) -> None:
        """`bound` need hold only for selections that beat the lower bound."""
        self.upper_bound = max(min(self.upper_bound, bound), self.lower_bound)

    def lowest_target(self) -> int:
        return self.lower_bound + self.tolerated_gap + 1

    def targets(self, first_drop: int, growth: int) -> Iterator[int]:
        """Falling profits to look for, as long as the gap is open."""
        for target in falling_targets(self.upper_bound, self.lowest_target, first_drop, growth):
            if self.is_closed():
                return
            yield min(target, self.upper_bound)

    def cautious_targets(self) -> Iterator[int]:
        """The first is so near the upper bound that few moves are in question."""
        tuning = self.tuning
        extra = len(self.items.weights) <= tuning.items_per_extra_unit
        return self.targets(self.gap() // tuning.first_allowances_in_gap + extra, tuning.allowance_growth)

    def allowance(self, target: int) -> Amount:
        """The most that a selection with this profit can lose."""
        return self.relaxation.gap - (target - self.relaxation.base_profit) * ONE

    def prepare_core(self, target: int) -> bool:
        """Have a core with every move that a selection of this profit can make. False without memory."""
        allowance, relaxation = self.allowance(target), self.relaxation
        is_wasteful = self._was_laborious and self._core_allowance > allowance * self.tuning.most_core_waste
        if allowance > self._core_allowance or is_wasteful:
            moves = relaxation.moves(allowance)
            used = core_bytes(moves)
            if used > self.memory_bytes:
                return False
            self.labels, self.free_bytes = moves.labels, self.memory_bytes - used
            self.core = build_core(moves, relaxation.prices, relaxation.slack)
            self._core_allowance = allowance
        return True

    def narrowed(self, length: int, widening: int) -> Effort:
        """A band and a beam with which a scan costs about as much as a full one that gives up at `length`."""
        tuning, stages = self.tuning, self.core.stages.shape[1]
        band = int(max(tuning.opening.band_in_moves * self.core.mean_move, tuning.opening.least_band))
        beam = int(length * min(tuning.most_beam_share, tuning.stages_per_beam / stages))
        return Effort(min(band * widening, UNLIMITED), max(beam, tuning.least_beam))

    def scan(self, target: int, effort: Effort, meter: Integers) -> int:
        """Scan the prepared core, and return how the scan ended."""
        base, work_before = self.relaxation.base_profit, work_spent(meter)
        aim = Aim(self.lower_bound - base, target - base, self.upper_bound - base, self.tolerated_gap)
        gain, moves, bound, ending = scan(self.core, aim, effort, self.tuning.scan, self.free_bytes, meter)
        work = work_spent(meter) - work_before
        self._was_laborious = work > self.tuning.work_per_built_move * len(self.labels)
        self.improve(base + gain, partial(self.relaxation.selection, self.labels, moves))
        self.tighten(base + bound)
        self.scans += 1
        return ending
