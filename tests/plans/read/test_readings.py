"""A table gives the problem that was meant. If it is in doubt, each option offered gives the one it names.

A table is written with ` / ` between its rows. A problem is written as the names of each period's items, with
` | ` between the periods, and after `=` perhaps their weights.
"""

import re
import shlex
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mpkpc import InputError

ONE = {"one_period": True, "capacity": 100}
EACH = {"capacity": 100}


def problem(plan):
    listing = plan._listing
    names, items = listing.names.cells.to_pylist(), listing.instance
    periods = (
        [n for n, at in zip(names, items.periods, strict=True) if at == t] for t in sorted({*items.periods})
    )
    weights = (f"{weight / 10**plan.weight_places:.10g}" for weight in items.weights)
    return f"{' | '.join(' '.join(sorted(period)) for period in periods)} = {' '.join(weights)}"


@pytest.fixture
def check(read):
    """`meant` is a problem, or for a doubt the problem that each offered option leads to."""

    def check(content, options, meant):
        if isinstance(content, str):
            content = content.replace(" / ", "\n") + "\n"
        if isinstance(meant, str):
            found = problem(read(content, **options))
            assert (found if "=" in meant else found.partition(" =")[0]) == meant
            return
        with pytest.raises(InputError) as refusal:
            read(content, **options)
        assert re.findall(r"--[a-z-]+ (?:'[^']*'|[^ ,;]+)", str(refusal.value)) == list(meant), refusal.value
        for remedy, then in meant.items():
            flag, value = shlex.split(remedy)
            check(content, options | {flag[2:].replace("-", "_"): value}, then)

    return check


def by_period(periods, header="Period"):
    rows = (
        f"{chr(ord('a') + at)},{period},{3 + at},{7 + at * at},5"
        for at, period in enumerate(periods.split(","))
    )
    return f"Item,{header},Cost,Value,Budget / " + " / ".join(rows)


@pytest.mark.parametrize(
    ("header", "periods", "meant"),
    [
        ("Period", "Sprint 10,Sprint 2,Sprint 9", "b | c | a"),
        ("Sprint", "Sprint 3,Sprint 2,Sprint 1", "c | b | a"),
        ("Period", "Phase III,Phase I,Phase II", "b | c | a"),
        ("Period", "Second wave,Third wave,First wave", "c | a | b"),
        ("Period", "2nd year,1st year,3rd year", "b | a | c"),
        ("Period", "R2.1,R1.2,R1.10", "b | c | a"),
        ("Period", "Sprint 3 (May),Sprint 1 (Jan),Sprint 2: launch", "b | c | a"),
        ("Period", "Sprint 3 Payments,Sprint 1 Login,Sprint 2 Search", "b | c | a"),
        ("Period", "2027 (spring),2027 (autumn),2028 (spring)", "a | b | c"),
        ("Year", "28/29,27/28,29/30", "b | a | c"),
        ("Period", "Autumn 2028,Spring 2027,Summer 2027", None),
        ("Period", "15/12,15/01,15/02", "a | b | c"),
        ("Period", "Dec 21,Dec 28,Jan 4,Jan 11", "a | b | c | d"),
        ("Period", "Nov 15,Dec 15,Jan 15", "a | b | c"),
        ("Year", "2029E,2027A,2028F", "b | c | a"),
        ("Period", "T-3,T-2,T-1", "a | b | c"),
        ("Period", "Sprint 9 PI 1,Sprint 1 PI 2", "a | b"),
        ("Period", "Q1 Year 2,Q4 Year 1,Q2 Year 2", "b | a | c"),
        ("Period", "Design,Build,Test", "a | b | c"),
        ("Period", "Sprint 3,Backlog,Sprint 1", None),
        ("Year", "FY 2029,FY 2027,FY 2028", "b | c | a"),
        ("Year", "FY28/29,FY27/28", "b | a"),
        ("Year", "Year 10,Year 9,Year 1", "c | b | a"),
        ("Year", "2029年度,2027年度", "b | a"),
        ("Week", "2028-W01,2027-W52,2027-W03", "c | b | a"),
        ("Week", "W01 2028,W52 2027", "b | a"),
        ("Week", "KW 52,KW 53,KW 1", "a | b | c"),
        ("Week", "Week 3,Week 1,Week 2", "b | c | a"),
        ("Week", "50,51,52,53,1", "a | b | c | d | e"),
        ("Week", "3,1,2", "b | c | a"),
        ("Week", "20,3,45,10", "b | d | a | c"),
        ("Week", "1,52,2,51", {"--first-period 51": "d | b | a | c", "--first-period 1": "a | c | d | b"}),
        ("Week", "1,2,51,52", {"--first-period 51": "c | d | a | b", "--first-period 1": "a | b | c | d"}),
        ("Month", "11,12,1,2", "a | b | c | d"),
        ("Month", "3,1,2", "b | c | a"),
        ("Month", "Mar,Jan,Feb", "b | c | a"),
        ("Month", "Mar 27,Jan 27,Feb 27", "b | c | a"),
        (
            "Month",
            "Jan,Nov,Feb,Dec",
            {"--first-period Nov": "b | d | a | c", "--first-period Jan": "a | c | b | d"},
        ),
        ("Month", "FY27 Nov,FY27 Dec,FY27 Jan", "a | b | c"),
        ("Quarter", "Q3,Q1,Q2", "b | c | a"),
        ("Quarter", "Q2,Q1,Q4,Q3", "b | a | d | c"),
        ("Quarter", "3,4,1,2", {"--first-period 3": "a | b | c | d", "--first-period 1": "c | d | a | b"}),
        (
            "Period",
            "P11,P12,P1,P2",
            {"--first-period P11": "a | b | c | d", "--first-period P1": "c | d | a | b"},
        ),
        ("Period", "51,52,1,2", {"--first-period 51": "a | b | c | d", "--first-period 1": "c | d | a | b"}),
    ],
)
def test_the_order_of_the_periods(check, header, periods, meant):
    as_typed = {"--periods labels": " | ".join("abc")}
    check(by_period(periods, header), {}, meant or as_typed)


ORDERED = [
    "2027,2028,2030",
    "Sprint 1,Sprint 2,Sprint 10",
    "FY27,FY28,FY29",
    "Q3 2027,Q4 2027,Q1 2028",
    "2027-W52,2028-W01,2028-W02",
    "Feb,Mar,Apr",
    "Phase I,Phase II,Phase IV",
    "2027-11-30,2027-12-31,2028-01-31",
]


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(periods=st.sampled_from(ORDERED), order=st.permutations(range(8)))
def test_the_order_of_the_rows_does_not_change_the_plan(check, periods, order):
    first, second, third = periods.split(",")
    rows = [f"a,{first},3,7", f"b,{first},5,8", f"c,{second},11,13", f"d,{third},2,9", f"e,{third},14,3"]
    rows += [f"Subtotal,{first},8,15", "Total,,35,40", f"Average,{third},7,8"]
    content = " / ".join(["Item,Period,Cost,Value", *(rows[at] for at in order)])
    check(content, EACH | {"gaps": "skip"}, "a b | c | d e")


@pytest.mark.parametrize(
    ("content", "options", "meant"),
    [
        (
            "Project,Weight (%),Capex,NPV / a,60,70,9 / b,50,20,8",
            ONE,
            {"--weight-column 'Weight (%)'": "a b = 60 50", "--weight-column Capex": "a b = 70 20"},
        ),
        (
            "Item,Weight,Price,Profit / a,3,70,9 / b,5,60,8",
            ONE,
            {"--weight-column Weight": "a b = 3 5", "--weight-column Price": "a b = 70 60"},
        ),
        ("name,weight,cost,profit / a,60,7,9 / b,50,2,8", ONE, "a b = 60 50"),
        ("Item,Weight,Cost,Value,Capacity / a,60,7,9,99 / b,50,2,8,", {"one_period": True}, "a b = 60 50"),
        ("Project,Weight,Cost,NPV / a,3,3,9 / b,5,5,8", ONE, "a b = 3 5"),
        ("Project,Weight,Cost centre,NPV / a,3,North,9 / b,5,South,8", ONE, "a b = 3 5"),
        (
            "Project,Year,Cost,NPV,Capacity,Budget / a,2027,30,9,5,40 / b,2028,45,8,7,40",
            {},
            {"--capacity-column Capacity": "a | b", "--capacity-column Budget": "a | b"},
        ),
        (
            "Project,Cost,Value,NPV / a,3,50,9 / b,5,40,8",
            ONE,
            {"--profit-column Value": "a b", "--profit-column NPV": "a b"},
        ),
        (
            "name,weight,weight,profit / a,3,4,9",
            ONE,
            {"--weight-column 'weight#1'": "a = 3", "--weight-column 'weight#2'": "a = 4"},
        ),
        ("Project_Name,Cost,Benefit / a,3,4", ONE, "a"),
        ("Item name,Months,Year,Cost,NPV / a,3,2028,3,9 / b,6,2027,5,8", EACH, "b | a"),
        ("Item,Month,Year,Cost,NPV,Budget / a,1,2028,3,9,5 / b,12,2027,5,8,5", {}, "b | a"),
        ("Item,Year,Month,Cost,NPV,Budget / a,2028,Jan,3,9,5 / b,2027,Jan,5,8,5", {}, "b | a"),
        ("Item,FY,Quarter,Cost,NPV / a,28,1,3,9 / b,27,4,5,8 / c,27,1,4,4", EACH, "c | b | a"),
        ("Item,Year,Qtr,Cost,NPV / a,2027,4,3,9 / b,2027,3,5,7 / ,2027 Total,,8,16", EACH, "b | a"),
        ("Item,Year,Quarter,Cost,NPV / a,1,Q4,3,9 / b,2,Q1,5,8 / c,1,Q3,4,4", EACH, "c | a | b"),
        (
            "Item,Year,Quarter,Cost,NPV / a,2027,Q4,3,9 / b,,,5,8 / c,2028,Q1,4,4",
            EACH | {"fill_down": True},
            "a b | c",
        ),
        ("Item,Year,Quarter,Cost,NPV / a,2028,Q1 2028,3,9 / b,2027,Q4 2027,5,8", EACH, "b | a"),
        ("Item,Year,Week,Cost,NPV / a,2028,1,3,9 / b,2027,52,5,8", EACH | {"period_column": "Week"}, "b | a"),
        ("Item,Year,Week,Cost,NPV / a,2028,1,3,9 / b,2027,52,5,8 / c,2027,51,4,4", EACH, "c | b | a"),
        ("Item,Year,Period,Cost,NPV / a,2027,1,3,9 / b,2028,2,5,8", EACH, "a | b"),
        (
            "Item,Year,Period,Cost,NPV / a,2028,1,3,9 / b,2027,2,5,8 / c,2027,1,4,4",
            EACH,
            {
                "--year-column Year": "c | b | a",
                "--period-column Year": "b c | a",
                "--period-column Period": "a c | b",
            },
        ),
    ],
)
def test_the_columns(check, content, options, meant):
    check(content, options, meant)


@pytest.mark.parametrize(
    ("rows", "meant"),
    [
        ("a,£ -,£9 / b,£5,£-", "a b = 0 5"),
        ("a, -   €,9 € / b,5 €,8 €", "a b = 0 5"),
        ('a, -   ,9 / b," 5 "," -   "', "a b = 0 5"),
        (",£000,£000 / a,3,9", "a = 3"),
        (",m2,t CO2 / a,3,9", "a = 3"),
        (",in 1000 EUR,$000s / a,3,9", "a = 3"),
        ("Unit,(days),points / a,3,9", "a = 3"),
        (",€'000, / a,3,9", "a = 3"),
        ("a,3,9 / ,,0 / , $ -   , $ -    / ,0,#DIV/0!", "a = 3"),
        ("a,3,9 / b,,0", "a = 3"),
    ],
)
def test_amounts_as_accountants_write_them(check, rows, meant):
    check(f"Project,Cost,Benefit / {rows}", ONE, meant)


@pytest.mark.parametrize("capacity", [1_500_000, "1.5m"])
@pytest.mark.parametrize(
    ("rows", "meant"),
    [
        ("a,200K,1.5M / b,1.1m,2bn", "a b = 200000 1100000"),
        ('a,"€1,250k",3 million / b,0.5 k€,900', "a b = 1250000 500"),
        ("a,$1.1m,$2m", "a = 1100000"),
        ("a,1.1m,2m / b,0.3m,1m", "a b = 1100000 300000"),
    ],
)
def test_thousands_and_millions(check, rows, capacity, meant):
    check(f"Project,Cost,Benefit / {rows}", ONE | {"capacity": capacity}, meant)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("Project,Cost,Benefit / a,-,9", ONE, "if it means nothing, write 0"),
        ("Project,Cost,Benefit / a,TBD,TBD / b,3,9", ONE, "'TBD' is not a number"),
        ("Project,Cost,Benefit / a,5m,9", ONE, "a k or an m seems to be misread"),
        ("Project,Cost (£k),Benefit / a,1.1M,9", ONE, "'1.1M' is unclear"),
        (
            "Project,Cost,Benefit / ,kEUR,kEUR / a,200,9",
            {"capacity": "750k"},
            "a k or an m seems to be misread",
        ),
        ("Item,Year,Cost,NPV,Budget / ,,kEUR,kEUR,MEUR / a,2027,3,9,5", {}, "different units"),
    ],
)
def test_amounts_that_are_unclear(refusal, content, options, message):
    assert message in refusal(content.replace(" / ", "\n"), **options)


def in_doubt(name, as_data="keep"):
    return {"--totals skip": "a b c", f"--totals {as_data}": f"{name} a b c"}


@pytest.mark.parametrize(
    ("rows", "meant"),
    [
        ("Mean,30.33,44", "a b c"),
        ("Avg.,30,44", "a b c"),
        ("Portfolio average,30.3333333333333,44", "a b c"),
        ("Total,91,132 / Average,30.3,44 / Min,10,12 / Max,51,80 / Median,30,40", "a b c"),
        ("Total,95,140", in_doubt("Total")),
        ("Total,120,140", "a b c"),  # it could never be chosen
        ("Total,91,", "a b c"),
        ("Total,91,n/a", "a b c"),
        ("Average,25,50", in_doubt("Average")),
        ("Average,25,50 / Total,91,132", in_doubt("Average", "certain")),
        ("Average speed check,30,44", in_doubt("Average speed check")),
        ("Average speed check,25,50", "Average speed check a b c"),
        ("Max speed trial,25,50 / Media,20,20", "Max speed trial Media a b c"),
        ("Max,25,50", in_doubt("Max")),
        (",30,44", in_doubt("")),
        ("Count,3,3", in_doubt("Count")),
        ("Typical,30,44", "Typical a b c"),
        ("Yhteensä,91,132", in_doubt("Yhteensä")),
    ],
)
def test_rows_that_may_be_summaries(check, rows, meant):
    check(f"Project,Cost,Benefit / a,30,40 / b,10,12 / c,51,80 / {rows}", ONE, meant)


def test_summaries_of_blocks_and_of_ticked_rows(check):
    blocks = "a,3,7 / b,5,9 / {},8,16 / {},4,8 / c,1,2 / d,7,2 / {},8,4 / {},4,2 / Grand total,16,20"
    check("Item,Cost,Value / " + blocks.format("Total IT", "Avg IT", "Total HR", "Avg HR"), ONE, "a b c d")
    check("Item,Cost,Value,Take / a,3,7,x / b,5,9, / c,1,2,x / Total,4,9,", ONE, "a b c")
    runs = "Item,Cost,Value / a,3,7 / b,5,9 / IT,8,16 / c,1,2 / d,7,2 / HR,8,4 / Firm,16,20"
    check(runs, ONE, {"--totals skip": "a b c d", "--totals keep": "Firm HR IT a b c d"})


def saved(*rows):
    """A workbook in which a pair is a formula and its saved value."""
    book, pairs = openpyxl.Workbook(), [cell for row in rows for cell in row if isinstance(cell, tuple)]
    for row in rows:
        book.active.append([cell[0] if isinstance(cell, tuple) else cell for cell in row])
    book.save("draft.xlsx")
    values = (f"</f><v>{value}</v>".encode() for _, value in pairs)
    with zipfile.ZipFile("draft.xlsx") as old, zipfile.ZipFile("plan.xlsx", "w") as new:
        for part in old.namelist():
            new.writestr(part, re.sub(rb"</f><v ?/>|</f><v></v>", lambda _: next(values), old.read(part)))
    return Path("plan.xlsx")


@pytest.mark.parametrize(
    ("weight", "profit", "meant"),
    [
        (("=SUM(B2:B3)-5", 35), ("=SUM(C2:C3)", 52), in_doubt("X")),
        (("=SUM(B2:B3)", 40), ("=ROUND(SUM(C2:C3)*1.1,0)", 57), in_doubt("X")),
        (("=MAX(B2:B3)", 30), ("=SUM(C2:C3)", 52), in_doubt("X")),
        (("=SUM(B2:B3)*0.9", 36), 60, "X a b c"),
        (("=B2*2", 60), ("=C2*2", 80), "X a b c"),
        (("=SUM(7:8)", 20), ("=PRODUCT(E5:F5)", 0), "X a b c"),
        (("=PRODUCT(E5:F5)", 0), 60, "X a b c"),
        (("=AVERAGE(B2:B4)", 30.3333333333333), ("=AVERAGE(C2:C4)", 44), "a b c"),
        (("=B2+B3+B4", 91), ("=C2+C3+C4", 132), "a b c"),
        (("=SUM(B:B)", 91), ("=SUBTOTAL(109,Plan[Benefit])", 132), "a b c"),
    ],
)
def test_rows_with_formulas(check, weight, profit, meant):
    rows = ["Project", "Cost", "Benefit"], ["a", 30, 40], ["b", 10, 12], ["c", 51, 80], ["X", weight, profit]
    check(saved(*rows), ONE, meant)


def test_a_row_that_is_worked_out_from_a_total_goes_with_it(check):
    total = ["Total", ("=SUM(B2:B4)", 91), ("=SUM(C2:C4)", 132)]
    left = ["Left", ("=100-B5", 9), ("=150-C5", 18)]
    rows = ["Project", "Cost", "Benefit"], ["a", 30, 40], ["b", 10, 12], ["c", 51, 80], total, left
    check(saved(*rows), ONE, "a b c")


@pytest.mark.parametrize(
    "unfilled",
    [
        [None, None, ("=F3*G3", 0), ("=C3*1.5", 0), None],
        [None, None, None, ("=C3*1.5+10", 10), ("=$E$2", 40)],
        ["b", 2028, None, ("=C3*1.5", 0), 40],
    ],
)
def test_formulas_that_are_filled_down_past_the_data(check, unfilled):
    check(
        saved(["Project", "Year", "Cost", "Benefit", "Budget"], ["a", 2027, 30, 45, 40], unfilled),
        {},
        "a = 30",
    )


def with_alternatives(*cells):
    rows = (
        f'P{at},{name},1,{2**at},"{cell}"\n'
        for at, (name, cell) in enumerate(zip("abcd", cells, strict=True))
    )
    return "Id,Project,Cost,Value,Or\n" + "".join(rows)


@pytest.mark.parametrize(
    ("cells", "optimum"),
    [
        (["B", "a", "", ""], 14),
        (["", "a", "d", ""], 10),
        (["b; c", "a, c", "a;b", "-"], 12),
        (["P1", "P0", "", ""], 14),
        (["a", "a", "a", ""], 12),
        (["not with b", "not with a", "", ""], 14),
        (["a", "a", "b", "b"], 10),
        (["north", "north", "a", "a"], 10),
    ],
)
def test_cells_that_name_the_alternatives(read, cells, optimum):
    assert read(with_alternatives(*cells), group_column="Or", **ONE).solve().objective == optimum


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["b", "a;c", "b", ""], "do not all exclude each other"),
        (["", "a", "a", ""], "do not all exclude each other"),
        (["b", "aa", "", ""], "'aa' is no item's name"),
        (["north", "south", "north; south", "south"], "lists several groups"),
    ],
)
def test_alternatives_that_form_no_group_are_refused(refusal, cells, message):
    assert message in refusal(with_alternatives(*cells), group_column="Or", **ONE)
