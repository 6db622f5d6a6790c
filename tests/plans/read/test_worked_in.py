"""Workbooks that people have worked in mean the same in every format."""

import re
import struct
import zipfile
from pathlib import Path

import pytest

from mpkpc import Instance

TABLES = Path(__file__).parents[1] / "tables"
ONE_PERIOD = {"capacity": 100, "one_period": True}


@pytest.fixture(params=["xlsx", "xls", "ods"])
def saved(request):
    """As LibreOffice saves it: see remake_worked_in.py."""
    return TABLES / f"worked-in.{request.param}"


@pytest.mark.parametrize(
    ("sheet", "options", "weights", "note"),
    [
        ("error unused", ONE_PERIOD, [50, 40, 30], "not used: 'ratio'$"),
        ("calculated", ONE_PERIOD, [50, 0, 100, 40], "not used: 'units' .*, 'price'\n.*'Empty' has no .*$"),
        ("solver", ONE_PERIOD, [50, 40, 30, 60], "row 6, column 'name': the row .* is left out"),
        ("solver", ONE_PERIOD | {"totals": "keep"}, [50, 40, 30, 60, 50], "not used: 'x'$"),
        ("solver above", ONE_PERIOD, [50, 40, 30, 60], "row 2, column 'name': the row .* is left out"),
        ("subtotals", {"capacity": 100}, [30, 20, 40, 10], r"row 4, .* left out .*\(and 1 more"),
        ("summary", ONE_PERIOD, [50, 40, 30, 60], "not used: 'x'$"),
        ("tall header", {"capacity": 100}, [60, 50, 40], "^$"),
        ("hidden", ONE_PERIOD, [50, 40, 30], "row 3, column 'name': hidden rows are read .* hidden$"),
    ],
)
def test_the_items(read, saved, sheet, options, weights, note):
    assert read(saved, sheet=sheet, **options).instance.weights.tolist() == weights
    assert re.search(note, read.notes)


@pytest.mark.parametrize(
    ("sheet", "options", "message"),
    [
        ("error period", {"capacity": 50}, "cell B3 holds '#N/A'"),
        ("error period", {"capacity": 50, "fill_down": True}, "cell B3 holds '#N/A'"),
        ("error rule", ONE_PERIOD | {"required_column": "must"}, "cell D3 holds '#DIV/0!'"),
        ("merged amount", ONE_PERIOD, "row 3, column 'weight': the weight is missing"),
        ("added", ONE_PERIOD, "row 5, column 'name': the row may be a total"),
        ("across", ONE_PERIOD, "the items run across the columns"),
        ("beside", {}, "F ('budget year') and G ('capacity') are a second table"),
        ("Projects", {}, "give --capacity-table Budget"),
    ],
)
def test_a_refusal(refusal, saved, sheet, options, message):
    assert message in refusal(saved, sheet=sheet, **options)


def test_a_merged_group(read, saved):
    assert read(saved, sheet="merged", capacity=60, group_column="Site").solve().objective == 60


def test_a_sheet_of_capacities(read, saved):
    plan = read(saved, sheet="Projects", capacity_table="budget")
    assert plan.instance == Instance([1, 0, 0], [60, 50, 40], [90, 70, 60], [45, 70])


def edited(name, part, *changes):
    """A copy of a fixture in which patterns in one part are replaced."""
    with zipfile.ZipFile(TABLES / name) as old, zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as new:
        for entry in old.namelist():
            content = old.read(entry)
            for pattern, replacement in changes if entry.endswith(part) else ():
                content, count = re.subn(pattern.encode(), replacement.encode(), content)
                assert count
            new.writestr(entry, content)
    return Path(name)


@pytest.mark.parametrize(
    ("changes", "weights"),
    [
        ([(r"D2\*E2</f><v>0", "D2*E2</f><v>50")], None),
        ([(r"D(\d)\*E\d", r"MEDIAN(D\1:E\1)")], None),
        ([(r"D(\d)\*E\d", r"SUM(D\1:E\1)"), (r"E2\)</f><v>0", "E2)</f><v>15")], None),
        ([(r"D(\d)\*E\d", r"SUM(G\1:H\1)")], [0, 0, 0]),
        ([(r"D(\d)\*E\d", r"MAX(0,D\1-9)"), (r"D2-9\)</f><v>0", "D2)</f><v>5")], [5, 0, 0]),
    ],
)
def test_a_scripts_zero_is_told_from_a_calculated_one(read, refusal, changes, weights):
    path = edited("never-calculated.xlsx", "sheet1.xml", *changes)
    if weights:
        assert read(path, **ONE_PERIOD).instance.weights.tolist() == weights
    else:
        assert "never calculated" in refusal(path, **ONE_PERIOD)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_scripts_zeros_that_a_conversion_kept(refusal, kind):
    assert "cell B2 holds a formula that was never" in refusal(TABLES / f"converted.{kind}", **ONE_PERIOD)


@pytest.mark.parametrize("value", ["", 'office:value-type="float" office:value="0"'])
@pytest.mark.parametrize("formula", ["[.C2]*2", "SUM([.C2:.C3])"])
def test_a_scripts_formula_in_an_open_document(refusal, formula, value):
    cell = f'table:formula="of:={formula}" {value}>'
    path = edited(
        "merged.ods", "content.xml", ('office:value-type="float" office:value="20">.*?</text:p>', cell)
    )
    assert "cell B2 holds a formula that was never calculated" in refusal(path, **ONE_PERIOD)


def test_a_second_column_of_periods_in_an_open_document(refusal):
    path = edited("worked-in.ods", "content.xml", ("budget year", "period"))
    assert "F ('period') and G ('capacity') are a second table" in refusal(path, sheet="beside")


def test_what_a_merged_cell_covers_does_not_count(read):
    covered = (
        '<table:covered-table-cell office:value-type="string"><text:p>Old</text:p></table:covered-table-cell>'
    )
    path = edited("merged.ods", "content.xml", ("<table:covered-table-cell/>", covered))
    assert read(path, capacity=60, group_column="Site").solve().objective == 60


@pytest.mark.parametrize(
    ("weight", "profit", "outcome"),
    [
        ('<f t="shared" ref="B6:C6" si="0">SUM(B2:B5)</f>', '<f t="shared" si="0"/>', "left out"),
        ("<f>SUMIF($D$2:$D$5,1,B$2:B$5)</f>", "<f>SUMIF(D2:D5,1,C2:C5)</f>", "left out"),
        ("<f>SUMPRODUCT(costs,picks)</f>", "<f>SUMPRODUCT(T[profit],T[selected])</f>", "refused"),
        ("<f>MAX(Projects!B2:B5)</f>", "<f>MAX('Projects'!C2:C5)</f>", "left out"),
        ("<f>B2+B3</f>", "<f>C2+C3+10</f>", "refused"),
        ("<f>SUM(B2:B5)</f>", "", "refused"),
        ("<f>AVERAGE(B2:B5)</f>", "", "refused"),
        ("<f>SUM(Costs!B2:B5)</f>", "<f>SUM(Gains!C2:C5)</f>", "an item"),
        ("<f>SUM(20,31)</f>", "<f>SUM(30,40)</f>", "an item"),
        ("<f>SUM(H2:H4)</f>", "<f>B6+19</f>", "an item"),
        ("<f>SUM(E6:G6)</f>", "<f>SUM(H6:J6)</f>", "an item"),
    ],
)
def test_which_formulas_make_a_row_a_total(read, refusal, weight, profit, outcome):
    changes = ('(r="B6">)<f>.*?</f><v>50', rf"\1{weight}<v>51"), ('(r="C6">)<f>.*?</f>', rf"\1{profit}")
    path = edited("solver-sheet.xlsx", "sheet1.xml", *changes)
    if outcome == "refused":
        assert "row 6, column 'name': the row may be a total" in refusal(path, **ONE_PERIOD)
    assert len(read(path, totals="skip", **ONE_PERIOD).instance.weights) == 4 + (outcome == "an item")
    if outcome != "refused":
        read(path, **ONE_PERIOD)
        assert ("left out" in read.notes) == (outcome == "left out")


@pytest.mark.parametrize(
    "changes",
    [
        [(r' r="\w+"', "")],
        [(r"<(/?)(?=\w)", r"<\1x:"), ("xmlns=", "xmlns:x=")],
        [(r'<c (r="\w+") (t="\w")', r"<c \2 \1")],
    ],
)
def test_an_error_is_found_however_the_xml_is_written(refusal, changes):
    assert "cell B3 holds '#N/A'" in refusal(edited("error-period.xlsx", "sheet1.xml", *changes), capacity=50)


@pytest.mark.parametrize("value", ["", "<v>#N/A Invalid</v>"])
def test_an_error_of_any_text_is_no_label(refusal, value):
    path = edited("error-period.xlsx", "sheet1.xml", ("<v>#N/A</v>", value))
    assert re.search("cell B3 holds|Unsupported cell error", refusal(path, capacity=50))


def test_a_far_cell_is_refused_whatever_size_the_sheet_declares(refusal):
    far = '<row r="900000"><c r="ZZ900000"><v>1</v></c></row></sheetData>'
    path = edited("hidden-rows.xlsx", "sheet1.xml", ("</sheetData>", far))
    assert "reaches column ZZ and row 900,000" in refusal(path, capacity=9)


def test_a_huge_sheet_is_refused_by_the_size_that_it_declares(read, refusal, monkeypatch):
    path = edited(
        "hidden-rows.xlsx", "sheet1.xml", ('<dimension ref="[^"]*"', '<dimension ref="A1:ZZ900000"')
    )
    assert len(read(path, capacity=9).instance.weights) == 3
    monkeypatch.setattr("mpkpc.plans.read.sources.xlsx.MAX_SHEET_CELLS", 10)
    assert "reaches column ZZ and row 900,000" in refusal(path, capacity=9)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_sheets_that_load_together_share_the_limit(refusal, monkeypatch, kind):
    monkeypatch.setattr("mpkpc.plans.read.sources.sheet.MAX_SHEET_CELLS", 100)
    assert "its sheets together pass the limit" in refusal(TABLES / f"worked-in.{kind}", sheet="hidden")


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(refusal, monkeypatch):
    monkeypatch.setattr("mpkpc.plans.read.sources.sheet.MAX_PART_BYTES", 10**7)
    path = edited("hidden-rows.xlsx", "sheet1.xml", ("</sheetData>", " " * 10**6 + "</sheetData>"))
    assert "unpacks to" in refusal(path, capacity=9)


def xlsb(rows, hidden=(), merged=()):
    """LibreOffice cannot save this format. A cell is a text, a number, or its record's kind and content."""

    def record(kind, body=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128]))
            + bytes([len(body)])
            + body
        )

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, bytes(16)) + record(145)
    for row, cells in rows.items():
        sheet += record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 0x10 * (row in hidden), 0, 0))
        for column, cell in cells.items() if isinstance(cells, dict) else enumerate(cells):
            kind, body = (
                cell
                if type(cell) is tuple
                else (6, wide(cell))
                if type(cell) is str
                else (5, struct.pack("<d", cell))
            )
            sheet += record(kind, struct.pack("<II", column, 0) + body)
    sheet += (
        record(146) + b"".join(record(176, struct.pack("<4I", *corners)) for corners in merged) + record(130)
    )
    entry = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Plan"))
    with zipfile.ZipFile("plan.xlsb", "w") as archive:
        archive.writestr("_rels/.rels", LINK.format("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/workbook.bin", record(131) + record(143) + entry + record(144) + record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", LINK.format("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/worksheets/sheet1.bin", sheet)
    return Path("plan.xlsb")


LINK = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    '<Relationship Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" '
    'Id="rId1" Target="{}"/></Relationships>'
)
ROWS = {0: ["weight", "profit", "site"], 1: [20, 30, "North"], 2: [40, 50], 3: [30, 30, "South"]}


def test_a_binary_workbook(read, refusal):
    def total(column, value):
        tokens = struct.pack("<BIIHH", 0x25, 1, 3, column | 0xC000, column | 0xC000) + b"\x19\x10\0\0"
        return 9, struct.pack("<dHI", value, 0, len(tokens)) + tokens + bytes(4)

    path = xlsb(ROWS | {4: [total(0, 90), total(1, 110)]}, hidden=[3], merged=[(1, 2, 2, 2)])
    assert read(path, capacity=60, group_column="site").solve().objective == 60
    assert re.search("(?s)row 4, .* hidden.*row 5, .* left out", read.notes)
    path = xlsb(ROWS | {2: [40, 50, (3, b"\x17")]})
    assert "cell C3 holds '#REF!'" in refusal(path, capacity=60, group_column="site")
    assert "column ALM and row 90,001" in refusal(xlsb(ROWS | {90_000: {1000: 1}}), capacity=60)
