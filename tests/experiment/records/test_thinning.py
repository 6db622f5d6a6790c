"""A thinned trace is short, and tells the same story."""

import numpy as np
import pytest

from mpkpc.experiment.records.thinning import MOST_POINTS, thinned
from mpkpc.runner.progress import Point


def trace_of(times):
    return [Point(float(seconds), objective, None) for objective, seconds in enumerate(sorted(times))]


def test_a_short_trace_stays_whole():
    trace = trace_of(np.linspace(1, 1.001, MOST_POINTS))
    assert thinned(trace, [1.0005]) == trace


@pytest.mark.parametrize("times", [np.linspace(0, 60, 20_000), np.geomspace(1e-5, 60, 20_000), np.zeros(500)])
def test_a_long_trace_keeps_its_ends_its_area_and_its_value_at_the_limit(times):
    trace = trace_of(times)
    kept = thinned(trace, [7.77, float("inf")])
    assert len(kept) <= MOST_POINTS
    assert (kept[0], kept[-1]) == (trace[0], trace[-1])
    assert set(kept) <= set(trace)
    assert max(point for point in trace if point.seconds <= 7.77) in kept

    def area(points):
        return np.diff([point.seconds for point in points]) @ [point.objective for point in points[:-1]]

    assert area(kept) == pytest.approx(area(trace), rel=0.02)
