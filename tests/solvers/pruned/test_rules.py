"""The scans, counting and tabulation, each on its own against brute force."""

from dataclasses import replace

import pytest

from mpkpc.model.names import BINARY, VARIANTS
from mpkpc.solvers.pruned.counting.cardinality import Cardinality
from mpkpc.solvers.pruned.counting.surrogates import tighten_by
from mpkpc.solvers.pruned.scan import dense
from mpkpc.solvers.pruned.scan import scanning as scan
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scans import scan_at_once
from mpkpc.solvers.pruned.tabulation.deepening import Tabulation
from mpkpc.solvers.pruned.tuning import TUNING, Opening
from mpkpc.solvers.stopping import new_meter
from tests.solvers.pruned.cases import cases, open_problems, with_scan


def scanned(problem, effort, target=None):
    target = problem.lowest_target() if target is None else max(target, problem.lowest_target())
    assert problem.prepare_core(target)
    return problem.scan(target, effort, new_meter())


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("tolerance", [0.0, 0.01])
def test_a_full_scan_closes_the_gap(variant, tolerance):
    for case, problem in open_problems(cases(variant), tolerance):
        scanned(problem, Effort())
        assert case.check(problem)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("head_start", [-1, 0])
@pytest.mark.usefixtures("interpreted")
def test_so_does_one_that_works_backwards_from_the_start(variant, head_start, monkeypatch):
    backward_lengths, pair = [], scan.best_pair
    monkeypatch.setattr(
        scan, "best_pair", lambda *lists: backward_lengths.append(len(lists[2])) or pair(*lists)
    )
    for case, problem in open_problems(cases(variant)[:50], tuning=with_scan(forward_head_start=head_start)):
        scanned(problem, Effort())
        assert case.check(problem)
    assert sum(length > 1 for length in backward_lengths) >= 5


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_scan_that_misses_a_high_target_lowers_the_upper_bound(variant):
    lowered = 0
    for case, problem in open_problems(cases(variant)):
        before = problem.upper_bound
        scanned(problem, Effort(), target=(problem.lower_bound + 3 * problem.upper_bound) // 4)
        case.check(problem)
        lowered += problem.lower_bound < problem.upper_bound < before
    assert lowered >= 20


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("effort", [Effort(band=5), Effort(beam=2), Effort(longest=1)])
def test_a_narrowed_scan_proves_nothing_false(variant, effort):
    endings = []
    for case, problem in open_problems(cases(variant)):
        endings.append(scanned(problem, effort))
        case.check(problem)
    assert scan.NARROWED in endings


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_scan_that_gives_up_keeps_the_bound_of_its_best_state(variant):
    tuning = with_scan(epoch_bits=3, forward_head_start=0)  # so that it looks at its states every few stages
    lowered = 0
    for longest in (1, 2, 4):
        for case, problem in open_problems(cases(variant)[:70], tuning=tuning):
            before = problem.upper_bound
            gave_up = scanned(problem, Effort(longest=longest)) == scan.NARROWED
            case.check(problem)
            lowered += gave_up and problem.upper_bound < before
    assert lowered >= 10


@pytest.mark.parametrize("strip_bits", [0, 2, 5])
@pytest.mark.usefixtures("interpreted")
def test_strips_lose_no_state_that_can_afford_a_move(strip_bits, monkeypatch):
    tuning = with_scan(strip_bits=strip_bits, least_cells_in_strips=0, forward_head_start=0)
    skips, move = [], dense.move_in_place

    def watched(*given):
        skips.append((moved := move(*given)) < given[5] - given[4])
        return moved

    monkeypatch.setattr(dense, "move_in_place", watched)
    light = [case for case in cases(BINARY, count=400) if case.instance.weights.max() < 400]
    for case, problem in open_problems(light, tuning=tuning):
        scanned(problem, Effort())
        assert case.check(problem)
    assert sum(skips) >= 20


@pytest.mark.parametrize("length", [1, 1000])
@pytest.mark.parametrize("core_size", [1, 40])
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("few_items", [0, 2000])
def test_the_shortcut_keeps_the_optimum(length, core_size, variant, few_items):
    opening = Opening(few_items, length, core_size, band_in_moves=0.5, least_band=1.0)
    scan_counts, tuning = [], replace(TUNING, opening=opening)
    for case in cases(variant):
        problem = case.problem(is_informed=False, tuning=tuning)
        scan_at_once(problem, new_meter())
        assert case.check(problem) or length == 1
        scan_counts.append(problem.scans)
    assert 2 in scan_counts or core_size > 1


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("choose_fee", [Cardinality.guess_fee, Cardinality.find_best_fee])
def test_the_cardinality_bound_holds(variant, choose_fee):
    lowered = 0
    for case, problem in open_problems(cases(variant)[:80]):
        before = problem.upper_bound
        cardinality = Cardinality(problem)
        choose_fee(cardinality, new_meter())
        cardinality.apply_fee()
        case.check(problem)
        lowered += problem.upper_bound < before
    assert lowered >= 3


def test_the_exact_count_is_that_of_the_largest_selection():
    tightened = 0
    for case in cases(BINARY, ("strong",)):
        cardinality = Cardinality(case.problem(is_informed=False))
        before = cardinality.refunds(1)
        cardinality.count_exactly(Effort(), new_meter())
        assert cardinality.refunds(1) == case.most_items, case.name
        tightened += case.most_items < before
    assert tightened > 0


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("kind", ["strong", "almost inverse", "weak"])
def test_the_opposite_fee_loses_no_better_selection(variant, kind):
    lowered = 0
    for case, problem in open_problems(cases(variant, (kind,))[:60]):
        before = problem.upper_bound
        if surrogate := Cardinality(problem).opposite_fee():
            tighten_by(surrogate, problem, Effort(), new_meter())
            case.check(problem)
            lowered += problem.upper_bound < before
    assert lowered > 0


@pytest.mark.parametrize("tolerance", [0.0, 0.001])
@pytest.mark.parametrize("kind", ["almost strong", "almost inverse"])
def test_a_fixed_count_loses_no_better_selection(kind, tolerance):
    closed = 0
    for case, problem in open_problems(cases(BINARY, (kind,), 1), tolerance):
        cardinality = Cardinality(problem)
        cardinality.guess_fee(new_meter())
        if surrogate := cardinality.fixed_count():
            tighten_by(surrogate, problem, Effort(), new_meter())
            closed += case.check(problem)
    assert closed >= 5


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("length", [2, 64, 4096])
@pytest.mark.parametrize("cells_per_length", [1, 64])
@pytest.mark.parametrize("steep_fall", [0.001, 20])
def test_tabulated_blocks_keep_the_optimum(variant, length, cells_per_length, steep_fall):
    tuning = replace(
        TUNING,
        table_length_share=1,
        cells_per_length=cells_per_length,
        cells_per_length_of_few=cells_per_length,
        fewest_block_stages=1,
        widest_window_in_moves=10**6,
        steep_fall=steep_fall,
    )
    lowered = 0
    for case, problem in open_problems(cases(variant, ("discounted", "weak"), 6), tuning=tuning):
        before = problem.upper_bound
        Tabulation(problem).deepen(length, new_meter())
        case.check(problem)
        lowered += problem.upper_bound < before
    assert lowered > 0 or length * cells_per_length <= 128
