"""The driver: the steps that close the gap between the incumbent and the upper bound.

docs/pruned.md has the same list as pseudocode, and the argument for each step.
"""

from collections.abc import Callable
from functools import partial
from operator import attrgetter

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.branching import Tree
from mpkpc.solvers.pruned.clusters import search_clusters
from mpkpc.solvers.pruned.counting.cardinality import Cardinality, count_parts
from mpkpc.solvers.pruned.guided.coarse import refine_coarse_lists
from mpkpc.solvers.pruned.guided.residues import follow_residues
from mpkpc.solvers.pruned.neighbourhoods import Neighbourhoods
from mpkpc.solvers.pruned.scans import is_small, scan_at_once, scan_briefly, scan_fully, scan_narrowly
from mpkpc.solvers.pruned.schedule import Schedule, Step, Turn
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.pruned.subset_sums import list_subset_sums
from mpkpc.solvers.pruned.tabulation.deepening import Tabulation
from mpkpc.solvers.stopping import has_run_out


def _relax(problem: Subproblem, meter: Integers) -> None:
    problem.relax()


def _turns_of(function: Callable[[Subproblem, int, Integers], bool]) -> Callable[[Subproblem], Turn]:
    """For a step that remembers nothing between its turns."""
    return lambda problem: partial(function, problem)


def _if_large(problem: Subproblem) -> int:
    return 0 if is_small(problem) else problem.tuning.scans_head_start_per_item * len(problem.items.weights)


def _costly(problem: Subproblem) -> int:
    return problem.tuning.costly_delay + problem.tuning.costly_delay_per_item * len(problem.items.weights)


def _branching(problem: Subproblem) -> Turn:
    steps = [step for step in STEPS if step.name != "branch"]
    return Tree(problem, steps).explore


# These run once, in this order, and close most instances.
OPENING = (scan_at_once, _relax, scan_briefly)

# These then take turns.
STEPS = (
    Step("guessed fee", lambda problem: Cardinality(problem).try_guessed_fee, _if_large),
    Step("full scan", _turns_of(scan_fully)),
    Step("clusters", _turns_of(search_clusters), share=attrgetter("cluster_share")),
    Step("branch", _branching, _if_large, share=attrgetter("branching_share")),
    Step("narrowed scan", _turns_of(scan_narrowly)),
    Step("neighbourhoods", lambda problem: Neighbourhoods(problem).search, _if_large),
    Step("tabulation", lambda problem: Tabulation(problem).deepen, share=attrgetter("tabulation_share")),
    Step("best fee", lambda problem: Cardinality(problem).try_best_fee, _costly),
    Step("count parts", _turns_of(count_parts), _costly),
    Step("residues", _turns_of(follow_residues), _costly),
    Step("subset sums", _turns_of(list_subset_sums), _costly),
    Step("coarse lists", _turns_of(refine_coarse_lists), _costly),
)


class Search:
    """Nothing in it may refer back to it, or its arrays would wait for the garbage collector."""

    def __init__(self, problem: Subproblem) -> None:
        self._problem, self._opened = problem, 0
        self._schedule: Schedule | None = None

    def run(self, meter: Integers) -> None:
        """Go on until the gap is closed, or the meter or the memory runs out. It can be called again."""
        problem = self._problem
        for step in OPENING[self._opened :]:
            step(problem, meter)
            if problem.is_closed() or (step is scan_briefly and has_run_out(meter)):
                return
            self._opened += 1
        self._schedule = self._schedule or Schedule(problem, STEPS)
        while not problem.is_closed() and not has_run_out(meter) and self._schedule.take_turn(meter):
            pass
