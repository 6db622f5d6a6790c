"""The match with the paper's mean optima can succeed, fail, and decline to say."""

from math import sqrt

import pytest

import mpkpc
from mpkpc.experiment.report import paper
from mpkpc.experiment.report.replication import Match, compare_optima, summarise
from mpkpc.model.generators import from_recipe
from mpkpc.model.recipe import Recipe
from tests.experiment.report.made_up import PAPER, make_results, solved, stopped


def real_verdicts(tmp_path, generator):
    def outcome(cell, seed, solver):
        return solved(
            mpkpc.solve(
                from_recipe(Recipe(generator=generator, seed=seed, **cell.parameters)),
                cell.variant,
                solver.name,
            ).objective
        )

    sweeps = [
        {"name": variant, "variant": variant, "grid": {"items": [100, 200, 400]}}
        for variant in ("binary", "multiple-choice")
    ]
    config = {"sweeps": sweeps, "seeds": 10, "generator": generator, "solvers": ["dp"]}
    rows = compare_optima(make_results(tmp_path, config, outcome))[generator]
    return [row.verdict for row in rows if row.table in (1, 3)]


@pytest.mark.slow
def test_real_as_tabulated_instances_match_the_paper(tmp_path):
    assert real_verdicts(tmp_path, "as-tabulated") == [Match.MATCH] * 12


@pytest.mark.slow
def test_real_as_stated_instances_do_not(tmp_path):
    """Every row of table 3 fails: its profits reach 100 and 40, where the paper's stop at 99 and 39."""
    assert real_verdicts(tmp_path, "as-stated")[6:] == [Match.MISMATCH] * 6


def saturated_row(tmp_path, runs):
    """The paper's mean is 9900.0 here."""
    sweep = {"name": "any", "variant": "multiple-choice", "over": "items", "values": [1600]}
    config = {"sweeps": [{**sweep, "correlations": ["uncorrelated"]}], "seeds": len(runs), "solvers": ["dp"]}
    (row,) = compare_optima(make_results(tmp_path, config, lambda cell, seed, solver: runs[seed - 1]))[
        "as-tabulated"
    ]
    return row


def test_the_tolerance_widens_by_students_t(tmp_path):
    row = saturated_row(tmp_path, [solved(9910), solved(9920), solved(9930)])
    assert row.tolerance * 9900 == pytest.approx(4.3027 * 10 * sqrt(1 / 10 + 1 / 3), rel=1e-4)
    assert row.verdict == Match.MATCH
    assert "weak evidence" in summarise("as-tabulated", [row])
    assert "1 of the paper's 40 rows" in summarise("as-tabulated", [row])


@pytest.mark.parametrize(("shift", "verdict"), [(140, Match.MATCH), (200, Match.MISMATCH)])
def test_a_row_is_judged_among_all_the_cells(tmp_path, shift, verdict):
    """A shift of 140 is 21 standard errors. Its p of 0.002 is to be expected in one of 36 tests."""

    def outcome(cell, seed, solver):
        published = round(paper.figures(paper.sweeps(cell.generator)[0], cell).optimum)
        return solved(published + 10 * (seed - 2) + shift * (published == 52799))

    results = make_results(tmp_path, PAPER | {"seeds": 3, "solvers": ["dp"]}, outcome)
    first, shifted, *rest = compare_optima(results)["as-tabulated"]
    assert shifted.p < 0.0027
    assert shifted.p_holm == pytest.approx(36 * shifted.p)
    assert (shifted.verdict, {row.verdict for row in (first, *rest)}) == (verdict, {Match.MATCH})


@pytest.mark.parametrize(
    ("runs", "verdict"),
    [
        ([solved(9900)] * 3, Match.MATCH),
        ([solved(9901)] * 3, Match.MISMATCH),  # just past 0.01%
        ([solved(9899)] * 3, Match.MISMATCH),
        ([solved(9900)] * 2, Match.TOO_FEW),
        ([solved(9900)] * 3 + [stopped(9900)], Match.CENSORED),
    ],
)
def test_verdicts_at_the_edges(tmp_path, runs, verdict):
    assert saturated_row(tmp_path, runs).verdict == verdict
