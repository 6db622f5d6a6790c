"""Each claim is confirmed by the paper's own figures, contradicted by its opposite, and open otherwise."""

import pytest

from mpkpc.experiment.report.findings import ABOUT_CPLEX, Verdict, judge_findings, summarise
from tests.experiment.report.made_up import PAPER, like_the_paper, make_results, solved, stopped


def judged(tmp_path, outcome=like_the_paper, **config):
    return {claim.number: claim for claim in judge_findings(make_results(tmp_path, PAPER | config, outcome))}


def having(claims, verdict):
    return {number for number, claim in claims.items() if claim.verdict == verdict}


def test_the_papers_own_figures_confirm_every_claim(tmp_path):
    claims = judged(tmp_path)
    assert having(claims, Verdict.CONFIRMED) == {"1a", "1b", "2", "3a", "3b", "4", "5a", "5b", "5c"}
    assert "The paper's exponent: 2.06 to 2.15." in claims["5b"].evidence


def scaled(column, solver_name, factor):
    def outcome(cell, seed, solver):
        run = like_the_paper(cell, seed, solver)
        if solver_name in (None, solver.name):
            run[column] = type(run[column])(run[column] * factor(cell))
        return run

    return outcome


def never_failing(cell, seed, solver):
    run = like_the_paper(cell, seed, solver)
    return run if run["status"] == "optimal" else solved(run["objective"] + 5, 900)


@pytest.mark.parametrize(
    ("number", "outcome"),
    [
        ("1a", scaled("seconds", "highs", lambda cell: 0.001 if cell.parameters["items"] == 400 else 1)),
        ("1b", never_failing),
        ("2", scaled("objective", None, lambda cell: cell.parameters["periods"] ** 0.3)),
        (
            "3a",
            scaled(
                "objective", None, lambda cell: cell.parameters["items"] if cell.variant == "binary" else 1
            ),
        ),
        ("3b", scaled("objective", None, lambda cell: cell.parameters["items"] ** 0.2)),
        ("4", scaled("objective", None, lambda cell: 3 if cell.parameters["correlation"] == "weak" else 1)),
        ("5a", scaled("seconds", "dp", lambda cell: 100 / cell.parameters["items"])),
        ("5b", scaled("seconds", "dp", lambda cell: cell.parameters["periods"] ** -1.5)),
        ("5c", scaled("seconds", "dp", lambda cell: 2 if cell.parameters["correlation"] == "weak" else 1)),
    ],
)
def test_each_claim_alone_can_be_contradicted(tmp_path, number, outcome):
    assert having(judged(tmp_path, outcome), Verdict.CONTRADICTED) == {number}


def test_a_fixed_cost_of_each_solve_does_not_contradict_proportional_time(tmp_path):
    def outcome(cell, seed, solver):
        return solved(1, (150 + cell.parameters["items"]) / 1e5)

    claim = judged(tmp_path, outcome, solvers=["dp"])["5a"]
    assert claim.verdict == Verdict.INCONCLUSIVE
    assert claim.evidence.startswith("Off only with the small sizes in 4 of 4 series. Exponent: 0.70")


def test_the_verdict_on_cplex_says_that_another_solver_cannot_refute_it(tmp_path):
    claims = judged(tmp_path, never_failing)
    assert ABOUT_CPLEX in claims["1b"].evidence
    assert summarise([*claims.values()]).endswith(f"1 contradicted (1b). {ABOUT_CPLEX}")


def test_a_shorter_time_limit_cannot_confirm_that_the_mip_solver_fails(tmp_path):
    claims = judged(tmp_path, time_limit=60)
    assert having(claims, Verdict.INCONCLUSIVE) == {"1b"}
    assert "censored, since the paper allowed 1800 s" in claims["1b"].evidence


def test_time_outs_of_the_dp_censor_what_rests_on_them(tmp_path):
    def outcome(cell, seed, solver):
        return stopped() if cell.parameters["periods"] == 1600 else like_the_paper(cell, seed, solver)

    claims = judged(tmp_path, outcome)
    assert having(claims, Verdict.INCONCLUSIVE) == {"1a", "2", "4", "5b", "5c"}
    assert claims["5b"].evidence.startswith("Censored by a limit in 4 of 4 series.")


def test_one_seed_is_too_few_for_any_estimate(tmp_path):
    claims = judged(tmp_path, seeds=1)
    assert having(claims, Verdict.INCONCLUSIVE) == {"2", "3a", "3b", "4", "5a", "5b", "5c"}
    assert claims["2"].evidence.startswith("Too few runs in 4 of 4 series.")


def test_one_instance_decides_only_a_clear_lead(tmp_path):
    claims = judged(
        tmp_path, lambda cell, seed, solver: solved(1, 1.5 if solver.name == "dp" else 1), seeds=1
    )
    assert claims["1a"].verdict == Verdict.INCONCLUSIVE


def test_rows_and_solvers_that_were_not_run_confirm_nothing(tmp_path):
    claims = judged(tmp_path, sweeps=["table1"], solvers=["pruned"])
    assert having(claims, Verdict.CONFIRMED) == {"3a"}
    assert not having(claims, Verdict.CONTRADICTED)
