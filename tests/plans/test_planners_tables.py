"""Tables of the kinds that planners bring: the answer to the problem meant, with a note, or a refusal."""

import json
import subprocess
from pathlib import Path
from shutil import which

import pytest

import mpkpc
from mpkpc.cli import main
from mpkpc.solvers.highs.options import configured_highs

TABLES = Path(__file__).parent / "tables"
RULES = "rules.csv --required-column mandatory --group-column site"
ONE_OF_EACH = "one-of-each.csv --one-period --capacity 85 --group-column group"
QUANTITIES = "quantities.csv --capacity 53 --quantity-column quantity"


@pytest.fixture(autouse=True)
def among_the_tables(monkeypatch):
    monkeypatch.chdir(TABLES)


@pytest.mark.parametrize(
    ("arguments", "optimum", "note"),
    [
        (
            "one-budget.csv --capacity 9500",
            14300,
            "'Cost' as the weight, 'Benefit' as the profit, 'Project' as",
        ),
        (QUANTITIES, 85, None),
        ("quantities.csv --capacity 53", 49, "--quantity-column 'quantity'"),
        (RULES, 175, None),
        ("rules.csv --required-column mandatory", 215, "--group-column 'site'"),
        ("rules.csv --group-column site", 210, "--required-column 'mandatory'"),
        ("rules.csv", 260, "--required-column 'mandatory'), 'site' (if it is a rule, give --group-column"),
        (ONE_OF_EACH + " --exactly-one", 95, None),
        (ONE_OF_EACH, 140, None),
        ("plain-knapsack.txt --format knapsack", 44, None),
        ("solver-sheet.xlsx --capacity 100 --one-period", 130, "the row 'Selected' is left out"),
        ("solver-sheet.xlsx --capacity 100 --one-period --totals keep", 140, "not used: 'selected'"),
        ("subtotals.csv --capacity 100", 260, "line 4, column 'name': the row 'Jan Total' is left out"),
        ("subtotals.csv --capacity 100 --totals keep", 520, None),
        ("months.csv --capacity 50 --periods dates", 200, None),
        ("months.csv --capacity 50", 200, None),
        ("capacity-first.txt --format capacity-first", 12, "the first column is read as the profit"),
        ("weight-and-cost.csv --one-period --capacity 200 --weight-column Cost", 1230, "not used: 'Weight'"),
        ("alternatives.csv --one-period --capacity 75 --group-column Alternatives", 55, None),
        ("weeks-over-new-year.csv --period-column Week", 1130, "runs over New Year"),
        ("lone-average.csv --one-period --capacity 40", 52, "'Average' is left out"),
        ("package.xlsx --one-period --capacity 100 --totals keep", 142, None),
        ("sprints-by-priority.csv --capacity 5", 52, None),
        ("years-by-priority.csv --capacity 10", 98, None),
        ("accounting-dash.csv", 9200, None),
        ("thousands-suffix.csv --one-period --capacity 750000", 1_140_000, None),
        ("thousands-suffix.csv --one-period --capacity £750k", 1_140_000, None),
        ("units-row.csv", 105, "read as the units"),
        ("year-and-life.csv", 105, "not used: 'Years'"),
        ("year-and-quarter.csv", 45, "'Year' and 'Quarter' together"),
        ("template-rows.xlsx", 105, None),
        ("product.xlsx --one-period --capacity 9", 10, "not used: 'Uplift', 'Risk'"),
        ("merged.ods --capacity 60 --group-column Site", 60, None),
        ("two-sheets.xlsx --capacity-table Budget", 150, None),
        ("hidden-rows.xlsx --capacity 90", 130, "row 3, column 'name': hidden rows are read"),
        ("weight-first.txt --format knapsack", 5, "the first column is read as the profit"),
        ("start-year.csv", 195, "'Bridge' is chosen twice"),
        ("costs-in-several-years.csv", 290, "rows with one name are separate items"),
        ("two-resources.csv --capacity 35", 77, "not used: 'volume'"),
        ("two-resources.csv --capacity 16 --capacity 16", 40, "not used: 'volume'"),
        ("two-resources.csv --capacity 35,16", 77, "'35,16' is read as the one amount 35.16"),
    ],
)
def test_the_answer_and_its_notes(capsys, arguments, optimum, note):
    assert main(["solve", *arguments.split(), "--json", "--verify"]) == 0
    out, notes = capsys.readouterr()
    result = json.loads(out)
    assert (result["status"], result["objective"], result["bound"]) == ("optimal", optimum, optimum)
    assert result["verdict"] == "optimal"
    assert note in notes if note else "not used" not in notes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve start-year.csv --group-column name", "a group cannot span periods"),
        ("solve two-resources.csv --capacity 35 --capacity 16", "the model has one resource"),
        ("solve error-period.xlsx --capacity 50", "cell B3 holds '#N/A'"),
        ("solve never-calculated.xlsx --capacity 90 --one-period", "never calculated; open the workbook"),
        ("solve weight-and-cost.csv --one-period --capacity 200", "column 2, and --weight-column Cost takes"),
        ("solve package.xlsx --one-period --capacity 100", "leaves such rows out, and --totals keep reads"),
        ("solve capacity-first.txt", "give --format capacity-first"),
        ("solve budget-year.xlsx", "F ('budget year') and G ('capacity') are a second table"),
        ("solve budget-beside.xlsx", "F ('period') and G ('capacity') are a second table"),
        ("solve two-sheets.xlsx", "give --capacity-table Budget"),
        ("solve items-across.xlsx --capacity 90", "the items run across the columns"),
        ("solve capacity-first.txt --format knapsack", "it looks like --format capacity-first"),
        ("solve far-cell.ods --capacity 60", "row 90,005, beyond the limit of 50,000,000 cells"),
        *((f"solve password.{kind}", "is protected by a password") for kind in ("xlsx", "xls", "ods")),
        ("solve plain-knapsack.txt", "give --format knapsack"),
        ("solve one-of-each.csv --capacity 85", "give --one-period"),
        ("solve rules.csv --variant multiple-choice --group-column site", "does not go with"),
        ("solve rules.csv --round 1 --round 2", "--round takes one value"),
        ("export rules.csv m.txt --variant binary --variant multiple-choice", "--variant takes one value"),
        ("generate a.txt --seed 1 --seed=2", "--seed takes one value, but is given 1 and 2"),
    ],
)
def test_a_refusal_is_one_message(capsys, arguments, message):
    assert main(arguments.split()) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1) and message in error


def test_python_warns_of_a_name_chosen_twice():
    with pytest.warns(UserWarning, match="separate items"):
        plan = mpkpc.read_plan("start-year.csv")
    with pytest.warns(UserWarning, match="'Bridge' is chosen twice"):
        plan.solve()


def test_every_output_shows_how_many_are_taken(capsys, tmp_path):
    assert main(["solve", *QUANTITIES.split(), "--selection", str(tmp_path / "a.csv")]) == 0
    text = capsys.readouterr().out
    assert "3 x bolt; 3 x plate; 1 x beam" in text and "3 items, 7 counting copies" in text
    lines = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert lines[:2] == ["row,name,period,weight,profit,quantity", "2,bolt,1,2,3,3"]
    main(["solve", *QUANTITIES.split(), "--json"])
    assert [item["quantity"] for item in json.loads(capsys.readouterr().out)["items"]] == [3, 3, 1]


EXPORTS = [(RULES, 175), (QUANTITIES, 85), (ONE_OF_EACH + " --exactly-one", 95)]


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
@pytest.mark.parametrize(("arguments", "optimum"), EXPORTS)
def test_an_exported_model_keeps_the_rules(capsys, tmp_path, name, arguments, optimum):
    assert main(["export", *arguments.split(), str(tmp_path / name)]) == 0
    assert ("GLPK refuses it: give them an .lp file" in capsys.readouterr().err) == name.endswith(".mps")
    assert " x0: 1 of row " in (tmp_path / name).read_text()
    highs = configured_highs({})
    highs.readModel(str(tmp_path / name))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "line"),
    [
        ("cbc m.lp solve solution answer", "Optimal - objective value {}.0"),
        ("glpsol --lp m.lp --output answer", "profit = {} (MAXimum)"),
    ],
)
@pytest.mark.parametrize(("arguments", "optimum"), EXPORTS)
def test_cbc_and_glpk_solve_the_lp_file(tmp_path, command, line, arguments, optimum):
    if not which(program := command.split()[0]):
        pytest.skip(f"{program} is not installed")
    assert main(["export", *arguments.split(), str(tmp_path / "m.lp")]) == 0
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    assert line.format(optimum) in (tmp_path / "answer").read_text()
