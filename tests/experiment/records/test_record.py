"""Records open in every later release, and a damaged one never passes for a result."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from mpkpc import InputError
from mpkpc.experiment.records.record import read_record, write_record

FROZEN = Path(__file__).parent / "frozen" / "record-format-1.json"


def test_the_first_format_still_opens():
    record = read_record(FROZEN)
    assert (record.selected, record.repeats, record.tolerance) == ([1, 2], 1, 0)
    assert (
        record.row().items() >= {"objective": 24, "options": '{"model": "cumulative"}', "threads": 1}.items()
    )


def test_the_second_format_still_opens():
    row = read_record(FROZEN.with_name("record-format-2.json")).row()
    assert (row["status"], row["repeats"], row["tolerance"]) == ("optimal", 15, 0.001)


def test_integers_past_a_doubles_precision_survive(tmp_path):
    record = replace(read_record(FROZEN), objective=2**62 - 1, bound=2**62 - 1)
    write_record(record, tmp_path / "record.json")
    assert read_record(tmp_path / "record.json") == record


def edited(**changes):
    return json.dumps({**json.loads(FROZEN.read_text()), **changes}).encode()


@pytest.mark.parametrize(
    "content",
    [
        b"",
        FROZEN.read_bytes()[:-5],
        b"\0\xff" * 50,
        b"[]",
        b'{"format_version": 1}',
        edited(objective=24.0),
        edited(status="failed"),
        edited(bound=25),
        edited(selected=None),
        edited(format_version="1"),
        edited(format_version=2),  # which must state its repeats
    ],
    ids=range(11),
)
def test_a_damaged_record_is_named_with_the_way_to_redo_it(tmp_path, content):
    (tmp_path / "the record.json").write_bytes(content)
    with pytest.raises(InputError, match=r"the record\.json is truncated or damaged.*Delete it and run"):
        read_record(tmp_path / "the record.json")


def test_a_newer_format_asks_for_an_upgrade_and_not_for_deletion(tmp_path):
    (tmp_path / "record.json").write_bytes(edited(format_version=5))
    with pytest.raises(InputError, match=r"version 5: upgrade mpkpc$"):
        read_record(tmp_path / "record.json")


def test_the_third_format_still_opens():
    row = read_record(FROZEN.with_name("record-format-3.json")).row()
    assert (row["status"], row["trial"], row["solver_seed"], row["stat_best_round"]) == (
        "feasible",
        2,
        765094809,
        1,
    )


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize(
    ("status", "seconds", "recorded"),
    [
        ("optimal", 1, "optimal"),
        ("optimal", 1.8, "time_limit"),
        ("within_tolerance", 1.001, "time_limit"),
        ("feasible", 1.8, "time_limit"),
        ("memory_limit", 1.8, "memory_limit"),
    ],
)
def test_an_answer_after_the_limit_is_the_time_limit_in_every_format(
    tmp_path, version, status, seconds, recorded
):
    stored = json.loads(FROZEN.with_name(f"record-format-{version}.json").read_text())
    changes = {"status": status, "seconds": seconds, "time_limit": 1, "bound": stored["objective"]}
    (tmp_path / "record.json").write_text(json.dumps(stored | changes))
    record = read_record(tmp_path / "record.json")
    assert (record.status, record.selected, record.bound) == (
        recorded,
        stored["selected"],
        stored["objective"],
    )


@pytest.mark.parametrize(
    ("version", "timing"), [(1, "first solve"), (2, "median of up to 51 warm solves"), (3, "first solve")]
)
def test_an_old_record_keeps_every_key_and_implies_the_new_ones(version, timing):
    path = FROZEN.with_name(f"record-format-{version}.json")
    stored, record = json.loads(path.read_text()), read_record(path)
    assert {"format_version": version, **vars(record)}.items() >= stored.items()
    assert (record.timing, record.objective_at_limit, record.overrun_seconds) == (
        timing,
        stored["objective"],
        0,
    )
    assert record.trace == [[stored["seconds"], stored["objective"], stored["bound"]]]


@pytest.mark.parametrize(("seconds", "at_limit", "overrun"), [(1.069, 24, 0), (1.071, None, 0.071)])
def test_an_old_answer_counts_only_within_the_allowance(tmp_path, seconds, at_limit, overrun):
    (tmp_path / "record.json").write_bytes(edited(seconds=seconds, time_limit=1))
    record = read_record(tmp_path / "record.json")
    assert (record.objective_at_limit, record.overrun_seconds) == (at_limit, overrun)


def test_the_fourth_format_still_opens():
    record = read_record(FROZEN.with_name("record-format-4.json"))
    assert (record.timing, record.objective, record.objective_at_limit) == ("first solve", 24, 20)
    assert [point[1] for point in record.trace] == [5, 20, 24]
    assert record.overrun_seconds == pytest.approx(0.3, abs=0.1)


@pytest.mark.parametrize("trace", [None, [[0.1, 5]], [[0.1, 5.5, None]], [["0.1", 5, 6]], [5]])
def test_a_damaged_trace_is_noticed(tmp_path, trace):
    stored = json.loads(FROZEN.with_name("record-format-4.json").read_text())
    (tmp_path / "record.json").write_text(json.dumps(stored | {"trace": trace}))
    with pytest.raises(InputError, match="damaged"):
        read_record(tmp_path / "record.json")
