"""The paper's five findings, split into claims and judged from the runs. See docs/results.md."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import inf

from mpkpc.experiment.config.sweep import PAPER_SIZES, Sweep
from mpkpc.experiment.report import claims, paper
from mpkpc.experiment.report.claims import Check, Support
from mpkpc.experiment.report.growth import (
    Growth,
    Series,
    optimum_growth,
    published_growth,
    series_of,
    time_growth,
)
from mpkpc.experiment.report.replication import compare_optima
from mpkpc.experiment.report.results import Results

# What the paper's words are taken to mean. Its own tables pass each of these.
ABOUT_LINEAR = (0.9, 1.1)
NEARLY_SATURATED = (-0.05, 0.05)
ABOUT_PROPORTIONAL = (0.75, 1.25)
HARDLY_DEPENDS = 1.25

ABOUT_CPLEX = "Claim 1b is about CPLEX in the paper's day, so another MIP solver cannot refute it."


class Verdict(StrEnum):
    CONFIRMED = "confirmed"
    CONTRADICTED = "contradicted"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True)
class Claim:
    number: str
    """The finding's number, and a letter if it makes several claims."""
    statement: str
    test: str
    checks: Sequence[Check]
    evidence: str

    @property
    def verdict(self) -> Verdict:
        supports = {check.support for check in self.checks}
        if Support.FAILS in supports:
            return Verdict.CONTRADICTED
        return Verdict.CONFIRMED if supports == {Support.HOLDS} else Verdict.INCONCLUSIVE


class _Judge:
    """Judges the paper's whole grid, so a claim stays open while any of its rows has not been run."""

    def __init__(self, results: Results) -> None:
        self.results = results
        rows = compare_optima(results)
        self.tables = paper.sweeps(max(rows, key=lambda generator: len(rows[generator])))
        self.cells = list(dict.fromkeys(cell for table in self.tables for cell in table.cells()))
        self.dp, self.mip = results.preset_for("DP"), results.preset_for("MIP")

    def dp_is_faster(self, number: str, statement: str) -> Claim:
        checks = [claims.is_faster(self.results, cell, self.dp, self.mip) for cell in self.cells]
        evidence = claims.describe(checks, "cells", "MIP time (cut off at its limit) over DP time")
        return Claim(number, statement, "lower mean time on common instances", checks, evidence)

    def mip_fails(self, number: str, statement: str) -> Claim:
        cells = [cell for cell in self.cells if cell.parameters["periods"] == max(PAPER_SIZES)]
        check, evidence = claims.fails_somewhere(self.results, cells, self.mip)
        test = f"an instance needs over {paper.TIME_LIMIT} s"
        return Claim(number, statement, test, [check], f"{evidence} {ABOUT_CPLEX}")

    def optimum_grows(
        self, number: str, statement: str, tables: Sequence[Sweep], bounds: tuple[float, float]
    ) -> Claim:
        def check(series: Series) -> Check:
            return claims.exponent_between(optimum_growth(self.results, series), series, *bounds)

        return _exponent_claim(number, statement, tables, bounds, check, "optimum")

    def time_grows(
        self, number: str, statement: str, tables: Sequence[Sweep], bounds: tuple[float, float]
    ) -> Claim:
        def check(series: Series) -> Check:
            growth = time_growth(self.results, series, self.dp) if self.dp else Growth({})
            return claims.time_exponent_between(growth, series, *bounds)

        return _exponent_claim(number, statement, tables, bounds, check, "dp_seconds")

    def correlation_lowers_optimum(self, number: str, statement: str) -> Claim:
        twins = dict.fromkeys(twin for table in self.tables for twin in claims.twin_cells(table))
        checks = [claims.correlation_lowers_optimum(self.results, *twin) for twin in twins]
        evidence = claims.describe(checks, "pairs", "Weak over uncorrelated")
        return Claim(number, statement, "weak mean below uncorrelated mean", checks, evidence)

    def time_ignores_correlation(self, number: str, statement: str) -> Claim:
        checks = [
            claims.time_ignores_correlation(self.results, table, self.dp, HARDLY_DEPENDS)
            for table in self.tables
        ]
        evidence = claims.describe(checks, "tables", "Weak over uncorrelated")
        return Claim(number, statement, f"times within a factor of {HARDLY_DEPENDS}", checks, evidence)


def _exponent_claim(
    number: str,
    statement: str,
    tables: Sequence[Sweep],
    bounds: tuple[float, float],
    check: Callable[[Series], Check],
    figure: str,
) -> Claim:
    series = series_of(*tables)
    checks = [*map(check, series)]
    published = claims.span(fit.value for one in series if (fit := published_growth(one, figure).exponent))
    evidence = f"{claims.describe(checks, 'series', 'Exponent')} The paper's exponent: {published}."
    low, high = bounds
    test = f"exponent above {low}" if high == inf else f"exponent between {low} and {high}"
    return Claim(number, statement, test, checks, evidence)


def judge_findings(results: Results) -> list[Claim]:
    """Needs an experiment with at least one of the paper's rows."""
    judge = _Judge(results)
    p1_items, p1_periods, p2_items, p2_periods = judge.tables
    by_items, by_periods = [p1_items, p2_items], [p1_periods, p2_periods]
    return [
        judge.dp_is_faster("1a", "The DP is faster than the MIP solver everywhere."),
        judge.mip_fails("1b", "The MIP solver fails on some instances at T = 1600."),
        judge.optimum_grows("2", "The optimum grows about linearly with T.", by_periods, ABOUT_LINEAR),
        judge.optimum_grows("3a", "In P1 the optimum grows more slowly than n.", [p1_items], (0, 1)),
        judge.optimum_grows("3b", "In P2 it is nearly saturated from n = 100.", [p2_items], NEARLY_SATURATED),
        judge.correlation_lowers_optimum("4", "Correlation lowers the optimum."),
        judge.time_grows("5a", "DP time is about proportional to n.", by_items, ABOUT_PROPORTIONAL),
        judge.time_grows("5b", "DP time grows faster than T.", by_periods, (1, inf)),
        judge.time_ignores_correlation("5c", "DP time hardly depends on correlation."),
    ]


def summarise(judged: Sequence[Claim]) -> str:
    groups = {verdict: [claim.number for claim in judged if claim.verdict == verdict] for verdict in Verdict}
    counted = [
        f"{len(numbers)} {verdict} ({', '.join(numbers)})" for verdict, numbers in groups.items() if numbers
    ]
    summary = f"The paper's five findings make {len(judged)} claims: {'; '.join(counted)}."
    return f"{summary} {ABOUT_CPLEX}" if "1b" in groups[Verdict.CONTRADICTED] else summary
