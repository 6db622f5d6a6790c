"""Which columns are taken for what, tables of one period, and the spellings of rules."""

import pandas as pd
import pytest

from mpkpc import Instance

ROWS = "A,1,2,3,9\nB,2,4,5,1\n"
EXPECTED = Instance([0, 1], [2, 4], [3, 5], [9, 1])
ONE_PERIOD = Instance([0, 0], [2, 4], [3, 5], [9])


@pytest.mark.parametrize(
    "header",
    [
        "Project,Year,Cost,Benefit,Budget",
        "Items,Quarter,Investment (k€),NPV,Budget (k€)",
        "name,Month,Costs,Value,capacity",
        "Plan of the year,,cost\n\nitem,year,cost,value,budget",
    ],
)
def test_the_usual_words_are_taken_with_a_note(read, header):
    plan = read(f"{header}\n{ROWS}")
    assert (plan.instance, plan._listing.names.cells.to_pylist()) == (EXPECTED, ["A", "B"])
    assert "as the weight" in read.notes


def test_our_own_header_comes_before_a_usual_word(read):
    assert read("cost,period,weight,profit,capacity\n" + ROWS).instance == EXPECTED
    assert read.notes == "plan.csv, line 1: this column is not used: 'cost'"
    assert (
        read("item,year,cost,value,budget\nname,period,weight,profit,capacity\n" + ROWS).instance == EXPECTED
    )


@pytest.mark.parametrize(
    ("header", "options", "message"),
    [
        ("value,period,weight,npv,capacity", {}, "the profit may be 'value' or 'npv'"),
        ("name,period,budget,profit,other", {"weight_column": "budget"}, "no column 'capacity'"),
        ("name,period,cost,profit,capacity", {"weight_column": "weight"}, "no column 'weight'"),
        ("name,period,cost (k€),profit,budget (M€)", {}, "different units"),
        ("name,,weight,profit,capacity", {"capacity": 9}, "--one-period"),
        ("name,period,weight,profit,capacity", {"one_period": True}, "the one period has two capacities"),
        ("name,period,weight,profit,capacity", {"group_column": "site"}, "no column 'site'"),
        ("name,period,weight,profit,capacity", {"exactly_one": True}, "needs --group-column"),
        ("name,period,weight,profit,capacity", {"sheet": "a"}, "--sheet does not apply"),
        (
            "name,period,weight,profit,capacity",
            {"one_period": True, "period_column": "a"},
            "does not go with",
        ),
    ],
)
def test_what_is_not_evident_is_refused(refusal, header, options, message):
    assert message in refusal(f"{header}\n{ROWS}", **options)


@pytest.mark.parametrize(
    ("header", "subject"),
    [
        ("Max carry-over", "caps on carry-over"),
        ("RolloverLimit", "caps on carry-over"),
        ("Budget expires", "budgets that lapse"),
        ("Interest rate", "interest payments"),
        ("Max per group", "limits other than one of a group"),
    ],
)
def test_a_column_that_is_outside_the_model_is_named_so(read, header, subject):
    read(f"period,weight,profit,capacity,{header}\n1,2,1,1,3\n")
    assert read.notes.endswith(f"{header!r} ({subject} are outside the model)")


def test_one_note_names_the_unused_columns(read):
    read("period,weight,profit,capacity,Must do?,MaxQty,Depends on,,owner,\n1,1,1,1,x,2,,7,Ann,\n")
    assert read.notes == (
        "plan.csv, line 1: these columns are not used: "
        "'Must do?' (if it is a rule, give --required-column 'Must do?'), "
        "'MaxQty' (if it is a rule, give --quantity-column 'MaxQty'), "
        "'Depends on' (dependencies between items are outside the model), column 8, 'owner'"
    )


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("weight,profit\n2,3\n4,5\n", {"capacity": 9}),
        ("weight,profit,\n2,3,\n4,5,\n", {"capacity": 9}),
        ("name,weight,profit\nA,2,3\nB,4,5\nTotal,6,8\nSource: us,,\n", {"capacity": 9}),
        ("weight,profit,budget\n2,3,9\n4,5,\n", {"one_period": True}),
        ("period,weight,profit\n1,2,3\n2,4,5\n", {"one_period": True, "capacity": 9}),
        (pd.DataFrame({"cost": [2, 4], "value": [3, 5]}), {"capacity": 9}),
    ],
)
def test_one_period(read, content, options):
    assert read(content, **options).instance == ONE_PERIOD


def test_an_unlabelled_total_of_one_period_is_noted(read):
    read("weight,profit\n2,3\n4,5\n6,8\n", capacity=9)
    assert "line 4, column 'weight': the row is the sum of others" in read.notes


@pytest.mark.parametrize(
    ("content", "capacity", "read_as"),
    [("1;2;3", "35,16", "35.16"), ("1;2;3", "100,200,300", "100200300"), ("1;2,5;3", "35,16", None)],
)
def test_a_capacity_that_could_be_a_list_is_noted(read, content, capacity, read_as):
    read(f"period;weight;profit\n{content}\n", capacity=capacity)
    assert f"the one amount {read_as}:" in read.notes if read_as else not read.notes


def with_rule(*cells):
    return "period;weight;profit;capacity;rule\n" + "".join(f"1;1;1;9999;{cell}\n" for cell in cells)


def test_the_spellings_of_required(read):
    plan = read(with_rule("yes", "TRUE", "1", "X", "no", "False", "0", "", "NA"), required_column="rule")
    assert plan.counts([]) == [1] * 4 + [0] * 5


def test_the_spellings_of_quantities(read):
    plan = read(with_rule("2", "3.0", "", "0", "1 000"), quantity_column="rule")
    assert plan._listing.rules.quantities.tolist() == [2, 3, 1, 0, 1000]
    assert "line 4, column 'rule': an empty quantity is read as 1" in read.notes


def test_the_spellings_of_groups(read):
    plan = read(with_rule("é", " e\u0301", "", "", "NA", "NA", "-", "-"), group_column="rule")
    assert plan.solve().objective == 7
    assert "'NA' is read as no group (and 3 more like it)" in read.notes
    read(with_rule("a", "", "b", ""), group_column="rule")
    assert "no two items share a group" in read.notes


def test_the_periods_may_be_the_groups(read):
    content = "period,weight,profit\n1,1,-2\n,1,-1\n1.0,1,-3\n2,1,5\n"
    plan = read(content, capacity=9, group_column="period", exactly_one=True, fill_down=True)
    assert plan.solve().selected == [1, 3]
    assert read("year,weight,profit\n1,1,1\n2,1,1\n", capacity=1, group_column="year").solve().objective == 2


@pytest.mark.parametrize(
    ("cells", "role", "message"),
    [
        (["maybe"], "required", "line 2, column 'rule': 'maybe' is none of yes"),
        (["1", "2.5"], "quantity", "line 3, column 'rule': '2.5' is not a whole number"),
        (["-1"], "quantity", "not a whole number"),
        (["many"], "quantity", "'many' is not a number"),
        (["1.000"], "quantity", "--decimal"),
        (["north", "North"], "group", "line 3, column 'rule': 'North' is nearly 'north' on line 2"),
        (["#DIV/0!"], "group", "a spreadsheet's error"),
        (["no\n1;;;;yes"], "required", "line 3, column 'rule': the row is required, but has no weight"),
    ],
)
def test_an_unclear_rule_is_refused(refusal, cells, role, message):
    assert message in refusal(with_rule(*cells), round=0, **{f"{role}_column": "rule"})
