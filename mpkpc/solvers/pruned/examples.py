"""The least work that calls each kernel, and so loads or compiles it."""

import numpy as np

from mpkpc.model.instance import Instance
from mpkpc.solvers.greedy import complete
from mpkpc.solvers.grouping import group_by_period
from mpkpc.solvers.pruned.exact import ONE, halves
from mpkpc.solvers.pruned.guided import coarse, residues
from mpkpc.solvers.pruned.relaxation.binary import list_flips
from mpkpc.solvers.pruned.scan.core import FORWARD
from mpkpc.solvers.pruned.scans import scan_at_once, scan_fully
from mpkpc.solvers.pruned.subproblem import NOTHING, Subproblem
from mpkpc.solvers.pruned.tabulation.blocks import Block
from mpkpc.solvers.pruned.tabulation.tabulated_core import TabulatedCore
from mpkpc.solvers.pruned.tabulation.windows import Window
from mpkpc.solvers.pruned.units import in_lowest_terms
from mpkpc.solvers.stopping import new_meter

_MEMORY_BYTES = 2**20


def call_every_kernel(is_binary: bool) -> None:
    instance = Instance([1, 0, 1, 0], [5, 4, 9, 3], [11, 39, 19, 30], [5, 5])
    items, meter = in_lowest_terms(group_by_period(instance)[0])[0], new_meter()
    problem = Subproblem(items, is_binary, _MEMORY_BYTES)
    problem.relax()
    scan_fully(problem, 1, meter)
    scan_at_once(problem, meter)
    problem.relaxation.selection(NOTHING, NOTHING)
    complete(items, is_binary, NOTHING)
    if is_binary:
        list_flips(items, problem.relaxation.prices, NOTHING, halves(0))

    window = Window(problem.core, Block(0, 1, 0, 9, 1), problem.tuning)
    window.fill(ONE, 99 * ONE, 0, meter)
    TabulatedCore(problem.core, [window], is_optimistic=True)
    states = coarse.coarse_lists(problem.core, FORWARD, 0, [], 2, meter)[0]
    coarse.surpluses(states, states, 0)
    residues.surpluses(problem.core, 0, states, np.zeros(1, np.int64), 0)
