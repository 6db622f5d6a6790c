"""The paper's cells tested together.

If the paper's authors restarted their random numbers from the same ten seeds for every row, one lucky set of
seeds would move many rows at once, and a sign test or a chi-squared test would count that luck many times.
So the verdict uses p-values that hold under any correlation. The price is power: a common shift of less
than 2.2 standard errors passes. Each p is two-sided, and takes means of ten optima as normal.
"""

from dataclasses import dataclass
from math import sqrt
from statistics import fmean

from scipy.special import stdtr

from mpkpc.experiment.report.estimates import LEVEL
from mpkpc.experiment.report.replication import Row
from mpkpc.model.names import VARIANTS

ALL_CELLS = "all"


@dataclass(frozen=True)
class JointTest:
    """Whether a group of one generator's cells could all have the paper's true means."""

    group: str
    """`ALL_CELLS` or a variant."""
    deviations: list[float]
    """For each distinct cell, our mean minus the paper's, in standard errors."""
    seeds: int
    """The fewest of any of the cells."""

    @property
    def above(self) -> int:
        return sum(deviation > 0 for deviation in self.deviations)

    @property
    def largest(self) -> float:
        return max(self.deviations, key=abs)

    @property
    def largest_p(self) -> float:
        """Bonferroni's bound, which needs no independence."""
        return min(1.0, len(self.deviations) * self._p(self.largest))

    @property
    def mean(self) -> float:
        return fmean(self.deviations)

    @property
    def mean_p(self) -> float:
        """For the worst case, cells that move as one: then their mean varies as much as a single cell."""
        return self._p(self.mean)

    @property
    def mean_p_if_independent(self) -> float:
        return self._p(self.mean * sqrt(len(self.deviations)))

    @property
    def rejects(self) -> bool:
        """Each of the two tests gets half of the level."""
        return min(self.largest_p, self.mean_p) < LEVEL / 2

    @property
    def verdict(self) -> str | None:
        """Only all cells together decide. A variant's test shows where a deviation lies."""
        if self.group != ALL_CELLS:
            return None
        return "rejected" if self.rejects else "not rejected"

    def _p(self, deviation: float) -> float:
        return float(2 * stdtr(self.seeds - 1, -abs(deviation)))


def joint_tests(rows: list[Row]) -> list[JointTest]:
    """The test of all cells that can be judged, and then of each variant's, if there are both."""
    judged = {row.cell: row for row in rows if row.is_judged}
    groups = {
        variant: [row for cell, row in judged.items() if cell.variant == variant] for variant in VARIANTS
    }
    groups = {ALL_CELLS: [*judged.values()], **(groups if all(groups.values()) else {})}
    return [
        JointTest(name, [row.deviation for row in group], min(len(row.optima.values) for row in group))
        for name, group in groups.items()
        if group
    ]


def summarise(rows: list[Row]) -> str:
    """A sentence on all cells together, or nothing if there are not two to test."""
    tests = joint_tests(rows)
    if not tests or len(tests[0].deviations) < 2:
        return ""
    test = tests[0]
    verb, side = "reject" if test.rejects else "do not reject", "above" if test.mean > 0 else "below"
    return (
        f"Tested together, the {len(test.deviations)} distinct cells {verb} this generator. Our means are "
        f"{abs(test.mean):,.1f} standard errors {side} the paper's on average, and at most "
        f"{abs(test.largest):,.1f} away."
    )
