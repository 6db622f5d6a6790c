"""Branching, the guided lists, subset sums and neighbourhoods, each forced to run and held to brute force."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest

from mpkpc.model.names import BINARY, MULTIPLE_CHOICE, VARIANTS
from mpkpc.solvers.pruned.branching import Tree
from mpkpc.solvers.pruned.counting.cardinality import Cardinality, count_parts
from mpkpc.solvers.pruned.counting.charging import ranks
from mpkpc.solvers.pruned.counting.surrogates import decisions_by
from mpkpc.solvers.pruned.exact import ONE
from mpkpc.solvers.pruned.guided.coarse import coarse_lists, refine_coarse_lists
from mpkpc.solvers.pruned.guided.residues import follow_residues, least_losses
from mpkpc.solvers.pruned.neighbourhoods import Neighbourhoods
from mpkpc.solvers.pruned.restriction import FREE, LEFT_OUT, TAKEN, Restriction
from mpkpc.solvers.pruned.scan.core import FORWARD, prices_of
from mpkpc.solvers.pruned.scans import scan_fully
from mpkpc.solvers.pruned.search import STEPS
from mpkpc.solvers.pruned.subset_sums import list_subset_sums
from mpkpc.solvers.pruned.tuning import TUNING
from mpkpc.solvers.stopping import new_meter
from tests.solvers.pruned import shapes
from tests.solvers.pruned.cases import cases, feasible_selections, open_problems, relaxed

MODULUS = 50


def with_giants(weights, random):
    weights = weights // 64 + 1
    weights[random.integers(len(weights), size=2)] *= 40
    return weights


def mostly_round(weights, random):
    cents = random.integers(1, MODULUS, len(weights)) * (random.random(len(weights)) < 0.2)
    return MODULUS * (weights % 10**12 + 1) + cents


def small(weights, random):
    return weights % 5000 + 1


def agrees_with(decisions, selections):
    """For selections as bits, in the binary variant."""
    decided, taken = (
        (1 << np.flatnonzero(is_marked)).sum() for is_marked in (decisions != FREE, decisions == TAKEN)
    )
    return selections & decided == taken


def ways_through(core):
    """For each choice of moves, its weight and its gain after each stage."""
    stages = core.stages[FORWARD, :-1][["first_move", "end_move"]].tolist()
    moves = np.column_stack([core.weights, core.profits]).tolist()
    for choice in product(*([[0, 0], *moves[first:end]] for first, end in stages)):
        yield np.cumsum([[0, 0], *choice], axis=0)


def test_a_restriction_has_the_optimum_of_the_selections_that_agree_with_it():
    random, rounded = np.random.default_rng(0), 0
    for case in cases(BINARY, reshape=mostly_round):
        problem = case.problem(is_informed=False)
        problem.lower_bound = -1  # so that the restriction has nothing to beat
        decisions = random.choice([LEFT_OUT, FREE, FREE, TAKEN], len(case.instance.weights))
        profits, selections = feasible_selections(case.instance, BINARY)
        agreeing = profits[agrees_with(decisions, selections)]
        restriction = Restriction(problem, decisions)
        assert restriction.is_feasible == bool(len(agreeing)), case.name
        if restriction.is_feasible:
            if not (rest := restriction.subproblem()).is_closed():
                scan_fully(rest, 2**20, new_meter())
            assert rest.upper_bound + restriction.offset == agreeing.max(), case.name
            rounded += not (rest.items.available % MODULUS).any()
    assert rounded >= 10


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("tolerance", [0.0, 0.01])
def test_branching_closes_the_gap_and_is_true_on_the_way(variant, tolerance):
    tuning, branched = replace(TUNING, large_move=2), 0
    full_scan = [step for step in STEPS if step.name == "full scan"]
    for case, problem in open_problems(cases(variant, reshape=with_giants), tolerance, tuning):
        tree, turns = Tree(problem, full_scan), 0
        while tree.explore(1, new_meter()) and not case.check(problem):
            turns += 1
        assert case.check(problem) or not turns, case.name
        branched += bool(turns)
    assert branched >= 20


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("length", [1, 4096])
def test_residues_keep_the_optimum(variant, length):
    tuning, lowered = replace(TUNING, work_per_length=10**6), 0
    for case, problem in open_problems(cases(variant, reshape=mostly_round), tuning=tuning):
        before = problem.upper_bound
        follow_residues(problem, length, new_meter())
        case.check(problem)
        lowered += problem.upper_bound < before
    assert lowered >= 20


def test_the_least_loss_is_that_of_the_best_choice_of_odd_moves():
    """With one period, a choice loses what its odd moves lose, and the price of the remainder it leaves."""
    positive = 0
    for case, problem in open_problems(cases(BINARY, most_periods=1, reshape=mostly_round)[:60]):
        problem.prepare_core(problem.lowest_target())
        core, losses = problem.core, []
        price, cut = Fraction(*prices_of(core)[0].tolist()), int(core.segments["cut"][0])
        odd = [(int(w), int(p)) for w, p in zip(core.weights, core.profits, strict=True) if w % MODULUS]
        for choice in product(*([(0, 0), move] for move in odd)):
            weight, gain = sum(move[0] for move in choice), sum(move[1] for move in choice)
            losses.append(price * (weight + (cut - weight) % MODULUS) - gain)
        least = Fraction(int(least_losses(core, MODULUS, new_meter())[0][0]), ONE)
        assert min(min(losses), 2**28) - Fraction(1, 1000) < least <= min(losses), case.name
        positive += least > 0
    assert positive >= 20


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("length", [1, 4096])
def test_coarse_lists_keep_the_optimum(variant, length):
    lowered = 0
    for case, problem in open_problems(cases(variant)):
        before = problem.upper_bound
        refine_coarse_lists(problem, length, new_meter())
        assert case.check(problem) or length == 1 or not len(problem.labels)
        lowered += problem.upper_bound < before
    assert lowered >= 20


def test_a_coarse_state_dominates_each_part_of_a_better_selection():
    merged = 0
    for case, problem in open_problems(cases(BINARY, most_periods=1)[:40]):
        problem.prepare_core(problem.lowest_target())
        core, gain = problem.core, problem.lowest_target() - problem.relaxation.base_profit
        lists = coarse_lists(core, FORWARD, gain, [], 3, new_meter())
        ways, floors = list(ways_through(core)), core.stages[FORWARD]["floor"]
        for way in (way for way in ways if way[-1, 0] <= core.segments["cut"][0] and way[-1, 1] >= gain):
            # Under its stage's floor, a state has room for all later moves, so its weight does not matter.
            for (weight, profit), states, floor in zip(way, lists, floors, strict=True):
                assert ((states[:, 0] <= max(weight, floor)) & (states[:, 1] >= profit)).any(), case.name
        merged += bool(lists) and not {*map(tuple, lists[-1][:, :2])} <= {tuple(way[-1]) for way in ways}
    assert merged >= 10


@pytest.mark.parametrize("variant", VARIANTS)
def test_subset_sums_find_the_optimum(variant):
    closed = 0
    for case, problem in open_problems(cases(variant, ("subset-sum",), reshape=small)):
        list_subset_sums(problem, 2**20, new_meter())
        closed += case.check(problem)
    assert closed >= 100


def test_subset_sums_leave_other_instances_alone():
    for case, problem in open_problems(cases(BINARY, ("weak", "strong"), reshape=small)):
        list_subset_sums(problem, 2**20, new_meter())
        case.check(problem)


def test_a_rank_counts_the_items_of_the_period_that_come_no_later_by_weight():
    for case in cases(MULTIPLE_CHOICE)[:30]:
        items = case.problem(is_informed=False).items
        periods = ([(items.weights[item], item) for item in range(*ends)] for ends in pairwise(items.starts))
        expected = [sum(other <= own for other in period) for period in periods for own in period]
        assert ranks(items).tolist() == expected


def test_counting_parts_keeps_the_optimum():
    for case, problem in open_problems(cases(MULTIPLE_CHOICE)):
        count_parts(problem, 64, new_meter())
        case.check(problem)


def test_counting_parts_bounds_nested_choices_at_their_optimum():
    problem = relaxed(shapes.nested_choices(0), MULTIPLE_CHOICE)
    assert problem.upper_bound > 327_882_100
    count_parts(problem, 64, new_meter())
    assert problem.upper_bound == 327_882_100


@pytest.mark.parametrize("kind", ["strong", "almost strong", "almost inverse", "weak"])
def test_every_better_selection_agrees_with_what_a_surrogate_decides(kind):
    decided = 0
    for case, problem in open_problems(cases(BINARY, (kind,))[:80]):
        cardinality = Cardinality(problem)
        if surrogate := cardinality.opposite_fee():
            decisions = decisions_by(surrogate, problem)
            profits, selections = feasible_selections(case.instance, BINARY)
            worthless = (1 << np.flatnonzero(case.instance.profits <= 0)).sum()
            better = selections[(profits > problem.lower_bound) & (selections & worthless == 0)]
            assert agrees_with(decisions, better).all(), case.name
            decided += (decisions != FREE).any()
            cardinality.count_undecided(surrogate, new_meter())
            case.check(problem)
    assert decided >= 5


@pytest.mark.parametrize("variant", VARIANTS)
def test_neighbourhoods_find_better_selections_and_prove_nothing(variant):
    tuning, improved = replace(TUNING, least_neighbourhood=4, work_per_length=10**5), 0
    for case, problem in open_problems(cases(variant)[:60], tuning=tuning):
        lower, upper = problem.lower_bound, problem.upper_bound
        Neighbourhoods(problem).search(4, new_meter())
        case.check(problem)
        assert problem.upper_bound == upper
        improved += problem.lower_bound > lower
    assert improved >= 20
