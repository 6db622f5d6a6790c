"""Whether two solvers really differ, in time and in profit. docs/results.md states the method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import log
from statistics import fmean

from scipy.stats import wilcoxon

from mpkpc.experiment.report.comparison import paired_runs
from mpkpc.experiment.report.estimates import LEVEL, holm, ratio
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Run

TIME, PROFIT = "time", "profit"
TOO_FEW = "too few to tell"
# The verdict on a solver that is significantly ahead, and on one that is behind.
_WORDS = {TIME: ("faster", "slower"), PROFIT: ("better", "worse")}
# Above it SciPy, too, takes the normal approximation. Left to choose, it would spend seconds on tied ranks.
_MOST_FOR_EXACT_TEST = 50


@dataclass(frozen=True)
class PairedTest:
    solver: str
    rival: str
    measure: str
    advantages: list[float]
    """For each common instance, by how much `solver` is ahead. It is negative where `rival` is."""
    is_approximate: bool
    """Some of the runs ended by themselves without a proof."""
    statistic: float | None
    p: float | None
    p_holm: float | None = None
    verdict: str = TOO_FEW

    @property
    def wins(self) -> int:
        return sum(advantage > 0 for advantage in self.advantages)

    @property
    def losses(self) -> int:
        return sum(advantage < 0 for advantage in self.advantages)

    @property
    def ties(self) -> int:
        return self.advantages.count(0)


def paired_tests(results: Results) -> list[PairedTest]:
    """Each pair of solvers in the config's order, in time and then in profit."""
    measures: dict[str, Callable[[Run, Run], float]] = {
        TIME: _time_advantage,
        PROFIT: lambda own, other: _profit_advantage(own, other, results.best[own.problem]),
    }
    tests = []
    for solver, rival in combinations(results.solvers, 2):
        pairs = paired_runs(results, solver, rival)
        is_approximate = any(run.approximate for pair in pairs for run in pair)
        for measure, advantage in measures.items():
            advantages = [advantage(*pair) for pair in pairs]
            statistic, p = _signed_rank_test(advantages)
            tests.append(PairedTest(solver, rival, measure, advantages, is_approximate, statistic, p))

    # A test of nothing but ties cannot err, so it does not add to the correction.
    family = {
        index: test.p for index, test in enumerate(tests) if test.p is not None and any(test.advantages)
    }
    corrected = dict(zip(family, holm([*family.values()]), strict=True))
    tests = [replace(test, p_holm=corrected.get(index, test.p)) for index, test in enumerate(tests)]
    return [replace(test, verdict=_verdict(test, len(family))) for test in tests]


def _time_advantage(own: Run, other: Run) -> float:
    """The logarithm of the speed-up. Times are cut off at the shorter limit, so a time-out cannot win."""
    cutoff = min(own.time_limit, other.time_limit)
    own_seconds, other_seconds = (
        fmean(min(trial.counted_seconds, cutoff) for trial in run.trials) for run in (own, other)
    )
    # Twelve digits, so that the rounding of a mean breaks no tie.
    return round(log(ratio(other_seconds, own_seconds)), 12)


def _profit_advantage(own: Run, other: Run, best: int) -> float:
    """As a share of the best known profit, so that large instances do not outweigh small ones."""
    return float((own.profit_at_limit - other.profit_at_limit) / (abs(best) or 1))


def _signed_rank_test(advantages: Sequence[float]) -> tuple[float | None, float | None]:
    """Wilcoxon's statistic and its two-sided p. Ties are dropped, as in his method."""
    differences = [advantage for advantage in advantages if advantage]
    if not differences:
        return None, 1.0 if advantages else None
    test = wilcoxon(differences, method="exact" if len(differences) <= _MOST_FOR_EXACT_TEST else "asymptotic")
    return float(test.statistic), float(test.pvalue)


def _verdict(test: PairedTest, family_size: int) -> str:
    count = test.wins + test.losses
    if test.advantages and not count:
        return "always tied"
    if test.p_holm is not None and test.p_holm < LEVEL:
        ahead, behind = _WORDS[test.measure]
        by_size = sorted(filter(None, test.advantages), key=abs)
        signed_ranks = sum(rank if advantage > 0 else -rank for rank, advantage in enumerate(by_size, 1))
        return ahead if signed_ranks > 0 else behind
    p_of_winning_all = 2 * 0.5**count
    return TOO_FEW if p_of_winning_all * max(family_size, 1) >= LEVEL else "no clear difference"
