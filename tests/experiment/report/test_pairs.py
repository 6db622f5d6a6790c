"""Paired tests agree with worked examples, and time-outs and trials enter as the manual says."""

import pytest

from mpkpc.experiment.report.estimates import holm
from tests.experiment.report.made_up import one_row, rows, solved, stopped, values

# Darwin's corn, from the manual of scipy.stats.wilcoxon, which gives the statistic 24 and p = 0.041259765625.
CORN = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75]


def pairs(tmp_path, **runs):
    return {row["measure"]: row for row in rows(one_row(tmp_path, **runs), "pairs")}


def test_the_test_agrees_with_scipys_worked_example_in_time_and_in_profit(tmp_path):
    crossed = [stopped(1000 + min(lead, 0), status="feasible", seconds=1) for lead in CORN]
    selfed = [stopped(1000 - max(lead, 0), status="feasible", seconds=1.01**lead) for lead in CORN]
    tests = pairs(tmp_path, crossed=crossed, selfed=selfed)
    for row in tests.values():
        assert values(row, "instances wins ties losses statistic") == ["15", "13", "0", "2", "24.0"]
        assert float(row["p"]) == pytest.approx(0.041259765625)
        assert float(row["p_holm"]) == pytest.approx(2 * 0.041259765625)
        assert row["verdict"] == "no clear difference"
    # The textbooks' t interval for the same data: 20.933, from 0.031 to 41.835.
    effect = [float(value) for value in values(tests["profit"], "effect effect_low effect_high")]
    assert effect == pytest.approx([0.020933, 0.000031, 0.041835], abs=1e-6)
    assert float(tests["time"]["effect"]) == pytest.approx(1.01**20.9333, rel=1e-5)


def test_holms_correction_steps_down_and_keeps_the_order():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.7, 0.6]) == [1, 1]


@pytest.mark.parametrize(
    ("count", "verdict"), [(1, "too few to tell"), (5, "too few to tell"), (6, "slower")]
)
def test_a_clean_sweep_needs_six_instances(tmp_path, count, verdict):
    tests = pairs(tmp_path, slow=[solved(5, 2 + seed) for seed in range(count)], fast=[solved(5)] * count)
    assert (tests["time"]["verdict"], tests["profit"]["verdict"]) == (verdict, "always tied")


def test_a_time_out_cannot_win_under_a_shorter_limit(tmp_path):
    brief, patient = [stopped(), stopped(), stopped()], [solved(5, 0.5), solved(5, 8), stopped()]
    time = pairs(tmp_path, limits={"brief": 1}, brief=brief, patient=patient)["time"]
    assert values(time, "wins ties losses") == ["0", "2", "1"]


def test_trials_enter_as_one_mean(tmp_path):
    trials = [stopped(profit, status="feasible", seconds=profit) for profit in (1, 2, 6)]
    for row in pairs(tmp_path, random=[trials], plain=[stopped(3, status="feasible", seconds=3)]).values():
        assert values(row, "instances ties") == ["1", "1"]


def test_late_work_earns_nothing(tmp_path):
    late = stopped(100, seconds=11, objective_at_limit=50, overrun_seconds=1, trace=[(1, 50), (11, 100)])
    prompt = stopped(80, seconds=10.1, objective_at_limit=80, overrun_seconds=0)
    results = one_row(tmp_path, late=[late], prompt=[prompt])
    assert values(rows(results, "pairs")[1], "measure losses effect") == ["profit", "1", "-0.3"]
    keys = "mean_gap_to_best overran max_overrun_seconds"
    assert [values(row, keys) for row in rows(results, "quality")] == [["0.5", "1", "1.0"], ["0.2", "0", ""]]
    assert values(rows(results, "row")[0], "late_objective_at_limit late_gap_to_best") == ["50.0", "0.5"]


def test_the_shortfall_alone_is_that_of_the_final_profit(tmp_path):
    results = one_row(tmp_path, late=[stopped(90, seconds=11)], exact=[solved(100)])
    assert values(rows(results, "gaps")[0], "max_gap_to_best max_shortfall") == ["1.0", "0.1"]


def test_a_late_answer_in_an_earlier_releases_runs_earns_nothing_either(tmp_path):
    results = one_row(tmp_path, late=[stopped(100, seconds=11)], prompt=[stopped(80, seconds=10.1)])
    keys = "mean_gap_to_best overran"
    assert [values(row, keys) for row in rows(results, "quality")] == [["1.0", "1"], ["0.2", "0"]]
