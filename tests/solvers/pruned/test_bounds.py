"""Each bound beside a naive twin in fractions: never under it, and over it only by rounding."""

import math
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise, product
from random import Random

import numpy as np
import pytest

from mpkpc import Instance
from mpkpc.model.names import BINARY, MULTIPLE_CHOICE, VARIANTS
from mpkpc.solvers.grouping import group_by_period
from mpkpc.solvers.jit import kernel
from mpkpc.solvers.jit.wide import product as wide_product
from mpkpc.solvers.pruned.counting.charging import Charging
from mpkpc.solvers.pruned.exact import ONE, Rate, halves, joined, least_surplus, worth
from mpkpc.solvers.pruned.relaxation.binary import BinaryRelaxation
from mpkpc.solvers.pruned.relaxation.multiple_choice import MultipleChoiceRelaxation
from mpkpc.solvers.pruned.scan.core import BACKWARD, FORWARD, build_core, gap_rounded_down
from mpkpc.solvers.pruned.scan.epoch import TURN, Epoch, gate_before
from mpkpc.solvers.pruned.scan.states import best_worth, is_hopeful
from mpkpc.solvers.pruned.scan.strips import strip_allowances
from mpkpc.solvers.pruned.subproblem import Subproblem
from mpkpc.solvers.pruned.tabulation.pairing import EMPTY, raise_to_line
from mpkpc.solvers.pruned.tuning import TUNING
from tests.solvers.pruned import strains

RELAX = {BINARY: BinaryRelaxation, MULTIPLE_CHOICE: MultipleChoiceRelaxation}
EXTREMES = [1, 2, 3, 2**31 - 1, 2**32 + 1, 10**15 + 37, 2**53 + 1, 2**62 - 1]


@cache
def strained(variant):
    instances = [strains.few_periods()[0], strains.long_slack(1, periods=2000)[0]]
    instances += map(strains.mixed_sizes, range(16))
    return [RELAX[variant](group_by_period(instance)[0]) for instance in instances]


def prices_of(relaxation):
    return [Fraction(*row) for row in relaxation.prices.tolist()] + [Fraction(0)]


def useful_items(items, period):
    listed = slice(*items.starts[period : period + 2])
    pairs = zip(items.weights[listed].tolist(), items.profits[listed].tolist(), strict=True)
    return [(weight, profit) for weight, profit in pairs if profit > 0 and weight <= items.available[period]]


def dual_bound(items, variant, prices, fee=0):
    """The worth of the capacity, and what the items earn beyond their price. It holds for any such prices."""
    assert all(price >= later for price, later in pairwise(prices))
    bound = 0
    for period, capacity in enumerate(np.diff(items.available, prepend=0).tolist()):
        earned = [
            max(profit - fee - prices[period] * weight, 0) for weight, profit in useful_items(items, period)
        ]
        bound += prices[period] * capacity + (sum(earned) if variant == BINARY else max(earned, default=0))
    return bound


def assert_rounded_up(amount, exact, terms):
    assert exact * ONE <= amount <= exact * ONE + terms


@kernel
def compiled_arithmetic(profit, weight, size):
    amount = worth(Rate(profit, weight), size)
    return halves(amount), halves(least_surplus(Rate(profit, weight), amount) - wide_product(profit, size))


@pytest.mark.usefixtures("both_ways")
def test_the_arithmetic_at_the_ends_of_its_range():
    for profit, weight, size, sign in product([0, *EXTREMES], EXTREMES, EXTREMES, (1, -1)):
        if abs(exact := Fraction(profit * size * sign, weight)) < 2**64:
            amount, excess = compiled_arithmetic(profit, weight, size * sign)
            assert joined(*amount) == math.ceil(exact * ONE)
            assert (
                joined(*excess) == math.ceil(Fraction(joined(*amount) * weight, ONE)) - profit * size * sign
            )


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_gap_is_the_dual_bound_of_its_prices(variant):
    for relaxation in strained(variant):
        items, prices = relaxation.items, prices_of(relaxation)
        bound = dual_bound(items, variant, prices) - relaxation.base_profit
        assert_rounded_up(relaxation.gap, bound, 2 * len(prices))
        # No wide integer can overflow, because a capacity is never worth more than all the profits.
        worths = (price * capacity for price, capacity in zip(prices, items.available.tolist(), strict=False))
        assert max(worths) <= int(items.profits.clip(0).sum())


def test_the_prices_are_the_best_ones():
    for seed in range(40):
        items = group_by_period(strains.mixed_sizes(seed, most_periods=20))[0]
        relaxation, room, greedy = BinaryRelaxation(items), items.available.tolist(), 0
        offered = [(*item, period) for period in range(len(room)) for item in useful_items(items, period)]
        for weight, profit, period in sorted(offered, key=lambda item: Fraction(item[0], item[1])):
            taken = min(weight, *room[period:])
            room[period:] = [spare - taken for spare in room[period:]]
            greedy += Fraction(profit * taken, weight) if weight else profit
        assert_rounded_up(relaxation.gap, greedy - relaxation.base_profit, 2 * len(room))


def assert_flips_within(allowance, relaxation):
    items, prices, none = relaxation.items, prices_of(relaxation), np.zeros(0, np.int64)
    base, expected = set(relaxation.selection(none, none).tolist()), []
    for item, period in enumerate(items.starts.searchsorted(range(len(items.weights)), "right") - 1):
        weight, profit = int(items.weights[item]), int(items.profits[item])
        loss = (prices[period] * weight - profit) * (-1 if item in base else 1)
        if profit > 0 and 0 < weight <= items.available[period] and loss * ONE <= allowance:
            expected.append(item)
    assert relaxation.moves(allowance).labels.tolist() == expected


@pytest.mark.parametrize("share", [0, Fraction(1, 10**9), Fraction(1, 1000), 1])
def test_the_flips_are_those_within_the_allowance(share):
    for relaxation in (BinaryRelaxation(old.items) for old in strained(BINARY)):
        assert_flips_within(int(relaxation.gap * share), relaxation)


@pytest.mark.parametrize("capacity", [40, 1000], ids=["far cutoff", "near cutoff"])
def test_the_shortlist_has_every_flip_up_to_the_loss_that_it_claims(capacity):
    """Items of weight 1 and 2 with every profit lose the least that an unlisted one can."""
    for seed in range(5):
        random = np.random.default_rng(seed)
        weights, profits = random.integers(1, 4, 5000), random.integers(1, 200, 5000)
        instance = Instance([0] * 5000, weights, profits, [capacity])
        relaxation = BinaryRelaxation(group_by_period(instance)[0])
        assert len(relaxation.candidates.labels) < 5000
        assert_flips_within(joined(*relaxation.candidates.listed_loss), relaxation)


def test_no_swap_within_the_allowance_is_missing():
    for relaxation in strained(MULTIPLE_CHOICE):
        allowance, prices, items = relaxation.gap // 1000, prices_of(relaxation), relaxation.items
        moves, used = relaxation.moves(allowance), np.diff(items.available - relaxation.slack, prepend=0)
        stages = zip(moves.stage_periods.tolist(), pairwise(moves.starts), strict=True)
        swaps = {period: moves.weights[first:end] + used[period] for period, (first, end) in stages}
        for period, price in enumerate(prices[:-1]):
            frontier = {}
            for weight, profit in sorted([(0, 0), *useful_items(items, period)]):
                if profit > max(frontier.values(), default=-1):
                    frontier[weight] = profit
            best = max(profit - price * weight for weight, profit in frontier.items())
            cheap = {w for w, p in frontier.items() if (best - p + price * w) * ONE <= allowance}
            assert {*swaps.get(period, ()), used[period]} == cheap


def cores(variant):
    for relaxation in strained(variant):
        if len((moves := relaxation.moves(relaxation.gap)).weights):
            core, prices = build_core(moves, relaxation.prices, relaxation.slack), prices_of(relaxation)
            yield core, [prices[period] for period in core.segments["period"]], core.segments["cut"].tolist()


def naive_futures(prices, cuts):
    """By side and segment: the gap beyond the cut ahead, if that is met exactly."""
    terms = [(price - later) * cut for (price, later), cut in zip(pairwise(prices), cuts, strict=False)]
    before = [0, *accumulate(terms)]
    forward = [before[-1] - before[at + 1] - prices[at + 1] * cuts[at] for at in range(len(terms))]
    return forward, [before[at] + prices[at] * cuts[at - 1] if at else 0 for at in range(len(terms))]


@kernel
def compiled_gap(core):
    return halves(gap_rounded_down(core))


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_future_does_not_drift(variant):
    for core, prices, cuts in cores(variant):
        futures = naive_futures(prices, cuts)
        for side, segment in product((FORWARD, BACKWARD), range(len(cuts) - 1)):
            future = joined(*core.outlooks[side, segment].tolist()[-2:])
            assert_rounded_up(future, futures[side][segment], len(cuts))
        gap = (futures[FORWARD][0] + prices[0] * cuts[0]) * ONE
        assert gap - len(cuts) <= joined(*compiled_gap(core)) <= gap


@kernel
def compiled_gate(core, side, position, goal, states):
    stage, outlooks = core.stages[side, position], core.outlooks[side]
    outlook, gate = outlooks[stage.segment], gate_before(stage, outlooks, stage.limit, joined(*goal))
    best = best_worth(states, Rate(outlook.price_profit, outlook.price_weight), outlook.slack)
    return is_hopeful(gate, states[0, 0], states[0, 1]), halves(best)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_state_passes_exactly_if_its_bound_reaches_the_goal(variant):
    random, outcomes = Random(0), []
    for core, prices, cuts in cores(variant):
        futures = naive_futures(prices, cuts)
        for side in [FORWARD, BACKWARD] * 10:
            position = random.randrange(core.stages.shape[1] - 1)
            at, ahead = core.stages[side, position]["segment"], core.stages[side, position:-1]
            moves = [move for row in ahead[ahead["segment"] == at].tolist() for move in range(*row[:2])]
            moves = [(int(core.weights[move]), int(core.profits[move])) for move in moves]
            fills = [Fraction(p, w) for w, p in moves if w > 0] + [0 if side else prices[at + 1]]
            sheds = [Fraction(p, w) for w, p in moves if w < 0] + [prices[at - 1]] * bool(side and at)
            slack = cuts[at] if side == FORWARD else -cuts[at - 1] * bool(at)
            spare = random.choice(moves)[0] + random.randrange(-1, 2)
            spare, profit = spare if sheds else abs(spare), random.choice([0, 10**6, -(10**17)])
            bound = profit + (max(fills) if spare >= 0 else min(sheds)) * spare + futures[side][at]
            if abs(bound) < 2**62:
                states, reached = np.array([[slack - spare, profit, 0]]), math.floor(bound * ONE)
                passes, best = compiled_gate(core, side, position, halves(reached), states)
                assert_rounded_up(joined(*best), profit + prices[at] * spare, 1)
                outcomes += [
                    passes,
                    not compiled_gate(core, side, position, halves(reached + len(cuts) + 1), states)[0],
                ]
    assert len(outcomes) > 300 and all(outcomes)


@kernel
def compiled_allowances(core, turns, goal, states, tuning):
    epoch = Epoch(
        core.stages[0],
        core.outlooks[0],
        turns,
        core.weights,
        core.profits,
        joined(*goal),
        joined(0, 0),
        tuning,
    )
    return strip_allowances(epoch, states, states[0, 0], states[-1, 0] + 1 - states[0, 0])


def test_a_strip_can_afford_all_that_its_states_can():
    random, turns = np.random.default_rng(0), np.zeros(1, TURN)
    for core, prices, cuts in cores(BINARY):
        states, future = random.integers(1, 99, (40, 3)).cumsum(0), naive_futures(prices, cuts)[FORWARD][0]
        bounds = [profit + prices[0] * (cuts[0] - weight) + future for weight, profit, _ in states.tolist()]
        goal = math.floor(sorted(bounds)[20] * ONE)
        allowances = compiled_allowances(core, turns, halves(goal), states, TUNING.scan)
        strips = (states[:, 0] - states[0, 0]) >> TUNING.scan.strip_bits
        for strip in set(strips):
            exact = max(bounds[state] for state in np.flatnonzero(strips == strip)) - Fraction(goal, ONE)
            assert exact < int(allowances[strip]) <= max(exact + 2, 0)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_bound_with_a_fee(variant):
    for relaxation in strained(variant)[::2]:
        problem = Subproblem(relaxation.items, variant == BINARY, 0)
        problem.relax()
        charging = Charging(problem)
        for fee in (charging.fees[0], -1, charging.fees[-1] // 7):
            prices = prices_of(RELAX[variant](charging.charged(fee)))
            exact = dual_bound(relaxation.items, variant, prices, fee) + 17 * fee
            assert_rounded_up(charging.bound(fee, refunds=17), exact, 2 * len(prices))


def test_the_line_over_what_a_window_has_not_listed():
    for profit, weight, last in product(EXTREMES[:6], EXTREMES, (0, -ONE - 1, 10**17 * ONE + ONE - 1)):
        profits = np.full(50, EMPTY)
        raise_to_line(profits, Rate(profit, weight), halves(last))
        for short, raised in enumerate(profits[::-1].tolist()):
            line = Fraction(last, ONE) - Fraction(profit, weight) * short
            assert math.floor(line) <= raised <= line + Fraction(1, ONE)
