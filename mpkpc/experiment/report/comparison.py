"""Solvers against each other. They differ in seeds and sizes, so only common instances are compared."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, combinations
from math import inf
from statistics import geometric_mean

from mpkpc.experiment.report.estimates import ratio
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Problem, Run
from mpkpc.model.result import Status


def paired_runs(results: Results, solver: str, rival: str) -> list[tuple[Run, Run]]:
    """The two solvers' runs on each problem that both finished."""
    others = results.finished_by[rival]
    return [
        (run, others[problem]) for problem, run in results.finished_by[solver].items() if problem in others
    ]


def on_common_instances(results: Results, runs: Iterable[Run]) -> dict[str, list[Run]]:
    """For each solver that finished any of `runs`, its runs on the problems that all of them finished."""
    finished = [run for run in runs if run.finished]
    active = {run.solver for run in finished}
    attempts = Counter(run.problem for run in finished)
    common = [run for run in finished if attempts[run.problem] == len(active)]
    return {
        solver: [run for run in common if run.solver == solver]
        for solver in results.solvers
        if solver in active
    }


def performance_ratios(common: dict[str, list[Run]]) -> dict[str, list[float]]:
    """Each solver's times over the fastest success's, ascending, on the problems where it succeeded."""
    successes = {solver: [run for run in runs if run.succeeded] for solver, runs in common.items()}
    fastest: dict[Problem, float] = {}
    for run in chain(*successes.values()):
        fastest[run.problem] = min(run.counted_seconds, fastest.get(run.problem, inf))
    return {
        solver: sorted(ratio(run.counted_seconds, fastest[run.problem]) for run in runs)
        for solver, runs in successes.items()
    }


@dataclass(frozen=True)
class Speedup:
    """How many times as fast as `rival` `solver` is."""

    solver: str
    rival: str
    pairs: list[tuple[Run, Run]]

    def solved_by(self, *, solver: bool, rival: bool) -> int:
        return sum((own.solved, other.solved) == (solver, rival) for own, other in self.pairs)

    @property
    def ratios(self) -> list[float]:
        """On the problems that both solved."""
        return [
            ratio(other.counted_seconds, own.counted_seconds)
            for own, other in self.pairs
            if own.solved and other.solved
        ]

    @property
    def bounds(self) -> list[float]:
        """Lower bounds, on the problems where only the rival timed out."""
        return [
            ratio(other.counted_seconds, own.counted_seconds)
            for own, other in self.pairs
            if own.solved and other.status == Status.TIME_LIMIT
        ]


def speedups(results: Results) -> list[Speedup]:
    """Each pair of solvers once. First is the faster where both solved, or else the one that solved more."""
    found = []
    for pair in combinations(results.solvers, 2):
        both_ways = [
            Speedup(solver, rival, paired_runs(results, solver, rival))
            for solver, rival in (pair, pair[::-1])
        ]
        found.append(max(both_ways, key=_advantage))
    return found


def _advantage(speedup: Speedup) -> tuple[float, int]:
    return geometric_mean(speedup.ratios or [1]), speedup.solved_by(solver=True, rival=False)
