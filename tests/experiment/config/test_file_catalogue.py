"""Where the instance in a user's file is stored, and how often the file is parsed."""

import json
from pathlib import Path

import pytest

from mpkpc import InputError, Instance, read_instance, write_instance
from mpkpc.experiment.config import file_catalogue
from mpkpc.experiment.config.schema import validate_experiment
from mpkpc.experiment.config.worklist import Worklist
from mpkpc.experiment.jobs.instances import make_instance
from mpkpc.model.instance import content_hash
from mpkpc.plans.read import reading

TABLE = "period,weight,profit,capacity\n1,4,5,5\n2,8,20,11\n"
INSTANCE = Instance([0, 1], [4, 8], [5, 20], [5, 6])
MISREAD = Instance([0, 1], [4, 8], [5, 20], [5, 11])
DIGEST = "61733d1bb577f2c0d542"  # what earlier releases called the table


@pytest.fixture(autouse=True)
def _table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("table.csv").write_text(TABLE)


@pytest.fixture
def parses(monkeypatch):
    calls, read = [], reading.read_with_notes
    monkeypatch.setattr(reading, "read_with_notes", lambda *given: calls.append(given) or read(*given))
    return calls


def plan(keep=False):
    entry = {"file": "table.csv", "options": {"cumulative": True}}
    solvers = [{"name": "dp", "max_total_items": 9}]
    (solve,) = Worklist(
        validate_experiment({"name": "a", "instances": [entry], "solvers": solvers}), keep
    ).solves
    return solve


def store_instance(instance_id, instance):
    write_instance(instance, f"results/instances/{instance_id}.parquet")


def store_record(instance_id, instance):
    path = Path(f"results/runs/highs-60s-0123456789/binary/{instance_id}.json")
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps({"instance_sha256": content_hash(instance)}))


def test_the_path_follows_the_numbers_and_not_how_they_are_saved():
    assert plan().source.id == "files/df46c374dc1f33209d59"
    Path("table.csv").write_text(TABLE.replace(",", ";"))
    assert plan().source.id == "files/df46c374dc1f33209d59"
    Path("table.csv").write_text(TABLE.replace("20", "21"))
    assert plan().source.id != "files/df46c374dc1f33209d59"


@pytest.mark.parametrize("store", [store_instance, store_record])
@pytest.mark.parametrize("earlier", [f"files-v1/{DIGEST}", f"files-v2/{DIGEST}", "files-v1/0123"])
def test_what_an_earlier_release_stored_is_used_only_if_it_is_this_instance(store, earlier):
    store(earlier, INSTANCE)
    assert plan().source.id == earlier
    Path("results").rename("elsewhere")
    store(earlier, MISREAD)
    assert plan().source.id.startswith("files/")


def test_a_stale_record_is_not_used_beside_an_instance_that_was_made_again():
    store_instance(f"files-v1/{DIGEST}", INSTANCE)
    store_record(f"files-v1/{DIGEST}", MISREAD)
    assert plan().source.id.startswith("files/")


def test_of_two_earlier_copies_a_file_keeps_its_own_even_if_that_is_damaged():
    store_instance("files-v1/0123", INSTANCE)
    store_record(f"files-v1/{DIGEST}", INSTANCE)
    Path(f"results/instances/files-v1/{DIGEST}.parquet").write_text("damaged")
    assert plan().source.id == f"files-v1/{DIGEST}"


def test_a_file_is_parsed_once_until_it_or_the_reader_changes(parses, monkeypatch):
    first = plan(keep=True)
    assert (plan(), plan(keep=True), len(parses)) == (first, first, 1)
    assert read_instance(first.instance) == INSTANCE

    monkeypatch.setattr(file_catalogue, "_reader_version", lambda: "another")
    assert (plan(keep=True), len(parses)) == (first, 2)
    Path("table.csv").write_text(TABLE + "2,1,1,11\n")
    assert (plan(keep=True).source.size.items, len(parses)) == (3, 3)


def test_damaged_facts_are_found_again():
    first = plan(keep=True)
    (facts,) = Path("results").rglob("*.json")
    for damage in ("", "[1]", "null"):
        facts.write_text(damage)
        assert plan() == first


def test_a_dry_run_writes_nothing():
    plan()
    assert not Path("results").exists()


def test_a_job_does_not_store_an_edited_file_under_the_planned_path():
    solve = plan()
    Path("table.csv").write_text(TABLE.replace("20", "21"))
    with pytest.raises(InputError, match="has changed since the run started"):
        make_instance(solve.source.origin(), solve.instance)


def test_a_wrong_table_is_planned_and_fails_in_its_job():
    Path("table.csv").write_text(TABLE.replace("20", "twenty"))
    solve = plan(keep=True)
    with pytest.raises(InputError, match="twenty"):
        make_instance(solve.source.origin(), solve.instance)
