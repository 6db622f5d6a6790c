"""The steps that are plain scans. Each returns whether more effort could help."""

from functools import partial

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.exact import halves
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scan.scanning import CUT_SHORT
from mpkpc.solvers.pruned.shortcut import scan_growing_core
from mpkpc.solvers.pruned.subproblem import Subproblem


def is_small(problem: Subproblem) -> bool:
    return len(problem.items.weights) <= problem.tuning.few_items


def scan_small_at_once(problem: Subproblem, meter: Integers) -> None:
    """With few items or a single constraint, a small core mostly holds the optimum and soon proves it."""
    available, tuning = problem.items.available, problem.tuning
    has_one_constraint = available[0] == available[-1]
    if not (has_one_constraint or is_small(problem)):
        return
    relaxation = problem.relaxation
    gain, labels, moves, bound, problem.scans = scan_growing_core(
        relaxation.candidates,
        relaxation.prices,
        relaxation.slack,
        halves(relaxation.gap),
        tuning.opening_core_size * (1 if has_one_constraint else len(available)),
        tuning.opening_length,
        tuning.scan,
        problem.memory_bytes,
        meter,
    )
    problem.improve(relaxation.base_profit + gain, partial(relaxation.selection, labels, moves))
    problem.tighten(relaxation.base_profit + bound)


def scan_briefly(problem: Subproblem, meter: Integers) -> None:
    """Among many items, the lists must stay narrow to reach the end."""
    if not is_small(problem):
        for target in problem.cautious_targets():
            if not problem.prepare_core(target):
                return
            if problem.scan(target, problem.narrowed(0, 1), meter) == CUT_SHORT:
                return
    elif not problem.scans:
        scan_fully(problem, problem.tuning.opening_length, meter)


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
