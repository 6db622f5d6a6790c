"""Configs are validated at load, and inherit nothing by accident."""

import json

import pytest

from mpkpc import InputError
from mpkpc.experiment.config.instance_files import InstanceFile
from mpkpc.experiment.config.loading import check_config_files, load_experiment, read_experiment
from mpkpc.experiment.config.schema import Experiment, validate_experiment
from mpkpc.experiment.config.shipped import PIPELINE, find_config, shipped_configs
from mpkpc.experiment.config.solver import Solver
from mpkpc.experiment.config.sweep import WrittenSweep

VALID = {"name": "mine", "sweeps": ["table1"], "solvers": ["dp"]}
SWEEP = {"name": "s", "over": "items", "values": [1]}


@pytest.mark.parametrize("name", shipped_configs())
def test_a_shipped_experiment_has_its_name_and_survives_json(name):
    experiment = load_experiment([find_config(name)], [])
    assert experiment.name == name
    assert Experiment.model_validate_json(experiment.model_dump_json()) == experiment


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sedes": 3}, "sedes: unknown key; did you mean seeds"),
        ({"solvers": [{"name": "dp", "timelimit": 3}]}, r"solvers\[0\].timelimit: unknown key.*time_limit"),
        ({"sweeps": [{**SWEEP, "colour": 1}]}, r"sweeps\[0\].colour: unknown key"),
        ({"solvers": ["cplex"]}, "unknown solver 'cplex'"),
        ({"solvers": ["dp", "dp"]}, "'dp' is listed 2 times"),
        ({"solvers": []}, "solvers"),
        ({"sweeps": []}, "nothing to solve"),
        ({"sweeps": ["table5"]}, "table5"),
        ({"sweeps": [{**SWEEP, "items": 5}]}, "items is swept"),
        ({"sweeps": [{**SWEEP, "values": [-1]}]}, "items must be an integer from 0"),
        ({"sweeps": [{**SWEEP, "values": [1.5]}]}, "1.5"),
        ({"instances": ["nowhere/*.csv"]}, "no file matches"),
        *(
            ({"solvers": [{"name": "dp", "tolerance": wrong}]}, r"solvers\[0\].tolerance")
            for wrong in (-1e-9, 1, "100%", "much%", "nan%", "1e9999999%", True)
        ),
        ({"seeds": 0}, "seeds"),
        ({"seeds": True}, "expected a number"),
        ({"time_limit": float("inf")}, "time_limit"),
        ({"name": "../up"}, "name"),
        *(
            ({"name": name}, "another use")
            for name in ("reference", "Reference", "instances", "runs", "logs")
        ),
        ({"results_dir": "results/reference/more"}, "published run"),
        ({"results_dir": "a{b}"}, "braces"),
    ],
)
def test_a_mistake_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        validate_experiment(VALID | keys)


def test_solvers_and_sweeps_take_the_experiments_defaults_unless_they_have_their_own():
    solvers = ["dp", {"name": "slow", "solver": "highs", "seeds": 1, "time_limit": 9}]
    sweeps = ["table1", {**SWEEP, "generator": "as-tabulated"}]
    keys = {"seeds": 4, "time_limit": 2, "generator": "as-stated", "solvers": solvers, "sweeps": sweeps}
    experiment = validate_experiment(VALID | keys)
    assert [(solver.seeds, solver.time_limit) for solver in experiment.solvers] == [(4, 2), (1, 9)]
    assert [sweep.generator for sweep in experiment.sweeps] == ["as-stated", "as-tabulated"]


@pytest.mark.parametrize("written", [1e-6, "1e-6", "0.0001%", "1e-4 %"])
def test_a_tolerance_is_a_number_or_a_percentage(written):
    (solver,) = validate_experiment(VALID | {"solvers": [{"name": "pruned", "tolerance": written}]}).solvers
    assert solver.tolerance == 1e-6


def test_capacity_follows_the_weight_range_unless_it_is_fixed():
    sweep = {**SWEEP, "over": "weight_range", "values": [100, 4000], "correlations": ["weak"]}
    experiment = validate_experiment(VALID | {"sweeps": [sweep, {**sweep, "name": "fixed", "capacity": 7}]})
    capacities = [[cell.parameters["capacity"] for cell in sweep.cells()] for sweep in experiment.sweeps]
    assert capacities == [[25, 1000], [7, 7]]


@pytest.mark.parametrize(
    ("pattern", "names"),
    [("a/*.csv", ["x", "y"]), ("*/x.csv", ["a", "b"]), ("*/*.csv", ["a/x.csv", "a/y.csv", "b/x.csv"])],
)
def test_a_pattern_lists_every_file_that_matches_under_a_name_of_its_own(tmp_path, pattern, names):
    for name in ("a/y.csv", "a/x.csv", "a/z.txt", "b/x.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    experiment = validate_experiment(VALID | {"instances": [str(tmp_path / pattern)]})
    assert [entry.name for entry in experiment.instances] == names


@pytest.mark.slow
def test_only_a_config_that_does_not_say_what_to_solve_adjusts_the_default(tmp_path):
    adjusted = load_experiment([], ["seeds=5", "solvers=[{name: dp, time_limit: 2}]"])
    assert (adjusted.name, len(adjusted.sweeps)) == ("quick", 4)
    assert [(solver.seeds, solver.time_limit) for solver in adjusted.solvers] == [(5, 2)]

    (tmp_path / "mine.yaml").write_text("{name: mine, instances: [plan.csv], solvers: [dp]}")
    mine = load_experiment([tmp_path / "mine.yaml"], [])
    assert (mine.sweeps, mine.time_limit) == ([], 60)


@pytest.mark.parametrize("text", ["", "- a list", "name: [unclosed"])
def test_a_file_that_is_no_config_is_named(tmp_path, text):
    (tmp_path / "odd.yaml").write_text(text)
    with pytest.raises(InputError, match=r"odd\.yaml"):
        load_experiment([tmp_path / "odd.yaml"], [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seeds: 1\nname: a\n'seeds': 2", "'seeds' stands twice, in lines 1 and 3"),
        ("solvers: [{name: highs, options: {a: 1, a: 1}}]", "'a' stands twice, in line 1"),
        ('{"seeds": 1,\n"seeds": 2}', "'seeds' stands twice"),
    ],
)
def test_a_key_that_stands_twice_is_refused(tmp_path, text, message):
    file = tmp_path / "twice.yaml"
    file.write_text(text)
    with pytest.raises(InputError, match=rf"twice\.yaml: .*{message}"):
        load_experiment([file], [])
    file.write_text(text.replace('\n"', '\n\t"'))  # Snakemake reads JSON with tabs too
    with pytest.raises(InputError, match=rf"twice\.yaml: .*{message}"):
        check_config_files([file])


def test_a_key_may_replace_one_that_is_merged_in(tmp_path):
    (tmp_path / "a.yaml").write_text("solvers: [&first {name: dp, seeds: 2}, {<<: *first, name: pruned}]")
    assert [solver.seeds for solver in load_experiment([tmp_path / "a.yaml"], []).solvers] == [2, 2]


def test_files_that_a_rule_may_make_are_listed_before_they_exist():
    keys = {
        "sweeps": [{"name": "s", "generator": "family.py:draw", "depends_on": ["data/*.txt"]}],
        "instances": [
            {"file": "a.csv", "options": {"capacity_table": "budgets.csv"}},
            {"file": "b.xlsx", "options": {"capacity_table": "Sheet 1.2"}},
        ],
        "solvers": ["dp", {"name": "own", "solver": "package.module:solve", "depends_on": ["program"]}],
    }
    files = validate_experiment(VALID | keys).input_files()
    assert list(map(str, files)) == ["a.csv", "budgets.csv", "b.xlsx", "family.py", "program"]


def test_a_stored_experiment_of_the_first_format_opens_without_the_users_files(tmp_path):
    sweep = {"name": "gaps", "over": "items", "values": [5], "correlations": ["weak"], "variant": "binary"}
    defaults = {"generator": "as-stated", "periods": 7, "items": 100, "weight_range": 100, "capacity": None}
    stored = {
        "name": "old",
        "results_dir": "/gone/results/reference",
        "sweeps": [sweep | defaults],
        "instances": [{"file": "gone*.csv", "name": "gone", "options": {"format": "pisinger"}}],
        "solvers": [{"name": "mine", "solver": "gone.py:solve", "seeds": 1, "time_limit": 1.0}],
    }
    (tmp_path / "experiment.json").write_text(json.dumps(stored))
    experiment = read_experiment(tmp_path / "experiment.json")
    row = {"variant": "binary", "generator": "as-stated", "correlation": "weak", "periods": "7", "items": "5"}
    assert [experiment.cell_of(row | {"weight_range": "100", "capacity": "25"})] == experiment.cells()
    assert experiment.solvers[0].label == "mine"

    (tmp_path / "experiment.json").write_text(json.dumps(stored | {"format_version": 3}))
    with pytest.raises(InputError, match="upgrade mpkpc"):
        read_experiment(tmp_path / "experiment.json")


def test_the_tutorial_shows_the_example_study_as_it_is():
    config = (PIPELINE / "examples/seasons.yaml").read_text()
    assert config[config.index("name:") :] in (PIPELINE / "docs/tutorial.md").read_text()


def test_every_key_is_documented():
    manual = (PIPELINE / "docs/experiments.md").read_text()
    keys = {
        key for section in (Experiment, WrittenSweep, Solver, InstanceFile) for key in section.model_fields
    }
    assert {key for key in keys if f"`{key}`" not in manual} <= {"format_version"}
