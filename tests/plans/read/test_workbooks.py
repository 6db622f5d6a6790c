"""A workbook gives what the same table gives as CSV."""

import re
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from mpkpc import Instance

OLD_EXCEL = Path(__file__).parents[1] / "tables" / "plan.xls"
HEADER = ["name", "period", "weight", "profit", "capacity"]
ROWS = [["Road", 2025, 1.234, 30, 2000], ["Roof", 2025, 700, 0.1 + 0.2, None], ["Pool", 2026, 900, 40, 500]]
EXPECTED = Instance([0, 0, 1], [1234, 700000, 900000], [300, 3, 400], [2000000, 500000])


@pytest.fixture
def workbook(tmp_path):
    def workbook(*, hidden=(), merged=(), **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            for cells in merged:
                sheet.merge_cells(cells)
            sheet.sheet_state = "hidden" if name in hidden else "visible"
        book.save(tmp_path / "plan.xlsx")
        return Path("plan.xlsx")

    return workbook


def changed(row, column, value):
    rows = [list(cells) for cells in (HEADER, *ROWS)]
    rows[row][column] = value
    return rows


SAME = {
    "clean": [HEADER, *ROWS],
    "a title and margins": [["Plan"], [], *([None, *row] for row in (HEADER, *ROWS))],
    "a total": [HEADER, *ROWS, [], ["Total", None, 1601.234, 70.3]],
    "the header repeated": [HEADER, *ROWS[:2], HEADER, ROWS[2]],
    "text with a decimal comma among numbers": changed(2, 2, "700,0"),
    "dates": [HEADER, *([name, date(year, 4, 1), *rest] for name, year, *rest in ROWS)],
}


def test_a_formula_over_the_capacities_is_no_period(refusal, workbook):
    path = workbook(
        Plan=[HEADER, *ROWS],
        Budget=[["year", "budget"], ["Typical", "=AVERAGE(B3:B4)"], [2025, 4], [2026, 8]],
    )
    with zipfile.ZipFile(path) as old, zipfile.ZipFile("saved.xlsx", "w") as new:
        for part in old.namelist():
            new.writestr(part, re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>6</v>", old.read(part)))
    assert "'Typical' has no items and sums up other rows" in refusal(
        Path("saved.xlsx"), capacity_table="Budget"
    )


@pytest.mark.parametrize("form", SAME)
def test_a_sheet_reads_as_the_clean_table(read, workbook, form):
    assert read(workbook(Plan=SAME[form])).instance == EXPECTED


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (changed(2, 3, None), "plan.xlsx, sheet 'Plan', row 3, column 'profit': the profit is missing"),
        (changed(2, 4, "#DIV/0!"), "row 3, column 'capacity': cell E3 holds '#DIV/0!'"),
        (changed(2, 4, "=E2"), "row 3, column 'capacity': cell E3 holds a formula that was never calculated"),
        ([HEADER, *ROWS, [None, None, "=C2", "=D2"]], "cell C5 holds a formula"),
        (changed(2, 2, True), "'True' is not a number"),
        (changed(2, 2, "1.500"), "--decimal"),
        (changed(2, 3, 2**53 + 1), "too large for a workbook"),
        ([ROWS[0], HEADER, *ROWS[1:]], "row 1: an item above the header on row 2"),
        ([HEADER], "no rows"),
        ([], "is empty"),
    ],
)
def test_a_fault_is_named_with_its_sheet_and_row(refusal, workbook, rows, message):
    assert message in refusal(workbook(Plan=rows))


def test_the_one_sheet_with_a_table_is_found(read, workbook):
    path = workbook(Notes=[["Read me"]], Old=changed(1, 2, 9), Plan=SAME["clean"], Blank=[], hidden=["Old"])
    assert read(path).instance == EXPECTED
    assert read.notes == "plan.xlsx: reading the sheet 'Plan', and not 'Notes'"


def test_among_several_tables_one_must_be_chosen(read, refusal, workbook):
    path = workbook(Low=changed(1, 2, 9), High=SAME["clean"])
    assert "any of the sheets 'Low', 'High'; choose with --sheet" in refusal(path)
    assert read(path, sheet="high").instance == read(path, sheet=2).instance == EXPECTED
    assert "no sheet 'Mid' among 'Low', 'High'" in refusal(path, sheet="Mid")


def test_a_merged_label_holds_for_all_its_rows_but_a_merged_amount_does_not(read, refusal, workbook):
    rows = [[*HEADER, "site"], [*ROWS[0], "north"], *ROWS[1:]]
    plan = read(workbook(Plan=rows, merged=["B2:B3", "F2:F3"]), group_column="site")
    assert plan.solve().selected == [0, 2]
    assert "the weight is missing" in refusal(workbook(Plan=rows, merged=["C2:C3"]))


def test_a_damaged_workbook_is_refused(refusal, workbook, tmp_path):
    data = (tmp_path / workbook(Plan=SAME["clean"])).read_bytes()
    assert "as a workbook" in refusal(data[: len(data) // 2])
    assert "as a workbook" in refusal(OLD_EXCEL.read_bytes()[:2000])


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(read, refusal, workbook):
    path = workbook(Plan=SAME["clean"])
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"].number_format = "0.0"
    book.save(path)
    assert read(path).instance == EXPECTED
    book.active["XFD1048576"] = "oops"
    book.save(path)
    assert "reaches column XFD and row 1,048,576" in refusal(path)


def test_an_open_document_sheet(read, tmp_path):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        number = "" if value is None else f' office:value-type="float" office:value="{value}"'
        return f"<table:table-cell{number}/>"

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in SAME["clean"])
    with zipfile.ZipFile(tmp_path / "plan.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Plan">{rows}</table:table>')
    assert read(tmp_path / "plan.ods").instance == EXPECTED


def test_an_old_excel_workbook(read):
    assert read(OLD_EXCEL).instance == EXPECTED
