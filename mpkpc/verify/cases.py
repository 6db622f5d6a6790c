"""Cases without an item and with it. They help where the bound takes a fraction of a large item."""

import numpy as np

from mpkpc.verify.bound import NOTHING, Bound
from mpkpc.verify.problem import Problem, Refuted


def is_open(bound: Bound) -> bool:
    """False if the bound rules out the target. Raises Refuted if its base will do, which no scan notices."""
    if bound.allowance < 0:
        return False
    problem, base = bound.problem, bound.base()
    chosen = base[base != NOTHING]
    if int(problem.profits[chosen].sum()) >= problem.target and (problem.slack(chosen) >= 0).all():
        raise Refuted(problem, chosen)
    return True


def halves(bound: Bound) -> list[Problem]:
    """The two cases of the heaviest item that the bound leaves in real doubt."""
    problem, groups = bound.problem, bound.problem.groups
    is_base = bound.base()[groups] == np.arange(len(groups))
    next_best = bound.empty_losses.copy()
    np.minimum.at(next_best, groups[~is_base], bound.item_losses[~is_base])
    is_in_doubt = np.where(is_base, next_best[groups], bound.item_losses) <= bound.allowance // 4
    item = int(np.where(is_in_doubt, problem.weights, -1).argmax())
    return [problem.without(item), problem.taking(item)]


def tighter_cases(bound: Bound, splits: int) -> list[Problem] | None:
    """Cases that cover the problem and have under half its allowance together, if so many splits find any."""

    def size(case: Bound) -> float:
        return case.allowance / case.scale

    cases, best, least = [bound], None, size(bound) / 2
    for _ in range(splits):
        cases += filter(is_open, map(Bound, halves(cases.pop())))
        if not cases:
            return []
        cases.sort(key=size)
        if (total := sum(map(size, cases))) < least:
            best, least = [case.problem for case in cases], total
    return best
