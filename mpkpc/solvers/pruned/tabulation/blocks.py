"""A block: the segments between two steep falls in price. Its net weight must lie in a narrow window."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.exact import ONE, Amount
from mpkpc.solvers.pruned.relaxation import Moves
from mpkpc.solvers.pruned.scan.core import FORWARD, Core, build_core, prices_of
from mpkpc.solvers.pruned.tuning import Tuning


class Block(NamedTuple):
    first: int
    end: int
    """Its segments."""
    most_in: int
    most_out: int
    """The most slack that a selection within the allowance leaves before it, and after it."""
    stage_count: int


def narrow_blocks(core: Core, allowance: Amount, tuning: Tuning) -> list[Block]:
    """None if the core is a single block, since a scan pairs two lists in one place by itself."""
    prices, firsts = prices_of(core), core.segments["first_stage"].tolist()
    falls = -np.diff(prices[:, 0] / prices[:, 1])
    ends = (np.flatnonzero(falls * core.mean_move >= tuning.steep_fall) + 1).tolist()
    blocks, first, most_in = [], 0, 0
    for end in ends:
        fall = Fraction(*prices[end - 1].tolist()) - Fraction(*prices[end].tolist())
        if fall > 0:
            blocks.append(Block(first, end, most_in, allowance // (fall * ONE), firsts[end] - firsts[first]))
            first, most_in = end, blocks[-1].most_out
    if len(blocks) < 2:
        return []
    # The allowance is that of all blocks together, and a better selection will shrink it.
    widest = tuning.widest_window_in_moves * core.mean_move * len(blocks)
    narrow = [block for block in blocks if block.most_in + block.most_out < widest]
    return [block for block in narrow if block.stage_count >= tuning.fewest_block_stages]


def stages_of(core: Core, first: int, end: int) -> np.ndarray:
    """Those of the segments first:end."""
    firsts = core.segments["first_stage"]
    return core.stages[FORWARD, firsts[first] : firsts[end]]


def moves_of(stages: np.ndarray) -> tuple[Integers, Integers]:
    """The number of each stage's moves, and all those moves."""
    sizes = stages["end_move"] - stages["first_move"]
    return sizes, np.repeat(stages["end_move"] - sizes.cumsum(), sizes) + np.arange(sizes.sum())


def part_of(core: Core, stages: np.ndarray, cuts: Integers) -> tuple[Core, Integers]:
    """A core of these stages alone, with `cuts` for their segments, and its moves' numbers in `core`."""
    (sizes, moves), first = moves_of(stages), stages["segment"][0]
    starts, periods = np.append(0, sizes.cumsum()), stages["segment"] - first
    own = Moves(starts, periods, core.weights[moves], core.profits[moves], moves)
    return build_core(own, prices_of(core)[first : first + len(cuts)], cuts), moves
