"""Each target of a benchmark is missed when it should be."""

import pytest

from benchmarks.__main__ import main
from benchmarks.budgets import COSTS, PROFITS, draw
from benchmarks.cells import CellTimes, baseline_targets
from benchmarks.releases import Solved
from benchmarks.reporting import at_most
from benchmarks.suite import budgets, reading
from benchmarks.suite.budgets import Trial

PROVEN, CLOSE = Solved("optimal", 100_000, 100_000), Solved("time_limit", 100_000, 100_050)


def missed(targets):
    return [target.name for target in targets if not target.is_met]


@pytest.mark.parametrize(("seconds", "status", "verdict"), [(1, 0, "yes"), (3, 1, "NO")])
def test_a_miss_gives_exit_status_1(seconds, status, verdict, monkeypatch, capsys):
    monkeypatch.setattr(reading, "run", lambda arguments: [at_most("Seconds", seconds, 2)])
    assert main(["reading"]) == status
    assert f"| Seconds | {seconds} | at most 2 | {verdict} |" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("trial", "count", "expected"),
    [
        (Trial("", CLOSE, cp_sat_profit=100_010, baseline=CLOSE), 3, []),
        (Trial("", CLOSE), 4, ["Share proven"]),
        (Trial("", CLOSE._replace(bound=100_200)), 1, ["Largest gap"]),
        (Trial("", Solved("failed with OverflowError()")), 1, ["Largest gap"]),
        (Trial("", CLOSE, cp_sat_profit=100_011), 1, ["CP-SAT's largest lead"]),
        (Trial("", PROVEN, "undecided"), 4, ["Share of the proven that `verify` decides"]),
        (Trial("", PROVEN, "not_optimal"), 1, ["Contradicted"]),
        (Trial("", CLOSE._replace(bound=100_001), cp_sat_profit=100_002), 1, ["Contradicted"]),
        (Trial("", PROVEN, "optimal", baseline=CLOSE._replace(objective=100_001)), 1, ["Contradicted"]),
        (Trial("", CLOSE, baseline=PROVEN), 1, ["Proven by the baseline alone"]),
    ],
)
def test_the_targets_of_budgets(trial, count, expected):
    trials = [trial] * count + [Trial("", PROVEN, "optimal")] * (100 - count)
    assert missed(budgets.targets(trials, has_baseline=True)) == expected


@pytest.mark.parametrize(
    ("speed_ups", "expected"), [((1, 1.6), []), ((1.2, 1.2), ["geometric mean"]), ((0.99, 2), ["least"])]
)
def test_a_speed_up_is_needed_on_average_and_no_cell_may_be_slower(speed_ups, expected):
    cells = [CellTimes([], [], [0.1, speed_up, 10]) for speed_up in speed_ups]
    names = [f"Baseline / `pruned`, {kind} of all cells" for kind in expected]
    assert missed(baseline_targets(cells, speed_up=1.25)) == names


def test_budgets_depend_on_their_seed_alone_and_are_of_every_kind():
    cases = [draw(seed) for seed in range(60)]
    assert draw(7) == cases[7]
    assert {case.name.split(", ")[-2] for case in cases} == set(COSTS)
    assert {case.name.split(", ")[-1] for case in cases} == set(PROFITS)
    assert {case.variant for case in cases} == {"binary", "multiple-choice"}
