"""The greedy completion, against a naive twin in fractions."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpkpc import Instance
from mpkpc.solvers.greedy import complete, greedy_selection
from mpkpc.solvers.grouping import group_by_period
from tests.oracle import instances

pytestmark = pytest.mark.usefixtures("both_ways")
both_variants = pytest.mark.parametrize("is_binary", [True, False], ids=["binary", "multiple-choice"])


def fits(items, selected):
    return all(
        sum(int(items.weights[item]) for item in selected if item < end) <= available
        for end, available in zip(items.starts[1:], items.available, strict=True)
    )


def profit(items, selected):
    return sum(int(items.profits[item]) for item in selected)


def rivals(items, is_binary, item):
    period = np.searchsorted(items.starts, item, "right") - 1
    return {item} if is_binary else set(range(items.starts[period], items.starts[period + 1]))


def changed(items, is_binary, selected, item):
    """The selection with this item, if that fits and earns more."""
    other = selected - rivals(items, is_binary, item) | {item}
    return other if fits(items, other) and profit(items, other) > profit(items, selected) else selected


def naive_greedy(items, is_binary):
    points = list(zip(items.weights.tolist(), items.profits.tolist(), strict=True))

    def rate(item):
        weight, earned = points[item]
        others = [(0, 0), *(points[rival] for rival in rivals(items, is_binary, item))]
        return min((Fraction(earned - p, weight - w) for w, p in others if w < weight), default=math.inf)

    selected = set()
    for item in sorted(range(len(points)), key=lambda item: (-rate(item), -points[item][0])):
        selected = changed(items, is_binary, selected, item)
    return selected


@both_variants
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("many_items", [0, 10_000])
def test_from_nothing_it_matches_its_twin(seed, is_binary, many_items, monkeypatch):
    monkeypatch.setattr("mpkpc.solvers.greedy._MANY_ITEMS", many_items)
    draw = np.random.default_rng(seed).integers
    for period_count in (1, 2, 3, 7, 8, 9, 21):
        columns = draw(0, period_count, 40), draw(0, 50, 40), draw(-5, 50, 40), draw(0, 30, period_count)
        items, _ = group_by_period(Instance(*columns))
        found = complete(items, is_binary, np.empty(0, np.int64))
        assert found.tolist() == sorted(naive_greedy(items, is_binary))


@both_variants
@pytest.mark.parametrize("unit", [1, 2**55])
def test_no_single_change_improves_the_result(unit, is_binary):
    @settings(max_examples=30)
    @given(instances(unit, unit), st.lists(st.integers(0, 10)))
    def check(instance, wishes):
        items, _ = group_by_period(instance)
        start = set()
        for item in wishes:
            is_free = item < len(items.weights) and not start & rivals(items, is_binary, item)
            if is_free and fits(items, start | {item}):
                start.add(item)
        found = complete(items, is_binary, np.array(list(start), np.int64)).tolist()
        selected = set(found)
        assert found == sorted(selected) and fits(items, selected)
        assert all(selected & rivals(items, is_binary, item) == {item} for item in selected)
        assert profit(items, selected) >= profit(items, start)
        assert all(
            changed(items, is_binary, selected, item) == selected for item in range(len(items.weights))
        )

    check()


@both_variants
def test_an_instance_without_periods(is_binary):
    items, _ = group_by_period(Instance([], [], [], []))
    assert complete(items, is_binary, np.empty(0, np.int64)).tolist() == []


def test_a_lighter_and_better_choice_makes_room_for_an_earlier_period():
    items, _ = group_by_period(Instance([0, 1, 1], [5, 9, 4], [1, 2, 3], [5, 4]))
    assert complete(items, False, np.array([1])).tolist() == [0, 2]


@both_variants
def test_small_items_do_not_crowd_out_one_that_is_worth_more(is_binary):
    items, _ = group_by_period(Instance([0, 1, 2, 3], [2, 3, 100, 101], [4, 5, 90, 900], [100, 0, 0, 0]))
    assert complete(items, is_binary, np.empty(0, np.int64)).tolist() == [0, 1]
    assert greedy_selection(items, is_binary).tolist() == [2]
