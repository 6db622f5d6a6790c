"""Users' files in an experiment: their ids, their rules, and files of several instances."""

from pathlib import Path

import pytest

from mpkpc import InputError
from mpkpc.experiment.config.schema import Experiment, validate_experiment
from mpkpc.experiment.config.worklist import Worklist

RULES = Path(__file__).parents[2] / "plans" / "tables" / "rules.csv"
OPTIONS = {"required_column": "mandatory", "group_column": "site"}


def experiment(file, **entry):
    return validate_experiment(
        {"name": "own", "solvers": ["dp"], "instances": [{"file": str(file), **entry}]}
    )


def test_groups_are_solved_as_multiple_choice_also_from_a_saved_config():
    first = experiment(RULES, options=OPTIONS)
    assert Experiment.model_validate_json(first.model_dump_json()) == first
    (solve,) = Worklist(first).solves
    assert (solve.variant, solve.source.profit_offset) == ("multiple-choice", -5)


def test_rules_do_not_go_with_multiple_choice():
    with pytest.raises(InputError, match="does not go with"):
        experiment(RULES, options=OPTIONS, variants=["multiple-choice"])


def test_every_instance_of_a_pisinger_file_is_taken(tmp_path):
    path = tmp_path / "knap.csv"
    path.write_text("".join(f"a{c}\nn 1\nc {c}\nz 2\ntime 0.00\n1,2,3,1\n-----\n\n" for c in (5, 7)))
    sources = Worklist(experiment(path, options={"format": "pisinger"})).sources.values()
    assert [(source.name, source.size.capacity) for source in sources] == [("knap-1", 5), ("knap-2", 7)]
    assert len(experiment(path, options={"format": "pisinger", "instance": 2}).instances) == 1


def source_of(file, **options):
    (source,) = Worklist(experiment(file, options=options)).sources.values()
    return source


def test_a_change_to_the_table_of_capacities_is_noticed(tmp_path):
    budgets, found = tmp_path / "budgets.csv", []
    for capacity in (70, 71, 70):
        budgets.write_text(f"period,capacity\n2027,45\n2028,{capacity}\n")
        source = source_of(RULES.with_name("two-sheets.xlsx"), capacity_table=str(budgets))
        assert source.size.capacity == 45 + capacity
        found.append(source.id)
    assert found[0] == found[2] != found[1]
