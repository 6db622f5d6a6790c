"""Thinning a long trace, so that a record stays small however often its solver improves."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from mpkpc.runner.progress import Point

MOST_POINTS = 200
_SHORTEST_SECONDS = 1e-6  # a geometric series cannot start at 0


def thinned(trace: Sequence[Point], exact_at: Sequence[float]) -> list[Point]:
    """Keep the first point, and the last one before each of some moments, `exact_at` among them.

    Half of the moments are spread evenly, which keeps the area under the trace. The others are spread
    geometrically, which keeps its start in a plot with a logarithmic axis.
    """
    if len(trace) <= MOST_POINTS:
        return list(trace)
    times = [point.seconds for point in trace]
    first, last = max(times[0], _SHORTEST_SECONDS), max(times[-1], _SHORTEST_SECONDS)
    count = (MOST_POINTS - len(exact_at)) // 2 - 1
    moments = [*np.linspace(first, last, count), *np.geomspace(first, last, count), *exact_at]
    kept = {0, len(trace) - 1, *(max(0, bisect_right(times, moment) - 1) for moment in moments)}
    return [trace[index] for index in sorted(kept)]
