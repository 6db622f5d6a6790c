"""A tighter bound, from how many items a better selection can have."""

from bisect import bisect_left
from heapq import heappop, heappush

import numpy as np

from mpkpc.verify.bound import Bound
from mpkpc.verify.problem import Problem


def counted_bound(problem: Problem) -> Bound:
    """Any fee per item leaves a bound, if it is refunded at least as often as it can be paid."""
    most = most_items(problem)
    fewest = int(np.searchsorted(np.sort(problem.profits)[::-1].cumsum(), problem.target)) + 1
    fewest = min(fewest, most)  # or else a positive fee would be refunded too often to show anything

    def charging(fee: int) -> Bound:
        return Bound(problem, fee, refund=max(fee * most, fee * fewest))

    fees = range(-int(problem.profits.max()), int(problem.profits.max()))
    rises = bisect_left(fees, True, key=lambda fee: charging(fee + 1).allowance >= charging(fee).allowance)
    return charging(fees.start + rises)


def most_items(problem: Problem) -> int:
    """Moore and Hodgson's rule: take each group's lightest item; on an overdraft, drop the heaviest."""
    lightest = np.full(len(problem.group_periods), np.iinfo(np.int64).max)
    np.minimum.at(lightest, problem.groups, problem.weights)
    available, used = problem.available.tolist(), 0
    heap: list[int] = []
    for period, weight in sorted(zip(problem.group_periods.tolist(), lightest.tolist(), strict=True)):
        heappush(heap, -weight)
        used += weight
        if used > available[period]:
            used += heappop(heap)
    return len(heap)
