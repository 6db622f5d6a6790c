"""Martello and Toth's cardinality bound. It settles instances whose profits are weights plus a constant."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.counting.charging import Charging, ranks
from mpkpc.solvers.pruned.counting.surrogates import Surrogate, decisions_by, tighten_by, with_fixed_count
from mpkpc.solvers.pruned.exact import ONE
from mpkpc.solvers.pruned.restriction import Restriction
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.subproblem import NOTHING, Subproblem
from mpkpc.solvers.stopping import has_run_out, spend

_WORK_PER_RELAXATION, _WORK_PER_RELAXED_ITEM = 10_000, 12


def count_parts(problem: Subproblem, length: int, meter: Integers) -> bool:
    """For choices of which each adds a part to the next lighter one, so that its rank is its count."""
    if not problem.is_binary and len(problem.items.available) > 1:
        Cardinality(problem, ranks(problem.items)).try_guessed_fee(length, meter)
    return False


class Cardinality:
    """A selection that beats the incumbent has between `fewest` and `most` items.

    So charging each item a fee, and refunding the fee `most` times (`fewest` times if it is negative), can
    only overstate its profit. Any bound on the charged profits is therefore a bound, whatever the fee.
    """

    def __init__(self, problem: Subproblem, parts: Integers | int = 1) -> None:
        self._problem, self._items = problem, problem.items
        self._charging, self._fee = Charging(problem, parts), 0

    def try_guessed_fee(self, length: int, meter: Integers) -> bool:
        self.guess_fee(meter)
        return self._use_fee([self.fixed_count], Effort(longest=length), meter)

    def try_best_fee(self, length: int, meter: Integers) -> bool:
        effort = Effort(longest=int(length * self._problem.tuning.surrogate_length_share))
        self.count_exactly(effort, meter)
        self.find_best_fee(meter)
        self._use_fee([self.fixed_count, self.opposite_fee], effort, meter)
        if self._problem.is_binary and not self._problem.is_closed() and (surrogate := self.opposite_fee()):
            self.count_undecided(surrogate, meter)
        return True

    def apply_fee(self) -> None:
        """Take the bound with the fee. Its relaxation's base tends to have the right count, so offer that."""
        self._problem.tighten(self._bound())
        if self._fee and not self._problem.is_closed():
            charged = self._problem.relaxation_of(self._charging.charged(self._fee))
            self._problem.offer(charged.selection(NOTHING, NOTHING))

    def _use_fee(
        self, surrogates: Sequence[Callable[[], Surrogate | None]], effort: Effort, meter: Integers
    ) -> bool:
        """Return whether any of the surrogates applied."""
        self.apply_fee()
        has_scanned = False
        for make_surrogate in surrogates:
            if not self._problem.is_closed() and not has_run_out(meter) and (surrogate := make_surrogate()):
                tighten_by(surrogate, self._problem, effort, meter)
                has_scanned = True
        return has_scanned

    def guess_fee(self, meter: Integers) -> None:
        """Try the intercept. If the items scatter round their line, the best fee is slightly nearer 0."""
        intercept = self._charging.intercept
        is_better = partial(self._charging.is_better, refunds=self.refunds)
        if is_better(int(intercept / 8) or intercept, 0):
            nearer = {intercept - round(intercept * 2 ** (-step / 2)) for step in range(28)} - {intercept}
            fees = sorted(nearer, key=abs)
            self._take_best([intercept] if is_better(intercept, fees[-1]) else fees, meter)

    def find_best_fee(self, meter: Integers) -> None:
        self._take_best(self._charging.fees, meter)

    def count_exactly(self, effort: Effort, meter: Integers) -> None:
        """Find `most` by a scan. Over several periods, the linear bound's fractions can add up to an item."""
        counting = self._counting
        if not counting.is_closed() and counting.prepare_core(target := counting.lowest_target()):
            counting.scan(target, effort, meter)

    def count_undecided(self, surrogate: Surrogate, meter: Integers) -> None:
        """Count again without the items that the surrogate decides. The others may share a divisor."""
        problem = self._problem
        restriction = Restriction(problem, decisions_by(surrogate, problem))
        if not (rest := restriction.subproblem()).is_closed():
            cardinality = Cardinality(rest)
            cardinality.guess_fee(meter)
            cardinality.apply_fee()
        restriction.pass_on(rest)
        problem.tighten(rest.upper_bound + restriction.offset)

    def fixed_count(self) -> Surrogate | None:
        """For one period in which every better selection must have the same count.

        It is no help where the items lie on a line, because all its rates would tie.
        """
        fee, periods = self._fee, len(self._items.available)
        if (
            periods > 1
            or fee in (0, self._charging.intercept)
            or self._bound() - abs(fee) > self._problem.lower_bound
        ):
            return None
        return with_fixed_count(self._items, self.refunds(fee), fee, self._charging.price(fee))

    def opposite_fee(self) -> Surrogate | None:
        """For items on a line, where a full knapsack of the best count may not exist.

        The bound at the intercept limits a better selection's count from the other side. A large fee of that
        sign then rules out, early in a scan, the many full knapsacks that are one item off.
        """
        charging, known = self._charging, self._problem.lower_bound
        if not (intercept := charging.intercept):
            return None
        shortfall = known + 1 - charging.bound(intercept, refunds=0) // ONE
        count = shortfall // intercept if intercept < 0 else -(-shortfall // intercept)
        half_item = known // (2 * max(count, 1))
        fee = min(half_item, charging.fees[-1]) if intercept < 0 else max(-half_item, charging.fees[0])
        return Surrogate(charging.charged(fee), fee * count)

    def refunds(self, fee: int) -> int:
        """`most` or `fewest`."""
        if fee >= 0:
            return fee and self._counting.upper_bound
        return int(self._charging.best_totals.searchsorted(self._problem.lower_bound, "right")) + 1

    def _take_best(self, fees: Sequence[int], meter: Integers) -> None:
        work = 2 * (_WORK_PER_RELAXATION + _WORK_PER_RELAXED_ITEM * len(self._items.weights))
        fee = self._charging.best_fee(fees, self.refunds, lambda: spend(meter, work))
        if fee is not None and self._charging.is_better(fee, self._fee, self.refunds):
            self._fee = fee

    def _bound(self) -> int:
        return self._charging.bound(self._fee, self.refunds(self._fee)) // ONE

    @cached_property
    def _counting(self) -> Subproblem:
        """Its optimum is the most items that any selection has."""
        problem = self._problem
        counting = Subproblem(
            self._charging.counted(), problem.is_binary, problem.memory_bytes, 0, problem.tuning
        )
        counting.relax()
        return counting
