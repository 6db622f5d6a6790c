"""`dp`'s tiles, checkpoints and limits."""

import math
import tracemalloc
from contextlib import nullcontext

import numpy as np
import pytest

import mpkpc
from mpkpc.model.check import checked_result
from mpkpc.model.names import BINARY, VARIANTS
from mpkpc.solvers import dp
from mpkpc.solvers.contract import Limits
from mpkpc.solvers.dp.recurrence import fill_table
from mpkpc.solvers.grouping import group_by_period
from mpkpc.solvers.jit import kernel
from mpkpc.solvers.jit.vectors import CHUNK, best_of_shifts
from mpkpc.solvers.stopping import new_meter
from tests.solvers.test_greedy import changed

pytestmark = pytest.mark.usefixtures("both_ways")


def plain_recurrence(instance, variant):
    row = np.zeros(1, np.int64)
    for period, capacity in enumerate(instance.capacities):
        row = np.pad(row, (0, capacity), "edge")
        at_start = row.copy()
        offered = instance.periods == period
        for weight, profit in zip(instance.weights[offered], instance.profits[offered], strict=True):
            if weight < len(row):
                source = row if variant == BINARY else at_start
                row[weight:] = np.maximum(row[weight:], source[: len(row) - weight] + profit)
    return row[-1]


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("profit_unit", [1, 2**33], ids=["32 bits", "64 bits"])
@pytest.mark.parametrize("heaviest", [40, 250, 700, 9000])
@pytest.mark.slow
def test_rows_of_many_tiles_match_the_plain_recurrence(heaviest, profit_unit, variant):
    """Light items share a tile's visit, and heavy ones reach past it."""
    draw = np.random.default_rng(heaviest).integers
    periods, count = 500, 1500
    instance = mpkpc.Instance(
        draw(0, periods, count),
        draw(0, heaviest, count),
        draw(-5, 100, count) * profit_unit,
        draw(0, min(heaviest, 400), periods) * draw(0, 2, periods),
    )
    assert mpkpc.solve(instance, variant, "dp").objective == plain_recurrence(instance, variant)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("total_profit", [2**31 - 1, 2**31, 2**62 - 1])
@pytest.mark.parametrize("heaviest", [3, 70, 600, 5000])
def test_long_runs_of_stages_match_the_plain_recurrence(heaviest, total_profit, variant):
    """Many items of one period share each tile, and the profits add up to the limit of their type."""
    draw = np.random.default_rng(heaviest).integers
    periods = [0] * 40 + [1] * 40 + list(range(2, 42))
    weights, profits = draw(0, heaviest + 1, 120), draw(0, total_profit // 120, 120)
    weights[::20], weights[7] = draw(0, 9000, 6), 2**61
    profits[0] += total_profit - profits.sum()
    instance = mpkpc.Instance(periods, weights, profits, [8191, 64, 1] + [0] * 39)
    assert mpkpc.solve(instance, variant, "dp").objective == plain_recurrence(instance, variant)


def test_a_period_of_very_many_items():
    draw = np.random.default_rng(0).integers
    instance = mpkpc.Instance([0] + [1] * 2**15, draw(0, 400, 2**15 + 1), draw(0, 10**9, 2**15 + 1), [0, 200])
    result = mpkpc.solve(instance, "multiple-choice", "dp")
    assert result.objective == plain_recurrence(instance, "multiple-choice")


@kernel
def run_best_of_shifts(cells, old, new, low, high, shifts, gains):
    best_of_shifts(cells, old, new, low, high, shifts, gains, 0, len(shifts))


@pytest.mark.parametrize("value_type", [np.int32, np.int64])
@pytest.mark.parametrize("new", [CHUNK, 6 * CHUNK], ids=["in place", "beside"])
@pytest.mark.parametrize("shifts", [[0], [1], [63], [64], [65], [200], [2**62], [5, 130, 0, 2**40, 64]])
def test_the_vector_loop_writes_its_cells_and_no_others(shifts, new, value_type):
    cells = np.random.default_rng(0).integers(0, 1000, 12 * CHUNK).astype(value_type)
    cells[:CHUNK] = np.iinfo(value_type).min
    gains = 100 + np.arange(len(shifts))
    expected, row = cells.copy(), cells[CHUNK:].tolist()
    for cell in range(CHUNK, 4 * CHUNK):
        offers = [
            row[cell - shift] + gain for shift, gain in zip(shifts, gains, strict=True) if shift <= cell
        ]
        expected[new + cell] = max([row[cell], *offers])
    run_best_of_shifts(cells, CHUNK, new, CHUNK, 4 * CHUNK, np.array(shifts), gains)
    assert cells.tolist() == expected.tolist()


def test_too_large_a_table_is_refused_before_it_is_allocated():
    mpkpc.solve(mpkpc.generate(periods=1), solver="dp")
    instance = mpkpc.Instance([0, 0], [10**8, 10**8 + 1], [1, 2], [2 * 10**8])
    tracemalloc.start()
    result = mpkpc.solve(instance, solver="dp", memory_limit_mb=500)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.status, result.selected, result.bound) == ("memory_limit", [1], None)
    assert peak < 2**20


def stop_after(work, monkeypatch, error=None):
    """Let the kernels do this much work, whatever the clock says."""

    def run(fill, limits):
        answer = fill(new_meter(work))
        if error and answer is None:
            raise error
        return answer

    monkeypatch.setattr(dp, "run_stoppably", run)


@pytest.mark.parametrize("variant", VARIANTS)
def test_an_answer_stopped_anywhere_has_no_room_left(variant, monkeypatch):
    draw, statuses = np.random.default_rng(0).integers, set()
    for _ in range(60):
        instance = mpkpc.Instance(np.sort(draw(0, 6, 15)), draw(0, 90, 15), draw(-9, 90, 15), draw(0, 60, 6))
        stop_after(draw(0, 80), monkeypatch)
        outcome = dp.solve(instance, variant, Limits(int(draw(0, 40_000))))
        selected = set(checked_result(instance, variant, outcome, 0).selected)
        items, _ = group_by_period(instance)
        assert all(changed(items, variant == BINARY, selected, item) == selected for item in range(15))
        statuses.add(outcome.status)
    assert statuses == {"optimal", "time_limit", "memory_limit"}


@pytest.mark.parametrize(
    ("unit", "seconds", "error", "reports"),
    [
        (1, math.inf, None, 0),
        (1, 0, None, 1),
        (10**7, math.inf, None, 1),
        (1, math.inf, KeyboardInterrupt, 1),
    ],
    ids=["a small table", "little time", "a large table", "Ctrl-C"],
)
def test_a_greedy_selection_is_reported_where_it_may_be_needed(unit, seconds, error, reports, monkeypatch):
    instance, reported = mpkpc.Instance([1, 0, 0], np.array([5, 2, 3]) * unit, [9, 1, 4], [4 * unit] * 2), []
    stop_after(0, monkeypatch, error)
    with pytest.raises(error) if error else nullcontext():
        dp.solve(instance, BINARY, Limits(2**32, seconds, reported.append))
    assert [sorted(outcome.selected) for outcome in reported] == [[0, 2]] * reports


@pytest.mark.parametrize("work", [0, 3, 20])
def test_a_wide_row_is_written_in_pieces_between_looks_at_the_meter(work):
    items, _ = group_by_period(mpkpc.Instance([0, 0], [2**20, 2**20 + 1], [1, 2], [2**21]))
    stages = dp._stages(items, BINARY)
    table = dp._table(stages, 2**30)
    table.cells[:] = -1
    assert fill_table(stages, table, new_meter(work)) == -1
    assert np.count_nonzero(table.cells != -1) <= (work + 1) * 2**16
