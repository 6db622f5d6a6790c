"""Files as people save them give the clean file's instance, or a message with the line and the cause."""

import csv
import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpkpc import Instance
from mpkpc.plans.read import reading, table
from mpkpc.plans.read.sources import splitting

HEADER = "name,period,weight,profit,capacity\n"
ROWS = "Road,2025,1200.5,30,2000\nRoof,2025,700,1500.25,\nPool,2026,900,40,500\n"
CLEAN = HEADER + ROWS
EXPECTED = Instance([0, 0, 1], [12005, 7000, 9000], [3000, 150025, 4000], [20000, 5000])
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")

SAME = {
    "clean": CLEAN,
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line break": CLEAN.rstrip(),
    "end-of-file mark": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons with decimal commas": SEMICOLONS,
    "semicolons with decimal points": CLEAN.replace(",", ";"),
    "commas with quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "thousands commas": CLEAN.replace("1200.5", '"1,200.5"').replace("2000", '"2,000"'),
    "thousands points": SEMICOLONS.replace("1200", "1.200").replace("2000", "2.000"),
    "thousands spaces": SEMICOLONS.replace("1200", "1\u202f200").replace("2000", "2 000"),
    "excel's separator line": "sep=;\n" + SEMICOLONS,
    "an unusual declared separator": "sep=~\n" + CLEAN.replace(",", "~"),
    "case and spaces in headers": " Name , PERIOD,Weight ,\u00a0Profit,Capacity \n" + ROWS,
    "full-width headers": "name,period,\uff37eight,profit,capacity\n" + ROWS,
    "units and plurals in headers": 'Name,Periods,"Weight\n(k€)",Profit [€],Capacity (k€)\n' + ROWS,
    "commented header": "# " + CLEAN,
    "a title": 'Plan, "draft 2\n\nweight and profit in euros\n' + CLEAN,
    "a padded title": "Capital plan,,,,\n,,,,\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,,,\n"),
    "rows of spaces": CLEAN.replace("\n", "\n  \n"),
    "comments": HEADER + "# checked, twice\n" + ROWS,
    "extra columns": "".join(f"x{n},{line},y{n}\n" for n, line in enumerate(CLEAN.splitlines())),
    "an empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "columns reversed": "".join(",".join(line.split(",")[::-1]) + "\n" for line in CLEAN.splitlines()),
    "everything quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "spaces before quotes": CLEAN.replace("1200.5", '"1,200.5"').replace(",", ", ").replace("1, 2", "1,2"),
    "a delimiter after every row": HEADER + ROWS.replace("\n", ",\n"),
    "empty last cells dropped": CLEAN.replace(",\n", "\n"),
    "capacity repeated": CLEAN.replace(",\n", ",2000.0\n"),
    "NA for an empty cell": CLEAN.replace(",\n", ",NA\n"),
    "the header repeated": CLEAN.replace("Pool", HEADER + "Pool"),
    "a row of units": HEADER + ",,k€,k€,k€\n" + ROWS,
    "a total without a period": CLEAN + "Total,,2800.5,1570.25,2500\n",
    "totals as periods": CLEAN + ",2026 Total,900,40,\n,Grand Total,2800.5,1570.25,2500\n",
}


@pytest.mark.parametrize("form", SAME)
def test_a_messy_form_reads_as_the_clean_one(read, form):
    plan = read(SAME[form])
    assert (plan.instance, plan.weight_places, plan.profit_places) == (EXPECTED, 1, 2)
    assert plan._listing.names.cells.to_pylist() == ["Road", "Roof", "Pool"]


REFUSED = {
    "missing profit": (CLEAN.replace(",40,", ",,"), "line 4, column 'profit': the profit is missing"),
    "missing weight": (CLEAN.replace(",700,", ",,"), "line 3, column 'weight': the weight is missing"),
    "negative weight": (CLEAN.replace("700", "-700"), "line 3, column 'weight': '-700' is negative"),
    "negative capacity": (CLEAN.replace(",500", ",-5"), "line 4, column 'capacity': '-5' is negative"),
    "two capacities": (CLEAN.replace(",\n", ",9\n"), "line 3, column 'capacity': .* '9' .* '2000' on line 2"),
    "no capacity": (CLEAN.replace(",500", ","), "line 4, column 'capacity': period '2026' has no capacity"),
    "missing period": (CLEAN.replace("Roof,2025", "Roof,"), "line 3, column 'period': .*--fill-down"),
    "missing column": (
        CLEAN.replace("weight", "price"),
        "line 1: no column 'weight' .*'price'.*--weight-column",
    ),
    "no header": (ROWS, "line 1: no column 'period'"),
    "duplicate header": (
        CLEAN.replace("name", "Profit"),
        "line 1: .*--profit-column 'profit#2' takes column 4",
    ),
    "different units": ("period,weight (t),profit,capacity (kg)\n1,1,1,1\n", "different units"),
    "an unquoted comma": (
        CLEAN.replace("1500", "1,500").replace(",\n", ",2000\n"),
        "line 3, column 6: 6 cells",
    ),
    "an unquoted comma before a blank": (CLEAN.replace("1500", "1,500"), "line 3, column 6: 6 cells"),
    "a lost cell": (CLEAN + "Gym,2026,1,2,500\nHall,2026,3,500\n", "line 6, .*ends early"),
    "cut off in a row": (CLEAN + "Gym,2026,10,2", "line 5: .*cut off"),
    "cut off in a quote": (CLEAN + 'Gym,2027,10,2,"1,0', "line 5: a quote"),
    "a quote never closed": (
        'period,weight,profit,capacity,name\n1,1,1,5,"a\n1,2,2,5,b\n',
        "line 2: a quote",
    ),
    "two stray quotes": (CLEAN.replace("Ro", '"Ro'), "line 2: a quote"),
    "an item above the header": (ROWS[:25] + CLEAN, "line 1: an item above the header on line 2"),
    "a subtotal with a period": (
        CLEAN + "Total 2026,2026,800,40,\n",
        "line 5, column 'name': .*--totals skip",
    ),
    "header only": (HEADER, "no rows"),
    "empty": ("", "is empty"),
    "one column": ("period weight profit capacity\n1 2 3 4\n", "--delimiter"),
    "a workbook": ("PK\x03\x04rest", "as a workbook"),
    "zero bytes": (CLEAN + "\0\0", "line 5: a zero byte"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_a_fault_is_named_with_its_place(refusal, fault):
    content, message = REFUSED[fault]
    assert re.search(f"^(cannot read )?plan.csv.*{message}", refusal(content))


def test_lines_count_titles_blank_lines_and_quoted_line_breaks(read, refusal):
    content = "Title\n\n" + HEADER + '"two\r\nlines",1,1,1,5\n\n"b",1,2,2,\n'
    assert read(content)._listing.rows.tolist() == [4, 7]
    assert "line 8, column 'profit'" in refusal(content + "c,1,3,x,\n")
    assert "line 4, column 'profit'" in refusal(HEADER + "a,1,1,1,5\n\nb,1,2,x,\n")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (
            "Project,Fiscal year,Cost,NPV,Budget\n" + ROWS,
            {"name_column": "project", "period_column": "fiscal_year", "weight_column": "COST"}
            | {"profit_column": "npv", "capacity_column": "Budget"},
        ),
        (CLEAN.replace("name", "profit"), {"profit_column": "profit#2"}),
        (CLEAN.replace(",500", ",2500"), {"cumulative": True}),
        (CLEAN.replace("Roof,2025", "Total refit,"), {"fill_down": True}),
        (CLEAN + "Subtotal,2026,900,40,\n", {"totals": "skip"}),
        (CLEAN.replace("Pool", "Total"), {"totals": "keep"}),
        (CLEAN.replace(",", "   "), {"delimiter": " "}),
        (CLEAN.replace(",", "\t"), {"delimiter": "tab"}),
    ],
)
def test_an_option_settles_it(read, content, options):
    assert read(content, **options).instance == EXPECTED


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        (SAME["a total without a period"], {}, "line 5, column 'name': the row 'Total' is left out"),
        (SAME["empty last cells dropped"], {}, "line 3, column 'name': the row has fewer cells"),
        (CLEAN + "Gym,2026,,,\n", {}, "line 5, column 'name': 'Gym' has no weight or profit"),
        (CLEAN + "Source: finance,,,,\n", {}, "line 5, column 'name': 'Source: finance' has no period"),
        (CLEAN + '",2026,1,2,\n",2026,3,4,\n', {}, "line 5, column 'name': a quoted cell"),
        (CLEAN.replace("Roof", "#Roof"), {}, "line 3, column 'name': '#Roof' starts with #"),
        (CLEAN, {"capacity": 5}, "line 1: --capacity replaces the column 'capacity'"),
    ],
)
def test_what_is_left_out_is_noted(read, content, options, note):
    read(content, **options)
    assert note in read.notes


def test_a_clean_file_has_no_notes(read):
    read(CLEAN)
    assert read.notes == ""


def test_cumulative_capacities_may_not_fall(refusal):
    assert "line 4, column 'capacity': '500' is less than '2000' on line 2" in refusal(CLEAN, cumulative=True)


@pytest.mark.parametrize(
    "options",
    [
        {"decimal": "dot"},
        {"round": -1},
        {"cumulative": "yes"},
        {"delimiter": ";;"},
        {"encoding": "klingon"},
        {"capacity": "-1"},
        {"capacity": "lots"},
        {"capacity": 1, "cumulative": True},
    ],
)
def test_a_wrong_option_is_named(refusal, options):
    assert next(iter(options)) in refusal(CLEAN, **options)


def test_size_limits_are_kept(refusal, monkeypatch):
    monkeypatch.setattr(splitting, "MAX_CELLS", 14)
    assert "more cells than the limit of 14" in refusal(CLEAN)
    monkeypatch.setattr(table, "MAX_ROWS", 2)
    assert "has 3 rows: the limit is 2" in refusal(CLEAN)
    monkeypatch.setattr(reading, "MAX_TEXT_BYTES", 50)
    assert "over the limit of 50 bytes" in refusal(CLEAN)


def test_quotes_inside_a_name_are_text(read):
    plan = read(
        CLEAN.replace("Road", '5" pipe').replace("Roof", '"Big" roof').replace("Pool", '"a ""b"", c" ')
    )
    assert plan._listing.names.cells.to_pylist() == ['5" pipe', '"Big" roof', 'a "b", c']


@given(st.lists(st.lists(st.text('aé,"\n ', max_size=5), min_size=1, max_size=4), min_size=1), st.booleans())
def test_splitting_undoes_the_standard_librarys_writer(rows, with_stray_quote):
    text, lines = io.StringIO(), []
    for row in rows:
        lines.append(1 + text.getvalue().count("\n"))
        csv.writer(text, lineterminator="\n").writerow(row)
    grid = splitting.SplitText("text", (text.getvalue() + 'x"y' * with_stray_quote).encode(), ",", 1)
    columns = [grid.column(position).to_pylist() for position in range(4)]
    for index, row in enumerate(rows):
        assert (grid.lines[index], grid.lengths[index]) == (lines[index], len(row))
        assert [column[index].strip() for column in columns] == [
            cell.strip() for cell in [*row, "", "", ""][:4]
        ]
