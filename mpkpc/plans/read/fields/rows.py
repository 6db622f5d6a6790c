"""Which of a table's rows are data: not empty rows, remarks, units, repeated headers or totals."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from mpkpc.plans.options import AMOUNT_ROLES, ReadOptions
from mpkpc.plans.read.arrays import Mask, bytes_of, cells_from_texts, mask_of, matching
from mpkpc.plans.read.fields.totals import without_evident_totals
from mpkpc.plans.read.numbers.spelling import NOTHING, readings
from mpkpc.plans.read.table import ERROR_VALUE, NO_VALUE, TOO_LARGE, Column, Table, column_letters

_NO_ITEM = r"(?i)\W*(?:units?|name|text)?\W*"  # as the name in a row of units
_FAULTS = {
    NO_VALUE: "a formula that was never calculated; open the workbook in a spreadsheet program, "
    "recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it",
    TOO_LARGE: "a number too large for a workbook to hold exactly; store it as text",
}


def data_rows(table: Table, options: ReadOptions) -> Table:
    """The table with only its data, in which no cell is at fault."""
    table = table.without(_is_remark(table) | _is_repeated_header(table) | _is_unfilled(table))
    table = _without_units(table)
    if options.totals != "keep" or not options.lists_items:
        table = without_evident_totals(table, options)
    for role, column in table.columns.items():
        if role != "first" and (is_fault := _is_fault(column)).any():
            index = int(is_fault.argmax())
            cell = f"cell {column_letters(column.position)}{table.rows[index]}"
            fault = _FAULTS.get(column.text(index), "{}, which is a spreadsheet's error; correct it")
            table.refuse_any(is_fault, role, f"{cell} holds {fault}")
    table.note_any(
        table.is_short, "first", "the row has fewer cells than the header; the last are read as empty"
    )
    if len(table.grid.hidden_rows):
        is_hidden = np.isin(table.rows, table.grid.hidden_rows)
        table.note_any(is_hidden, "first", "hidden rows are read like any other, and this row is hidden")
    return table


def with_periods(table: Table, options: ReadOptions) -> Table:
    """The table with a period in every row, if it has periods."""
    for role in (role for role in ("period", "year") if role in table.columns):
        column, is_empty = table.columns[role], table.is_empty(role)
        if options.fill_down:
            filled = column.take(np.maximum.accumulate(np.where(is_empty, 0, np.arange(len(is_empty)))))
            table = _with_column(table, role, filled)
            table.refuse_any(filled.is_empty(), role, f"the first {role} is missing")
        else:
            advice = "; if it is the one above, give --fill-down" * options.lists_items
            table.refuse_any(is_empty, role, f"the {role} is missing{advice}")
    if "year" not in table.columns:
        return table
    years, parts = table.columns["year"], table.columns["period"]
    year_prefix = "FY" if re.match("(?i)f", years.header) else "Year " * (len(years.text(0)) < 4)
    joined = [
        f"{year_prefix * year.isdigit()}{year} {parts.header[:1].upper() * part.isdigit()}{part}"
        for year, part in zip(years.cells.to_pylist(), parts.cells.to_pylist(), strict=True)
    ]
    return _with_column(table, "period", replace(parts, cells=cells_from_texts(joined), typed=False))


def _with_column(table: Table, role: str, column: Column) -> Table:
    """The periods may be the groups too."""
    roles = [other for other in (role, "group") if table.columns.get(other) is table.columns[role]]
    return replace(table, columns=table.columns | dict.fromkeys(roles, column))


def _is_unfilled(table: Table) -> Mask:
    """Rows without a label or a weight, to which formulas were filled down past the data."""
    labels = [role for role in ("name", "period") if role in table.columns]
    is_unfilled = np.full(len(table.rows), bool(labels))
    for role in (role for role in (*labels, "group", *AMOUNT_ROLES) if role in table.columns):
        if role in labels and not table.columns[role].formulas:
            is_unfilled &= table.is_empty(role)
            continue
        column = table.columns[role].take(rows := np.flatnonzero(is_unfilled))
        nothing = r"^[^\pL1-9]*$" if role in AMOUNT_ROLES else "^0?$"
        is_void = matching(column.cells, nothing) | _is_fault(column)
        if role in ("profit", "capacity"):
            is_void |= np.isin(table.rows[rows], list(column.formulas))
        is_unfilled[rows] = is_void & ~matching(column.cells, "|".join(_FAULTS))
    return is_unfilled


def _is_fault(column: Column) -> Mask:
    data = bytes_of(column.cells)[0]
    if ord("#") not in data and ord(":") not in data:
        return np.zeros(len(column.cells), bool)
    return mask_of(pc.match_substring_regex(column.cells, f"^(?:{ERROR_VALUE}|{'|'.join(_FAULTS)})$"))


def _without_units(table: Table) -> Table:
    """A first row that has words for amounts, and is no item by its name or period, gives the units."""
    texts = {role: column.text(0) for role, column in table.columns.items()}
    units = {role: texts[role] for role in AMOUNT_ROLES if texts.get(role, "").lower() not in NOTHING}
    cells = [re.sub(r"(?<![\d.,])000", "k", text) for text in [*units.values(), texts.get("period", "")]]
    has_number = any(readings(text) or re.match(r"#[A-Z]|\W*\d|FY\d", text) for text in cells)
    if has_number or not units or not re.fullmatch(_NO_ITEM, texts.get("name", "")):
        return table
    table.note(0, "first", "the row is read as the units of the columns")
    for role, unit in units.items():
        column = table.columns[role]
        table = _with_column(table, role, replace(column, header=f"{column.header} ({unit.strip('()[]')})"))
    return table.without(np.arange(len(table.rows)) == 0)


def _is_remark(table: Table) -> Mask:
    """Rows without amounts that name no period either, or start with #."""
    columns = table.columns
    has_no_amount = np.logical_and.reduce([table.is_empty(role) for role in AMOUNT_ROLES])
    has_hash = mask_of(pc.starts_with(columns["first"].cells, "#"))
    if has_hash.any():
        has_hash &= ~matching(columns["first"].cells, "^#[0-9]") & ~_is_fault(columns["first"])  # not `#7`
    table.note_any(
        has_hash & ~has_no_amount, "first", "{} starts with #, but has amounts and is read as data"
    )
    is_comment = has_hash & has_no_amount
    is_remark = has_no_amount & table.is_empty("period") & ~is_comment
    if "name" in columns:
        table.note_any(
            is_remark & ~columns["name"].is_empty(), "name", "{} has no period or amount: left out"
        )
    return is_remark | is_comment


def _is_repeated_header(table: Table) -> Mask:
    """Headers repeat where files were joined, or where a report was split into pages."""
    is_header = np.ones(len(table.rows), bool)
    for column in table.columns.values():
        if is_header.any():
            is_header &= mask_of(pc.match_like(column.cells, re.sub(r"[%_\\]", r"\\\g<0>", column.header)))
    return is_header
