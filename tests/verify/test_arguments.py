"""Each argument beside the scan: it never rules out the optimum, and it proves what no list could hold."""

import math
from dataclasses import replace
from itertools import product
from random import Random

import numpy as np
import pytest

import mpkpc
from mpkpc.model.names import VARIANTS
from mpkpc.verify import search
from mpkpc.verify.bound import Bound
from mpkpc.verify.cases import halves, is_open, tighter_cases
from mpkpc.verify.core import Core
from mpkpc.verify.counting import counted_bound, most_items
from mpkpc.verify.least_loss import _tabulate, remainders_rule_out, segments_rule_out
from mpkpc.verify.problem import Refuted
from mpkpc.verify.scan import scan
from tests.oracle import brute_force
from tests.verify.questions import feasible_selections, nearly_tied, problem_of_earning

both_variants = pytest.mark.parametrize("variant", VARIANTS)


def on_the_core(rule, effort):
    def rules_out(bound):
        core = Core(bound, bound.allowance)
        return core.allowance >= 0 and bool(core.stages) and rule(core, effort, math.inf)

    return rules_out


def cases_rule_out(bound):
    try:
        return tighter_cases(bound, splits=8) == []
    except Refuted:
        return False


def scan_with_a_fee_rules_out(bound):
    counted = counted_bound(bound.problem)
    if counted.allowance < 0:
        return False  # which is the rule before this one
    try:
        list(scan(Core(counted, counted.allowance)) if is_open(counted) else [])
    except Refuted:
        return False
    return True


RULES = {
    "counting": lambda bound: counted_bound(bound.problem).allowance < 0,
    "counting, and then a scan": scan_with_a_fee_rules_out,
    "remainders": on_the_core(remainders_rule_out, 100),
    "segments": on_the_core(segments_rule_out, 10**5),
    "segments with short lists": on_the_core(segments_rule_out, 100),
    "cases": cases_rule_out,
}


@both_variants
@pytest.mark.parametrize("rule", RULES)
def test_the_optimum_is_never_ruled_out_and_one_more_often_is(rule, variant):
    ruled_out = 0
    two_of_three = mpkpc.Instance([0, 1, 2], [3, 4, 5], [13, 14, 15], [11, 0, 0])
    for place, instance in enumerate([two_of_three, *map(nearly_tied, range(120))]):
        optimum = brute_force(instance, variant)
        is_slow = "counting" in rule and optimum > 10**8 and place > 5  # The fee takes a step per bit.
        if optimum and not is_slow:
            assert not RULES[rule](Bound(problem_of_earning(optimum, instance, variant)))
            beyond = Bound(problem_of_earning(optimum + 1, instance, variant))
            ruled_out += beyond.allowance >= 0 and RULES[rule](beyond)
    assert ruled_out


@both_variants
def test_the_count_is_the_optimum_when_each_item_earns_one(variant):
    for instance in map(nearly_tied, range(100)):
        ones = mpkpc.Instance(
            instance.periods, instance.weights, [1] * len(instance.weights), instance.capacities
        )
        assert most_items(problem_of_earning(1, ones, variant)) == brute_force(ones, variant)


@both_variants
@pytest.mark.parametrize("longest", [3, 10, 10**4])
def test_a_table_is_exact_with_long_lists_and_too_low_with_short_ones(longest, variant):
    for seed in range(10):
        instance = mpkpc.generate("weak", 4, 2, seed, weight_range=20, capacity=12)
        bound = Bound(problem_of_earning(1, instance, variant))
        core, weights = Core(bound, bound.allowance), range(-15, 15)
        least = np.full(len(weights), core.too_much)
        for moves in product(*(stage.moves for stage in core.stages)):
            if (weight := sum(move.weight for move in moves)) in weights:
                least[weight - weights.start] = min(least[weight - weights.start], sum(m.loss for m in moves))
        table = _tabulate(core, core.stages, weights, core.too_much, longest)
        assert (table == least).all() if longest == 10**4 else (table <= least).all()


@both_variants
def test_a_selection_found_in_a_case_is_one_of_the_instance(variant):
    """Two splits deep, where weights and profits have been divided anew."""
    for instance in map(nearly_tied, range(60)):
        optimum = max(feasible_selections(instance, variant))
        cases = [problem_of_earning(optimum, instance, variant)]
        for _ in range(2):
            cases = [half for case in cases for half in (halves(Bound(case)) if len(case.items) else [case])]
        found = [selected for selected in map(search.better_selection, cases) if selected is not None]
        assert {mpkpc.verify(instance, selected, variant).objective for selected in found} == {optimum}
        assert all(search.better_selection(replace(case, target=case.target + 1)) is None for case in cases)


def spending(weights, capacity, fee=0):
    return mpkpc.Instance([0] * len(weights), weights, [weight + fee for weight in weights], [capacity])


def by_count(fee):
    """The best has as many items as fit or, with a negative fee, as few as fill the capacity."""
    weights = sorted(Random(1).sample(range(2 * 10**6, 10**7), 200), reverse=fee < 0)
    best = [*range(49), 120]
    return spending(weights, sum(weights[item] for item in best), fee), best


def almost_round():
    """Three odd cents cannot fill the last fifty."""
    weights = [
        100 * hundreds + (item < 3) for item, hundreds in enumerate(Random(2).sample(range(10**9), 99))
    ]
    return spending(weights, sum(weights[:50]) + 50), range(50)


def one_giant():
    """The bound takes most of a giant with the best rate but one, which cannot go with the best item."""
    weights = Random(3).sample(range(10**9, 10**10), 99)
    capacity = sum(weights[:50]) + 10**6
    profits = [*weights, 2 * capacity, 2 * capacity]
    return mpkpc.Instance([0] * 101, [*weights, 10**6, capacity], profits, [capacity]), [*range(50), 99]


def falling_rates():
    """Each period can fill its capacity but for one unit, which earns less in the next."""
    draw = Random(4)
    weights = [[draw.randrange(10**11, 10**12) for _ in range(18)] for _ in range(3)]
    profits = [weight * (3 - period) for period in range(3) for weight in weights[period]]
    capacities = [sum(offered[:9]) + (period == 0) for period, offered in enumerate(weights)]
    instance = mpkpc.Instance(np.arange(54) // 18, np.ravel(weights), profits, capacities)
    return instance, [item for item in range(54) if item % 18 < 9]


@pytest.mark.parametrize(
    ("question", "rule", "switched_off"),
    [
        (by_count(10**6), "counted_bound", Bound),
        (by_count(-(10**6)), "counted_bound", Bound),
        (almost_round(), "remainders_rule_out", lambda *_: False),
        (falling_rates(), "segments_rule_out", lambda *_: False),
        (one_giant(), "tighter_cases", lambda *_: None),
    ],
    ids=["fee", "negative fee", "almost round", "falling rates", "giant"],
)
def test_it_proves_what_the_lists_cannot_hold(question, rule, switched_off, monkeypatch):
    assert mpkpc.verify(*question, memory_limit_mb=2).verdict == "optimal"
    monkeypatch.setattr(search, rule, switched_off)
    assert mpkpc.verify(*question, memory_limit_mb=2).verdict == "undecided"
