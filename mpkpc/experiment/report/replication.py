"""Whether our mean optima match the paper's. docs/results.md states the rule."""

from collections import Counter
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from math import sqrt
from statistics import NormalDist, fmean, median, stdev

from scipy.special import stdtr, stdtrit

from mpkpc.experiment.config.sweep import Cell, Sweep
from mpkpc.experiment.report import paper
from mpkpc.experiment.report.estimates import LEVEL, holm
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Optima
from mpkpc.model.names import GENERATORS

# With two seeds Student's t is in the hundreds, and nothing could fail.
FEWEST_SEEDS = 3
THREE_SIGMA = NormalDist().cdf(3)
# For rows in which every instance has the same optimum.
LEAST_TOLERANCE = 1e-4


class Match(StrEnum):
    MATCH = "match"
    MISMATCH = "mismatch"
    TOO_FEW = "too few runs"
    CENSORED = "censored"


@dataclass(frozen=True)
class Row:
    """One of the paper's 40 rows."""

    sweep: Sweep
    cell: Cell
    optima: Optima
    published: float
    level: float = LEVEL
    """The p-value below which it is a mismatch. Holm's method sets it for all rows together."""
    p_holm: float | None = None

    @property
    def table(self) -> int:
        return int(self.sweep.name.removeprefix("table"))

    @property
    def difference(self) -> float | None:
        """Our mean minus the paper's, as a share of the paper's."""
        return fmean(self.optima.values) / self.published - 1 if self.optima.values else None

    @property
    def is_judged(self) -> bool:
        return not self.optima.unproven and len(self.optima.values) >= FEWEST_SEEDS

    @property
    def tolerance(self) -> float | None:
        """The largest difference that matches, as a share of the paper's mean."""
        if len(self.optima.values) < FEWEST_SEEDS:
            return None
        return max(self._t(1 - self.level / 2) * self._standard_error, LEAST_TOLERANCE)

    @property
    def deviation(self) -> float:
        """A judged row's difference in standard errors."""
        assert self.difference is not None
        return self.difference / self._standard_error

    @property
    def p(self) -> float:
        return float(2 * stdtr(len(self.optima.values) - 1, -abs(self.deviation)))

    @property
    def verdict(self) -> Match:
        if self.optima.unproven:
            return Match.CENSORED
        difference, tolerance = self.difference, self.tolerance
        if difference is None or tolerance is None:
            return Match.TOO_FEW
        return Match.MATCH if abs(difference) <= tolerance else Match.MISMATCH

    @cached_property
    def _standard_error(self) -> float:
        """Of the difference, as a share of the paper's mean. It stays above 0 if all our optima are equal."""
        error = stdev(self.optima.values) * sqrt(1 / paper.SEEDS + 1 / len(self.optima.values))
        return max(error / self.published, LEAST_TOLERANCE / self._t(THREE_SIGMA))

    def _t(self, probability: float) -> float:
        return float(stdtrit(len(self.optima.values) - 1, probability))


def compare_optima(results: Results) -> dict[str, list[Row]]:
    """The paper's rows that the experiment has, for each generator that it draws them with."""
    planned = {cell for sweep in results.experiment.sweeps for cell in sweep.cells()}
    rows: dict[str, list[Row]] = {}
    for generator in GENERATORS:
        for sweep in paper.sweeps(generator):
            for cell in sweep.cells():
                if cell in planned and (figures := paper.figures(sweep, cell)):
                    rows.setdefault(generator, []).append(
                        Row(sweep, cell, results.optima(cell), figures.optimum)
                    )
    return {generator: _judged_together(own) for generator, own in rows.items()}


def _judged_together(rows: list[Row]) -> list[Row]:
    """Holm's method over the distinct cells: of 40 separate tests, one would often fail by chance."""
    p_values = {row.cell: row.p for row in rows if row.is_judged}
    corrected = dict(zip(p_values, holm([*p_values.values()]), strict=True))
    # The method stops at the level of the first cell that passes. Exactly the cells below that level fail.
    level = LEVEL / max(sum(p >= LEVEL for p in corrected.values()), 1)
    return [replace(row, level=level, p_holm=corrected.get(row.cell)) for row in rows]


def summarise(generator: str, rows: list[Row]) -> str:
    """One generator's verdict, with whatever weakens it."""
    counts = Counter(row.verdict for row in rows)
    judged = [row for row in rows if row.is_judged]
    if judged:
        sentences = [
            f"With the {generator} generator, the mean optimum matches the paper's in {counts[Match.MATCH]} "
            f"of {len(judged)} rows judged."
        ]
    else:
        sentences = [f"With the {generator} generator, no row can be judged."]
    if counts[Match.TOO_FEW]:
        sentences.append(f"Rows with too few runs (under {FEWEST_SEEDS} seeds): {counts[Match.TOO_FEW]}.")
    if counts[Match.CENSORED]:
        sentences.append(f"Rows censored by an instance that no solver proved: {counts[Match.CENSORED]}.")
    published = sum(len(sweep.cells()) for sweep in paper.sweeps(generator))
    if len(rows) < published:
        sentences.append(f"The experiment has {len(rows)} of the paper's {published} rows.")
    if judged and (seeds := min(len(row.optima.values) for row in judged)) < paper.SEEDS:
        tolerance = median(row.tolerance or 0 for row in judged)
        sentences.append(
            f"With as few as {seeds} seeds to the paper's {paper.SEEDS}, this is weak evidence either way: "
            f"the median tolerance is {tolerance:.1%}, and seeds that agree by chance narrow it."
        )
    return " ".join(sentences)
