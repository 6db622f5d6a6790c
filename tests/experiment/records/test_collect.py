"""runs.csv, and the check of solvers against each other."""

import csv
import threading
from pathlib import Path

import pandas as pd
import pytest

from mpkpc.experiment.config.schema import validate_experiment
from mpkpc.experiment.config.worklist import Worklist
from mpkpc.experiment.records.collect import COLUMNS, collect, write_runs
from mpkpc.experiment.records.status import Invocation, summary
from mpkpc.experiment.records.survey import SolveState
from mpkpc.io.atomic import write_text
from mpkpc.model.errors import InputError, SolverError

HUGE = 2**60 + 1


@pytest.fixture
def experiment(tmp_path):
    sweep = {"name": "s", "over": "items", "values": [2], "correlations": ["weak"]}
    keys = {"name": "e", "results_dir": tmp_path, "seeds": 1, "sweeps": [sweep], "solvers": ["dp", "highs"]}
    return validate_experiment(keys)


def write(experiment, *claims):
    """A claim is (status, objective, bound), and optionally the instance's hash."""
    runs = [
        SolveState(
            solve,
            dict(zip(("status", "objective", "bound", "instance_sha256"), (*claim, "same"), strict=False)),
        )
        for solve, claim in zip(Worklist(experiment).solves, claims, strict=True)
    ]
    path = experiment.results_dir / "runs.csv"
    write_runs(runs, experiment.results_dir, path)
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize("status", ["time_limit", "within_tolerance", "feasible"])
@pytest.mark.parametrize("bound", [None, HUGE, HUGE + 2])
def test_an_unproven_run_may_fall_short_and_integers_stay_exact(experiment, status, bound):
    rows = write(experiment, ("optimal", HUGE, HUGE), (status, HUGE - 1, bound))
    assert [(row["objective"], row["bound"]) for row in rows] == [
        (str(HUGE), str(HUGE)),
        (str(HUGE - 1), str(bound or "")),
    ]


@pytest.mark.parametrize(
    ("claim", "fault"),
    [
        (("optimal", HUGE - 1, HUGE - 1), f"highs calls {HUGE - 1} optimal, but dp found {HUGE}"),
        (("time_limit", HUGE + 1, None), f"dp calls {HUGE} optimal, but highs found {HUGE + 1}"),
        (("time_limit", 0, HUGE - 1), f"highs gives the bound {HUGE - 1}, but dp found {HUGE}"),
        (("within_tolerance", HUGE - 2, HUGE - 1), f"highs gives the bound {HUGE - 1}, but dp found {HUGE}"),
        (("feasible", HUGE + 1, None), f"dp calls {HUGE} optimal, but highs found {HUGE + 1}"),
        (("optimal", HUGE, HUGE, "other"), "highs and dp solved different data"),
    ],
)
def test_a_contradiction_names_the_instance_and_writes_nothing(experiment, claim, fault):
    with pytest.raises(SolverError, match=rf"weak-T100-n2-w100-c25-seed1 \(binary\): {fault}"):
        write(experiment, ("optimal", HUGE, HUGE), claim)
    assert list(experiment.results_dir.iterdir()) == []


def test_a_whole_experiments_runs_need_every_record(experiment):
    with pytest.raises(InputError, match=r"(?s)dp-60s.* is missing.*highs-60s.* is missing"):
        collect(experiment, experiment.results_dir / "runs.csv")


def test_both_files_include_the_profit_of_required_items_and_keep_a_name_as_text(experiment, tmp_path):
    (tmp_path / "rules.csv").write_text("period,weight,profit,capacity,must\n1,1,100,5,yes\n1,2,7,5,no\n")
    table = {"file": str(tmp_path / "rules.csv"), "name": "=A1", "options": {"required_column": "must"}}
    experiment = validate_experiment(experiment.model_dump() | {"sweeps": [], "instances": [table]})
    late = {
        "status": "time_limit",
        "objective": 7,
        "bound": 9,
        "objective_at_limit": 0,
        "instance_sha256": "",
    }
    first, second = Worklist(experiment).solves
    runs = [
        SolveState(first, late | {"trace": [[0.5, 0, None], [61.0, 7, 9]]}),
        SolveState(second, {"status": "pending"}),
    ]
    write_runs(runs, tmp_path, tmp_path / "runs.csv")
    rows = csv.DictReader((tmp_path / "runs.csv").read_text().splitlines())
    assert [(row["instance"], row["objective"], row["bound"], row["objective_at_limit"]) for row in rows] == [
        ("'=A1", "107", "109", "100"),
        ("'=A1", "", "", ""),
    ]
    assert (tmp_path / "traces.csv").read_text().splitlines() == [
        "solver,instance,variant,trial,seconds,objective,bound",
        "dp,'=A1,binary,1,0.5,100,",
        "dp,'=A1,binary,1,61.0,107,109",
    ]


def test_new_columns_follow_those_of_the_first_release():
    assert COLUMNS[27:33] == ("peak_memory_mb", "repeats", "tolerance", "trial", "solver_seed", "verdict")


def test_the_summary_counts_no_unproven_run_as_done(experiment):
    worklist = Worklist(experiment)
    row = {"objective": 1, "bound": 2, "instance_sha256": "same"}
    runs = [
        SolveState(solve, row | {"status": status})
        for solve, status in zip(worklist.solves, ("within_tolerance", "feasible"), strict=True)
    ]
    heading, dp, highs = summary(worklist, runs, Invocation([], [])).splitlines()[2:]
    assert heading == "solver  done  timed out  memory limit  failed  pending  within tolerance  feasible"
    assert ("".join(dp.split()), "".join(highs.split())) == ("dp0000010", "highs0000001")


def test_statistics_get_their_own_columns_and_text_stays_text(experiment, tmp_path):
    texts = ["007", "NA", "n/a", "", "1e5", "TRUE", "3-Mar", "2030-01-01", "#N/A", "=A1", "-x", "@a", "'q"]
    plain = ["dual", "2-opt", "v1.2", 'a,"b"', "e"]
    statistics = {f"stat_{index:02}": text for index, text in enumerate(texts + plain)}
    claim = {"status": "optimal", "objective": 1, "bound": 1, "instance_sha256": "same"}
    first, second = Worklist(experiment).solves
    runs = [SolveState(first, claim | statistics), SolveState(second, claim | {"stat_status": -HUGE})]
    write_runs(runs, tmp_path, tmp_path / "runs.csv")
    table = pd.read_csv(tmp_path / "runs.csv", dtype={"stat_status": "Int64"})
    assert list(table.loc[0, list(statistics)]) == [f"'{text}" for text in texts] + plain
    assert list(table.loc[1, ["status", "stat_status"]]) == ["optimal", -HUGE]


def test_a_record_that_appears_late_is_waited_for(experiment, tmp_path):
    content = (Path(__file__).with_name("frozen") / "record-format-2.json").read_text()
    early, late = Worklist(experiment).by_record
    write_text(early, content)
    with pytest.raises(InputError, match="is missing"):
        collect(experiment, tmp_path / "runs.csv", latency=0.1)
    threading.Timer(0.5, write_text, (late, content)).start()
    collect(experiment, tmp_path / "runs.csv", latency=60)
    assert len(pd.read_csv(tmp_path / "runs.csv")) == 2
