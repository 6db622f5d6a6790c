"""The steps that are plain scans. Those that take turns return whether more effort could help."""

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scan.scanning import CUT_SHORT
from mpkpc.solvers.pruned.shortcut import attempt_binary, attempt_choices
from mpkpc.solvers.pruned.subproblem import Subproblem


def is_small(problem: Subproblem) -> bool:
    return len(problem.items.weights) <= problem.tuning.opening.few_items


def scan_at_once(problem: Subproblem, meter: Integers) -> None:
    """A small core mostly holds the optimum, and a slightly larger one proves it."""
    items, tuning = problem.items, problem.tuning
    if len(items.weights) <= tuning.most_items_at_once:
        attempt = attempt_binary if problem.is_binary else attempt_choices
        found = attempt(items, tuning.opening, tuning.scan, problem.memory_bytes, meter)
        selected, profit, bound, problem.scans = found
        problem.improve(profit, lambda: selected)
        problem.tighten(bound)


def scan_briefly(problem: Subproblem, meter: Integers) -> None:
    """Among many items, the lists must stay narrow to reach the end."""
    if not is_small(problem):
        for target in problem.cautious_targets():
            if not problem.prepare_core(target):
                return
            if problem.scan(target, problem.narrowed(0, 1), meter) == CUT_SHORT:
                return
    elif not problem.scans:
        scan_fully(problem, problem.tuning.opening.length, meter)


def scan_fully(problem: Subproblem, length: int, meter: Integers) -> bool:
    """Drop no hopeful state, but give up when a list is longer than `length`."""
    target = problem.lowest_target()
    return problem.prepare_core(target) and problem.scan(target, Effort(longest=length), meter) != CUT_SHORT


def scan_narrowly(problem: Subproblem, length: int, meter: Integers) -> bool:
    """A high target leaves the beam to the states that lose least, among which some fill the capacity."""
    tuning = problem.tuning
    price_profit, price_weight = problem.relaxation.prices[0].tolist()
    for target in problem.targets(0, tuning.beam_target_growth):
        if not problem.prepare_core(target):
            return False
        widening = 2 + (length // tuning.first_length).bit_length() // 2 * 2
        if problem.gap() * price_weight > tuning.unfilled_share * problem.core.mean_move * price_profit:
            widening *= tuning.unfilled_widening
        if problem.scan(target, problem.narrowed(length, widening), meter) == CUT_SHORT:
            return False
    return True
