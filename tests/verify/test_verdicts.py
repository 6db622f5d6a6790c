"""`verify` against brute force and known optima."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpkpc
from mpkpc.model.instance import MAX_TOTAL
from mpkpc.model.names import BINARY, VARIANTS
from mpkpc.verify import bound, scan, verify
from tests.edge_cases import EDGE_CASES
from tests.oracle import brute_force, instances
from tests.solvers.pruned.strains import few_periods, long_slack
from tests.verify.questions import feasible_selections, nearly_tied

UNITS = [(1, 1), (10**14, 10**14), (1, 10**14), (10**14, 1), (2**55, 2**55)]
ANY_INSTANCE = st.one_of(instances(*units) for units in UNITS)


@pytest.fixture(params=["forward", "from both ends"])
def either_scan(request, monkeypatch):
    if request.param == "from both ends":
        monkeypatch.setattr(scan, "SHORT_LIST", 0)
        monkeypatch.setattr(scan, "BLOCK", 5)


def climb(instance, variant=BINARY, selected=()):
    """Follow the better selections to one that is confirmed. `verify` checks each for feasibility."""
    found = verify(instance, selected, variant)
    while found.verdict == "not_optimal":
        assert found.selected == sorted(found.selected)
        before, found = found, verify(instance, found.selected, variant)
        assert found.objective > before.objective
    assert (found.verdict, found.selected) == ("optimal", None)
    return found.objective


def assert_best_are_judged_rightly(instance, variant):
    selections = feasible_selections(instance, variant)
    best, *runners_up = sorted(selections, reverse=True)[:3]
    assert verify(instance, selections[best], variant).verdict == "optimal"
    for profit in runners_up:
        assert climb(instance, variant, selections[profit]) == best


@pytest.mark.parametrize("variant", VARIANTS)
@given(ANY_INSTANCE)
def test_following_the_better_selections_ends_at_the_optimum(variant, instance):
    assert climb(instance, variant) == brute_force(instance, variant)


@pytest.mark.parametrize("variant", VARIANTS)
def test_runners_up_are_refuted(variant, either_scan):
    for seed in range(150):
        assert_best_are_judged_rightly(nearly_tied(seed), variant)


@pytest.mark.parametrize("variant", VARIANTS)
def test_wrong_prices_change_no_verdict(variant, either_scan, monkeypatch):
    draw = Random(0)

    def wild_guesses(problem, profits, scale):
        return [draw.randint(-scale, 2 * scale) << draw.choice([0, 0, 0, 70]) for _ in problem.available]

    monkeypatch.setattr(bound, "guess_prices", wild_guesses)
    for seed in range(60):
        assert_best_are_judged_rightly(nearly_tied(seed), variant)


@pytest.mark.parametrize("name", EDGE_CASES)
def test_edge_case(name):
    instance, variant, optimum = EDGE_CASES[name]
    assert climb(instance, variant) == optimum


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(
    "columns",
    [
        ([], [], [], []),
        ([0], [MAX_TOTAL], [MAX_TOTAL], [MAX_TOTAL]),
        ([0, 1], [MAX_TOTAL - 1, 1], [1, MAX_TOTAL - 1], [MAX_TOTAL - 1, 0]),
        ([1, 0], [2**61, 2**61 - 1], [2**61, 2**61 - 1], [2**61, 2**61 - 2]),
        ([0, 0, 1], [0, 0, 0], [-(2**61), 2**60, 1], [0, MAX_TOTAL]),
    ],
)
def test_the_ends_of_the_range(columns, variant, either_scan):
    instance = mpkpc.Instance(*columns)
    assert_best_are_judged_rightly(instance, variant)


@pytest.mark.parametrize("variant", VARIANTS)
def test_one_unit_is_not_lost_over_many_periods(variant):
    instance, optimum = few_periods()
    last = len(instance.weights) - 1
    short = verify(instance, [last], variant)
    assert (short.verdict, short.objective, optimum) == ("not_optimal", 692, 693)
    assert verify(instance, [0, last], variant).verdict == "optimal"


def test_a_large_sum_hides_no_small_gain():
    instance, optimum = long_slack(seed=1, periods=300)
    assert climb(instance) == optimum


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("correlation", ["uncorrelated", "weak", "strong", "subset-sum"])
def test_it_agrees_with_dp_beyond_brute_force(correlation, variant, either_scan):
    instance = mpkpc.generate(correlation, periods=12, items=12, seed=3)
    assert climb(instance, variant) == mpkpc.solve(instance, variant, "dp").objective


def test_a_poor_selection_is_refuted_when_all_rates_are_equal():
    """The bound fixes nothing here, so the search must start from the given selection."""
    profits = Random(2).sample(range(10**9, 10**10), 300)
    weights = [9 * profit for profit in profits]
    instance = mpkpc.Instance([0] * 301, [*weights, 10**9 + 1], [*profits, 1], [6 * sum(profits)])
    assert verify(instance, range(150)).verdict == "not_optimal"
