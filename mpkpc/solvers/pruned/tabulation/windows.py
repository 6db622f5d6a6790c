"""A block's window: its best profit for each net weight that it may have."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.exact import ONE, Amount, Rate, halves, joined, worth
from mpkpc.solvers.pruned.scan.core import FORWARD, Core, prices_of
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scan.scanning import Aim, scan
from mpkpc.solvers.pruned.scan.states import WEIGHT
from mpkpc.solvers.pruned.tabulation.blocks import Block, part_of, stages_of
from mpkpc.solvers.pruned.tabulation.pairing import (
    EMPTY,
    TOTAL_PROFIT,
    Lists,
    list_states,
    pair_into_cells,
    raise_to_line,
)
from mpkpc.solvers.pruned.tuning import Tuning
from mpkpc.solvers.stopping import has_run_out

# A list may be this many times as long as is asked for.
LONGEST_IN_LENGTHS = 4


class Window:
    """Cell i is for the net weight `lightest + i`.

    The block's own core has its cuts raised, as if the most slack came in and went out. So it admits every
    combination of moves that matters, and a very few that are infeasible.
    """

    def __init__(self, true_core: Core, block: Block, tuning: Tuning) -> None:
        self._tuning = tuning
        self.block, cuts = block, true_core.segments["cut"]
        cut_before = cuts[block.first - 1] if block.first else 0
        own_cuts = cuts[block.first : block.end] - cut_before + block.most_in
        self.lightest = int(own_cuts[-1]) - block.most_in - block.most_out
        own_cuts[:-1] += block.most_in + block.most_out
        stages = stages_of(true_core, block.first, block.end)
        self._core, self._true_moves = part_of(true_core, stages, own_cuts)
        self.price = Rate(*prices_of(self._core)[-2].tolist())
        self.lightest = min(self.lightest, heaviest := int(self._core.segments["cut"][-2]))
        self._cells = np.full((heaviest + 1 - self.lightest, 3), EMPTY)

    def first_depth(self) -> Amount:
        stages, prices = self._core.stages[FORWARD, :-1], prices_of(self._core)
        rates, moves = (prices[:, 0] / prices[:, 1])[stages["segment"]], stages["cheapest_move"]
        losses = np.sort(rates * self._core.weights[moves] - self._core.profits[moves])
        return int(max(losses[self._tuning.fewest_block_stages - 1], self._tuning.least_first_depth) * ONE)

    def fill(self, depth: Amount, allowance: Amount, length: int, meter: Integers) -> Amount:
        """Pair lists of about `length` states, trying `depth` first. Return the depth to try next time."""
        lists, depth = self._list(min(depth, allowance), allowance, length, meter)
        self._ends = lists.forward_end, lists.backward_start
        is_whole = lists.forward_end == lists.backward_start
        self.is_exact = is_whole and depth >= allowance
        self._least_unlisted_loss = depth * is_whole
        # The stages between the lists make no move, so their cuts limit the forward states.
        first, last = self._core.stages[FORWARD, list(self._ends)]["segment"]
        heaviest = self._core.segments["cut"][first:last].min(initial=-EMPTY)
        end = lists.forward[:, WEIGHT].searchsorted(heaviest, "right")
        pair_into_cells(lists.forward[:end], lists.backward, self._cells, meter)
        return int(depth * (self._tuning.depth_growth if is_whole else self._tuning.depth_growth_among_ties))

    def _list(self, depth: Amount, most_depth: Amount, length: int, meter: Integers) -> tuple[Lists, Amount]:
        retreats = 0
        while True:
            longest = LONGEST_IN_LENGTHS * length
            lists = list_states(self._core, halves(depth), len(self._cells), longest, meter)
            sizes = len(lists.forward), len(lists.backward)
            if has_run_out(meter):
                return lists, depth
            if lists.forward_end == lists.backward_start or not min(sizes):
                if depth >= most_depth or sum(sizes) >= length:
                    return lists, depth
                depth = min(int(depth * self._tuning.depth_growth) + 1, most_depth)
            elif retreats < self._tuning.most_retreats:
                depth = most_depth = int(depth / self._tuning.depth_retreat)
                retreats += 1
            else:  # many moves lose nothing
                return lists, depth

    def profits(self, is_optimistic: bool) -> Integers:
        """EMPTY where no pair hit a cell. Optimistic ones also allow for what was too lossy to list."""
        profits = self._cells[:, TOTAL_PROFIT].copy()
        if is_optimistic and not self.is_exact:
            price_profit, price_weight, slack, *future = self._core.outlooks[FORWARD, 0].tolist()
            gap = worth(Rate(price_profit, price_weight), slack) + joined(*future)
            raise_to_line(profits, self.price, halves(gap - self._least_unlisted_loss))
        return profits

    def moves_behind(self, cell: int, free_bytes: int, meter: Integers) -> list[int] | None:
        """Moves of the true core that do as well as the cell; None if none are found.

        The lists keep no history, so a small scan of each list's stages finds its share again.
        """
        core, (profit, forward_weight, forward_profit) = self._core, self._cells[cell].tolist()
        stages, found = core.stages[FORWARD, :-1], []
        for own, before, after, target in (
            (stages[: self._ends[0]], 0, forward_weight, forward_profit),
            (stages[self._ends[1] :], forward_weight, self.lightest + cell, profit - forward_profit),
        ):
            if len(own):
                cuts = np.append(core.segments["cut"][own["segment"][0] : own["segment"][-1]], after) - before
                part, moves = part_of(core, own, cuts)
                aim = Aim(target - 1, target, target, 0)
                gain, made, _, _ = scan(part, aim, Effort(), self._tuning.scan, free_bytes, meter)
                if gain < target:
                    return None
                found += self._true_moves[moves[made]].tolist()
        return found
