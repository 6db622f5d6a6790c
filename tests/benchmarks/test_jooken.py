"""What is published for Jooken's set can be checked against the authors' files."""

import json

import pytest

from benchmarks import check_jooken
from benchmarks.suite import jooken


@pytest.mark.parametrize(
    ("selected", "fault"),
    [
        ([1, 2], None),
        ([0, 2], "it earns 19, not 27"),
        ([0, 1], "it weighs 16, and the capacity is 15"),
        ([1, 2, 2], "an item is unknown, or is chosen twice"),
        ([1, 3], "an item is unknown, or is chosen twice"),
    ],
)
def test_a_selection_must_fit_and_earn_the_stated_optimum(selected, fault, tmp_path):
    (folder := tmp_path / "problemInstances" / "open").mkdir(parents=True)
    (folder / "test.in").write_text("3\n0 11 6\n1 19 10\n2 8 5\n15\n")
    (tmp_path / "record.json").write_text(json.dumps({"selected": selected}))
    run = {"status": "optimal", "objective": "27", "seconds": "0.012345", "file": "record.json"}
    runs = [
        run | {"instance": "open", "verdict": "undecided"},
        run | {"instance": "solved", "verdict": "optimal"},
        run | {"instance": "stopped", "verdict": "", "status": "time_limit"},
    ]
    jooken.write_optima(tmp_path / "optima.csv", runs, {"solved": 27})
    jooken.write_selections(tmp_path / "selections.csv", runs[:1], tmp_path)

    assert (tmp_path / "optima.csv").read_text().splitlines() == [
        "name,optimum,published_optimum,seconds,verdict",
        "open,27,,0.0123,undecided",
        "solved,27,27,0.0123,optimal",
        "stopped,,,0.0123,",
    ]
    assert check_jooken.faults(tmp_path, tmp_path) == {"open": fault}
