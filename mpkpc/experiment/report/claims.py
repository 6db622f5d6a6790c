"""The tests behind the paper's findings. Each turns runs into checks that hold, fail or stay open."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import exp, log
from statistics import fmean

from mpkpc.experiment.config.sweep import Cell, Sweep
from mpkpc.experiment.report import paper
from mpkpc.experiment.report.estimates import Estimate, difference, mean, ratio
from mpkpc.experiment.report.growth import Growth, Series, series_of
from mpkpc.experiment.report.replication import FEWEST_SEEDS
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Run
from mpkpc.experiment.report.text import significant

# A ratio of times that one or two instances suffice to show.
CLEAR_LEAD = 2
# How many of a series' sizes count as its large ones.
LARGE_SIZES = 3


class Support(StrEnum):
    """What one check says of a claim."""

    HOLDS = "holds"
    FAILS = "fails"
    UNCLEAR = "too noisy to tell"
    SMALL_SIZES = "off only with the small sizes"
    TOO_FEW = "too few runs"
    CENSORED = "censored by a limit"
    APPROXIMATE = "answered without a proof"


@dataclass(frozen=True)
class Check:
    support: Support
    measured: float | None = None


def describe(checks: Sequence[Check], unit: str, measure: str) -> str:
    counts = Counter(check.support for check in checks)
    first, *rest = [f"{support} in {counts[support]}" for support in Support if counts[support]]
    text = "; ".join([f"{first.capitalize()} of {len(checks)} {unit}", *rest]) + "."
    measured = [check.measured for check in checks if check.measured is not None]
    return f"{text} {measure}: {span(measured)}." if measured else text


def span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(significant(value) for value in (ordered[0], ordered[-1])))


def _lies_between(estimate: Estimate, low: float, high: float) -> Support:
    if low < estimate.low and estimate.high < high:
        return Support.HOLDS
    return Support.FAILS if estimate.high <= low or high <= estimate.low else Support.UNCLEAR


def _without_proof(runs: Iterable[Run]) -> Check:
    """The check that `runs` leave open because some of them proved nothing."""
    return Check(Support.CENSORED if any(run.hit_limit for run in runs) else Support.APPROXIMATE)


def exponent_between(growth: Growth, series: Series, low: float, high: float) -> Check:
    """An exponent is judged on all of the paper's sizes, with at least two instances of each."""
    exponent = growth.exponent
    if growth.unproven:
        return _without_proof(growth.unproven)
    if exponent is None:
        return Check(Support.TOO_FEW)
    if any(len(growth.samples.get(size, [])) < 2 for size in series.by_size()):
        return Check(Support.TOO_FEW, exponent.value)
    return Check(_lies_between(exponent, low, high), exponent.value)


def time_exponent_between(growth: Growth, series: Series, low: float, high: float) -> Check:
    """A solve's fixed cost lowers the exponent most at small sizes, so the large ones must fail as well."""
    check = exponent_between(growth, series, low, high)
    at_large_sizes = Growth(dict([*growth.samples.items()][-LARGE_SIZES:])).exponent
    is_in_doubt = at_large_sizes is not None and _lies_between(at_large_sizes, low, high) != Support.FAILS
    if check.support == Support.FAILS and is_in_doubt:
        return Check(Support.SMALL_SIZES, check.measured)
    return check


def is_faster(results: Results, cell: Cell, solver: str | None, rival: str | None) -> Check:
    """Compare mean times on the instances that both attempted. A time-out can only lose, never win."""
    own, other = (
        {run.problem: run for run in results.runs_of(cell) if run.solver == name and run.finished}
        for name in (solver, rival)
    )
    common = own.keys() & other.keys()
    if not common:
        return Check(Support.TOO_FEW)
    speedup = ratio(*(fmean(runs[problem].counted_seconds for problem in common) for runs in (other, own)))
    winner = own if speedup > 1 else other
    if not all(winner[problem].solved for problem in common):
        return _without_proof(winner[problem] for problem in common)
    if len(common) < FEWEST_SEEDS and 1 / CLEAR_LEAD < speedup < CLEAR_LEAD:
        return Check(Support.TOO_FEW, speedup)
    return Check(Support.HOLDS if winner is own else Support.FAILS, speedup)


def fails_somewhere(results: Results, cells: Sequence[Cell], solver: str | None) -> tuple[Check, str]:
    """Whether an instance outlasts the paper's time limit, and the evidence."""
    runs = [run for run in results.runs_of(*cells) if run.solver == solver and run.finished]
    if not runs:
        return Check(Support.TOO_FEW), "No MIP solver ran at this size."
    unsolved = [run for run in runs if run.hit_limit]
    label, limit = results.labels[runs[0].solver], runs[0].time_limit
    evidence = f"{label} left {len(unsolved)} of {len(runs)} instances unsolved in {limit:g} s"
    if approximate := sum(run.approximate for run in runs):
        evidence += f", and answered {approximate} without a proof"
    if any(trial.counted_seconds >= paper.TIME_LIMIT for run in runs for trial in run.trials):
        return Check(Support.HOLDS), f"{evidence}."
    if unsolved:
        return Check(Support.CENSORED), f"{evidence}; censored, since the paper allowed {paper.TIME_LIMIT} s."
    if approximate:
        return Check(Support.APPROXIMATE), f"{evidence}."
    if len(runs) < paper.SEEDS * len(cells):
        return Check(Support.TOO_FEW), f"{evidence}; too few runs: the paper had {paper.SEEDS * len(cells)}."
    return Check(Support.FAILS), f"{evidence}."


def correlation_lowers_optimum(results: Results, uncorrelated: Cell, correlated: Cell) -> Check:
    plain, weak = results.optima(uncorrelated), results.optima(correlated)
    if plain.unproven or weak.unproven:
        return _without_proof(results.runs_of(uncorrelated, correlated))
    if min(len(plain.values), len(weak.values)) < 2:
        return Check(Support.TOO_FEW)
    support = _lies_between(difference(plain.values, weak.values), 0, float("inf"))
    return Check(support, fmean(weak.values) / fmean(plain.values))


def time_ignores_correlation(results: Results, sweep: Sweep, solver: str | None, factor: float) -> Check:
    """The geometric mean over a table's sizes of weak time over uncorrelated time is within `factor` of 1."""
    if solver is None:
        return Check(Support.TOO_FEW)
    pairs = [
        (results.timing(weak, solver), results.timing(plain, solver)) for plain, weak in twin_cells(sweep)
    ]
    if unproven := [run for pair in pairs for timing in pair for run in timing.attempted if not run.solved]:
        return _without_proof(unproven)
    if any(timing.solved < 2 for pair in pairs for timing in pair):
        return Check(Support.TOO_FEW)
    estimate = mean([log(ratio(weak.mean_seconds or 0, plain.mean_seconds or 0)) for weak, plain in pairs])
    return Check(_lies_between(estimate, -log(factor), log(factor)), exp(estimate.value))


def twin_cells(table: Sweep) -> list[tuple[Cell, Cell]]:
    """Each uncorrelated cell of one of the paper's tables, with the weakly correlated cell of its size."""
    uncorrelated, weak = series_of(table)
    return list(zip(uncorrelated.cells, weak.cells, strict=True))
