"""The config key `verify`."""

import json
import re
import shutil

import pytest

from tests.workflow.conftest import ONE_BATCH, SCRIPTED

pytestmark = pytest.mark.slow


def verdicts(project):
    return {path: path.read_bytes() for path in project.results.glob("_verdicts/*/*.json")}


def test_existing_records_are_verified_once_without_solving(finished):
    assert [row["verdict"] for row in finished.rows()] == [""] * 3
    finished.configure(verify=True)
    shutil.rmtree(finished.results / "instances")
    finished.run()
    assert [row["verdict"] for row in finished.rows()] == ["optimal"] * 3
    assert finished.take_calls() == []

    stored = verdicts(finished)
    finished.configure(verify=True, values=[1], solvers=[SCRIPTED | {"trials": 2}])
    finished.run()
    assert [row["verdict"] for row in finished.rows()] == ["optimal"] * 2
    assert verdicts(finished) == stored and len(stored) == 3

    for path in stored:
        path.write_text("{")
    finished.run()
    assert sum(content != b"{" for content in verdicts(finished).values()) == 1


def test_a_refuted_record_fails_the_aggregation_until_it_is_replaced(project):
    """No other solver contradicts it, and it comes from a batch."""
    project.configure(verify=True, values=[2], batch_seconds=ONE_BATCH)
    (project.folder / "lie-2").touch()
    printed = project.run(succeeds=False)
    fault = (
        r"verify refutes scripted on \S+-T2-\S+ \(binary\): it calls 0 optimal, but a selection earns [1-9]"
    )
    assert re.search(fault, printed) and re.search(fault, project.status())
    assert not (project.results / "tiny/runs.csv").exists()
    assert json.loads(*verdicts(project).values())["better_selected"]

    (project.folder / "lie-2").unlink()
    next(iter(project.records())).unlink()
    project.run()
    assert [row["verdict"] for row in project.rows()] == ["optimal"]


def test_an_undecided_proof_is_tried_again_with_more_time(project):
    sweep = {"name": "tight", "over": "periods", "values": [10], "items": 20, "correlations": ["weak"]}
    for seconds, verdict in ((1e-9, "undecided"), (60, "optimal")):
        project.configure(sweeps=[sweep], solvers=["highs"], verify=True, verify_time_limit=seconds)
        project.run()
        assert [row["verdict"] for row in project.rows()] == [verdict]
