"""A core in which each block with a window is a single stage, with a move for each net weight."""

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.relaxation import Moves
from mpkpc.solvers.pruned.scan.core import Core, build_core, prices_of
from mpkpc.solvers.pruned.tabulation.blocks import moves_of, stages_of
from mpkpc.solvers.pruned.tabulation.pairing import EMPTY, cheapest_of
from mpkpc.solvers.pruned.tabulation.windows import Window


class TabulatedCore:
    """Its base has each window's cheapest cell, and gains `base_gain` over the true core's."""

    def __init__(self, true_core: Core, windows: list[Window], is_optimistic: bool) -> None:
        self._windows = {window.block.end - 1: window for window in windows}
        self._base_cells: dict[int, int] = {}
        parts: list[tuple] = []
        self.base_gain, cuts, first = 0, true_core.segments["cut"][:-1].copy(), 0
        for window in [*windows, None]:
            stages = stages_of(true_core, first, window.block.first if window else len(cuts))
            sizes, moves = moves_of(stages)
            segments = stages["segment"]
            parts.append((sizes, segments, true_core.weights[moves], true_core.profits[moves], moves))
            if window:
                first, profits = window.block.end, window.profits(is_optimistic)
                cells = np.flatnonzero(profits > np.maximum.accumulate(np.append(EMPTY, profits[:-1])))
                cheapest = cheapest_of(cells, profits[cells], window.price)
                base = self._base_cells[first - 1] = int(cells[cheapest])
                # The window has kept the block's inner cuts, and its stage stands at the last one.
                cuts[first - 1 :] -= window.lightest + base
                cuts[window.block.first : first - 1] = -EMPTY
                self.base_gain += int(profits[base])
                # The base's own cell stays among the moves, because a stage must have one.
                parts.append(([len(cells)], [first - 1], cells - base, profits[cells] - profits[base], cells))

        sizes, segments, weights, profits, self._labels = map(np.concatenate, zip(*parts, strict=True))
        self._move_segments = np.repeat(segments, sizes)
        own = Moves(np.append(0, sizes.cumsum()), segments, weights, profits, self._labels)
        self.core = build_core(own, prices_of(true_core), cuts)

    def true_moves(self, moves: Integers, free_bytes: int, meter: Integers) -> Integers | None:
        """The true core's moves that do as well as these; None if none are found."""
        cells, found = dict(self._base_cells), []
        segments, labels = self._move_segments[moves].tolist(), self._labels[moves].tolist()
        for segment, label in zip(segments, labels, strict=True):
            if segment in cells:
                cells[segment] = label
            else:
                found.append(label)
        for segment, cell in cells.items():
            if (behind := self._windows[segment].moves_behind(cell, free_bytes, meter)) is None:
                return None
            found += behind
        return np.array(found, np.int64)
