"""Means and growth exponents, with intervals from Student's t, and Holm's correction of p-values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import exp, fsum, inf, log, sqrt
from statistics import fmean, linear_regression, stdev, variance

from scipy.special import stdtrit

CONFIDENCE = 0.95
# The greatest chance that a family of tests raises any false alarm.
LEVEL = 0.05
# The customary 1 or 10 s would hide every difference between millisecond solves.
SHIFT_SECONDS = 1e-4
# A clock can read 0, and logarithms and ratios cannot take that.
CLOCK_RESOLUTION = 1e-7


@dataclass(frozen=True)
class Estimate:
    value: float
    margin: float
    """Half the width of the confidence interval: infinite when the data cannot give one."""

    @property
    def low(self) -> float:
        return self.value - self.margin

    @property
    def high(self) -> float:
        return self.value + self.margin


def _margin(standard_error: float, degrees_of_freedom: float) -> float:
    if not degrees_of_freedom:
        return inf
    return float(stdtrit(degrees_of_freedom, (1 + CONFIDENCE) / 2) * standard_error)


def mean(values: Sequence[float]) -> Estimate:
    count = len(values)
    return Estimate(fmean(values), _margin(stdev(values) / sqrt(count), count - 1) if count > 1 else inf)


def difference(first: Sequence[float], second: Sequence[float]) -> Estimate:
    """The first mean minus the second, with Welch's interval. Each sample needs two values."""
    value = fmean(first) - fmean(second)
    parts = [(variance(sample) / len(sample), len(sample) - 1) for sample in (first, second)]
    if not (squared_error := sum(part for part, _ in parts)):
        return Estimate(value, 0)
    degrees_of_freedom = squared_error**2 / sum(part**2 / degrees for part, degrees in parts)
    return Estimate(value, _margin(sqrt(squared_error), degrees_of_freedom))


def spread_within(samples: Iterable[Sequence[float]]) -> float | None:
    """The root of the samples' mean variance, which their different means do not enter."""
    variances = [variance(sample) for sample in samples if len(sample) > 1]
    return sqrt(fmean(variances)) if variances else None


def exponent(points: Sequence[tuple[float, float]]) -> Estimate | None:
    """The e of y = a x^e, by least squares on the logarithms. None without two sizes, or with a 0."""
    if len({x for x, _ in points}) < 2 or any(x <= 0 or y <= 0 for x, y in points):
        return None
    degrees_of_freedom = len(points) - 2
    if len({y for _, y in points}) == 1:  # rounding would give it a slope
        return Estimate(0, _margin(0, degrees_of_freedom))
    xs, ys = [log(x) for x, _ in points], [log(y) for _, y in points]
    slope, intercept = linear_regression(xs, ys)
    residuals = fsum((y - intercept - slope * x) ** 2 for x, y in zip(xs, ys, strict=True))
    centre = fmean(xs)
    error = sqrt(residuals / max(degrees_of_freedom, 1) / fsum((x - centre) ** 2 for x in xs))
    return Estimate(slope, _margin(error, degrees_of_freedom))


def holm(p_values: Sequence[float]) -> list[float]:
    """Corrected so that those below a level can all be trusted together, however the tests are correlated."""
    corrected, largest = [0.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        largest = max(largest, (len(p_values) - rank) * p_values[index])
        corrected[index] = min(largest, 1.0)
    return corrected


def shifted_geometric_mean(seconds: Sequence[float]) -> float:
    return exp(fmean(log(value + SHIFT_SECONDS) for value in seconds)) - SHIFT_SECONDS


def ratio(seconds: float, other_seconds: float) -> float:
    return max(seconds, CLOCK_RESOLUTION) / max(other_seconds, CLOCK_RESOLUTION)
