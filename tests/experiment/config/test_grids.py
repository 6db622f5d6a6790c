"""Grids of a generator's parameters and of a solver's options."""

import csv
import io
from datetime import date

import pytest

from mpkpc import InputError
from mpkpc.experiment.config import solver, sweep
from mpkpc.experiment.config.columns import is_solve_column
from mpkpc.experiment.config.families import SHIPPED_PARAMETERS
from mpkpc.experiment.config.schema import Experiment, validate_experiment
from mpkpc.experiment.config.worklist import Worklist
from mpkpc.experiment.records.collect import COLUMNS

OWN = {"generator": "family.py:draw"}
AWKWARD = [
    0.0,
    -0.5,
    1,
    True,
    None,
    "",
    " ",
    "NA",
    "007",
    "=A1",
    "a/b",
    "a b",
    "[1,2]",
    [1, 2],
    {"k": "é"},
    "x" * 300,
]


@pytest.fixture(autouse=True)
def _users_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "family.py").touch()
    (tmp_path / "beam.py").touch()


def experiment(solvers=("dp",), **keys):
    return validate_experiment(
        {"name": "mine", "seeds": 1, "sweeps": [{"name": "s", **keys}], "solvers": list(solvers)}
    )


def beam(**keys):
    return [{"name": "beam", "solver": "beam.py:solve", **keys}]


def records(*solvers, **keys):
    return set(Worklist(experiment(*solvers, **keys)).by_record)


def test_a_grid_crosses_its_parameters_and_the_last_varies_fastest():
    cells = experiment(**OWN, grid={"a": [1, 2], "b": ["x", "y"]}, parameters={"c": 3}).cells()
    assert [tuple(cell.parameters.values()) for cell in cells] == [
        (1, "x", 3),
        (1, "y", 3),
        (2, "x", 3),
        (2, "y", 3),
    ]


def test_the_shorthands_are_a_grid_and_parameters():
    short = experiment(over="periods", values=[5, 10], items=7, correlations=["weak"])
    assert short == experiment(grid={"correlation": ["weak"], "periods": [5, 10]}, parameters={"items": 7})


@pytest.mark.parametrize(
    ("keys", "correlations"),
    [({}, ["uncorrelated", "weak"]), ({"parameters": {"correlation": "strong"}}, ["strong"])],
)
def test_a_shipped_generator_gets_the_papers_correlations_unless_it_is_given_one(keys, correlations):
    assert [cell.parameters["correlation"] for cell in experiment(**keys).cells()] == correlations


@pytest.mark.parametrize(
    ("grid", "axis"),
    [({"a": ["x", "y"], "b": [1], "c": [1, 2.5]}, "c"), ({"a": [True, False], "b": ["x"]}, "b"), ({}, None)],
)
def test_plots_run_along_the_first_number_that_varies(grid, axis):
    assert experiment(**OWN, grid=grid).sweeps[0].axis == axis


@pytest.mark.parametrize("generator", [OWN, {}])
def test_one_more_value_adds_only_its_own_solves(generator):
    before = records(beam(grid={"width": [1, 2]}), **generator, grid={"periods": [5, 6], "items": [3]})
    wider = records(beam(grid={"width": [3, 1, 2]}), **generator, grid={"periods": [5, 6], "items": [3]})
    longer = records(beam(grid={"width": [1, 2]}), **generator, grid={"items": [3], "periods": [7, 5, 6]})
    assert before == wider & longer
    assert len(wider) == len(longer) == len(before) * 3 / 2


def test_a_value_is_the_same_wherever_and_however_it_is_written():
    expected = records(beam(options={"width": 1000}), **OWN, parameters={"swing": 0, "on": [False]})
    assert records(beam(grid={"width": ["1e3"]}), **OWN, grid={"swing": [0.0], "on": [["false"]]}) == expected


def test_awkward_values_get_their_own_short_paths_and_are_found_again_in_a_row():
    planned = experiment(**OWN, grid={"kind": AWKWARD})
    solves = Worklist(planned).solves
    assert len({str(solve.instance).lower() for solve in solves}) == len(AWKWARD)
    assert {len(solve.instance.parts) for solve in solves} == {5}
    assert max(len(solve.record.name) for solve in solves) < 100

    table = io.StringIO()
    writer = csv.DictWriter(table, ["variant", *solves[0].source.columns()])
    writer.writeheader()
    writer.writerows({"variant": solve.variant, **solve.source.columns()} for solve in solves)
    rows = list(csv.DictReader(io.StringIO(table.getvalue())))
    stored = Experiment.model_validate_json(planned.model_dump_json())
    assert [stored.cell_of(row).parameters["kind"] for row in rows] == AWKWARD
    assert [row["kind"] for row in rows[:5]] == ["0", "-0.5", "1", "true", "null"]
    assert rows[AWKWARD.index("=A1")]["kind"] == "'=A1"


def test_each_combination_of_options_is_a_solver_with_a_readable_name():
    grid = {"width": [10, 100], "order": ["by ratio"]}
    planned = experiment(beam(label="Beam search", grid=grid, options={"depth": 2}, trials=3))
    narrow, wide = planned.solvers
    assert (narrow.name[:28], wide.name[:14]) == ("beam-width-10-order-by_ratio", "beam-width-100")
    assert wide.label == "Beam search (width = 100, order = by ratio)"
    assert (wide.options, wide.trials) == ({"depth": 2, "width": 100, "order": "by ratio"}, 3)
    assert Experiment.model_validate_json(planned.model_dump_json()).solvers == planned.solvers


def test_awkward_options_give_valid_names():
    planned = experiment(beam(grid={"an option": AWKWARD}))
    assert Experiment.model_validate_json(planned.model_dump_json()).solvers == planned.solvers


HUGE = {f"p{number}": list(range(100)) for number in range(30)}


@pytest.mark.parametrize(
    "keys",
    [
        {**OWN, "grid": HUGE},
        {"grid": {"periods": list(range(1, 1000)), "items": list(range(1000))}},
        {"solvers": beam(grid=HUGE)},
        {"solvers": beam(grid=HUGE), "variant": "wrong"},
    ],
)
def test_a_grid_past_the_limit_is_refused_before_it_is_expanded(keys, monkeypatch):
    for module in (sweep, solver):
        monkeypatch.setattr(module, "combinations", lambda grid: pytest.fail("it was expanded"))
    with pytest.raises(InputError, match="the limit is 250,000"):
        experiment(**keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({**OWN, "grid": {"seconds": [1]}}, "grid.seconds: runs.csv has a column 'seconds'"),
        ({**OWN, "parameters": {"stat_nodes": 1}}, "runs.csv has a column 'stat_nodes'"),
        ({**OWN, "over": "seed", "values": [1]}, "seeds"),
        ({"grid": {"variant": ["binary"]}}, "list a sweep for each"),
        ({**OWN, "grid": {"a b": [1]}}, "name of a function's parameter"),
        ({**OWN, "grid": {"a": [0, 0.0]}}, "the value 0 is listed 2 times"),
        ({**OWN, "grid": {"a": []}}, "grid.a: .*at least 1"),
        ({**OWN, "grid": {"a": [date(2030, 1, 1)]}}, "the date 2030-01-01: put it in quotes"),
        ({**OWN, "grid": {True: [1]}}, "the bool True: put it in quotes"),
        ({**OWN, "grid": {"a": 5}}, "grid.a: .*list"),
        ({**OWN, "grid": {"a": [[float("nan")]]}}, "finite"),
        ({**OWN, "grid": {"a": [1]}, "parameters": {"a": 1}}, "a is swept"),
        ({"grid": {"items": [1]}, "over": "items", "values": [2]}, "'items' is listed 2 times"),
        ({"parameters": {"items": 1}, "items": 2}, "'items' is listed 2 times"),
        ({"over": "items"}, "over and values go together"),
        ({"grid": {"swing": [1]}}, "unknown parameter of as-tabulated 'swing'"),
        ({"grid": {"weight_range": ["wide"]}}, "weight_range must be an integer"),
        ({"grid": {"items": [True]}}, "items must be an integer"),
        ({"depends_on": ["beam.py"]}, "a generator of your own"),
        ({"generator": "family.py"}, "FILE.py:FUNCTION"),
        ({"solvers": beam(grid={"a": [1]}, options={"a": 2})}, "a is in the grid"),
        ({"solvers": ["dp", *beam(label="dp")]}, "label 'dp' is listed 2 times"),
        ({"solvers": beam(label="two\nlines")}, "one line"),
    ],
)
def test_a_mistake_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        experiment(**keys)


def test_no_column_of_runs_csv_can_be_overwritten_by_a_parameter():
    assert {column for column in COLUMNS if not is_solve_column(column)} == set(SHIPPED_PARAMETERS)
